// A small set of vertices in registers: an array that is indexed at run time would be in memory.

/** In rising order, padded with NONE. */
struct VertexSet {
  a: vec4i,
  b: vec4i,
  c: vec4i,
  d: vec4i,
  e: vec4i,
}

const NO_VERTICES = VertexSet(vec4(NONE), vec4(NONE), vec4(NONE), vec4(NONE), vec4(NONE));

/** A full set may have lost some, so its cavity is for the host to score. */
fn isFull(s: VertexSet) -> bool {
  return s.e.w != NONE;
}

/** The set without its first vertex, `s.a.x`. */
fn rest(s: VertexSet) -> VertexSet {
  return VertexSet(
    vec4(s.a.yzw, s.b.x),
    vec4(s.b.yzw, s.c.x),
    vec4(s.c.yzw, s.d.x),
    vec4(s.d.yzw, s.e.x),
    vec4(s.e.yzw, NONE),
  );
}

/** A simplex's other nodes, padded with NONE. With `vertex` before them, a cell keeps its orientation. */
fn othersOf(nodes: vec4i, vertex: i32) -> vec3i {
  if (WIDTH == 3) {
    return vec3(select(select(nodes.yz, nodes.zx, nodes.y == vertex), nodes.xy, nodes.z == vertex), NONE);
  }
  let early = select(nodes.yzw, nodes.xwz, nodes.y == vertex);
  return select(select(early, nodes.wxy, nodes.z == vertex), nodes.zyx, nodes.w == vertex);
}

/** Adds a simplex's nodes, but for `vertex` and `other`. */
fn insertOthers(held: ptr<function, VertexSet>, nodes: vec4i, vertex: i32, other: i32) {
  let found = othersOf(nodes, vertex);
  let others = select(found, vec3(NONE), found == vec3(other));
  *held = sortedWithAll(*held, others);
}

/** Adds a vertex. NONE counts as the largest, and the largest falls out of a full set. */
fn sortedWith(s: VertexSet, vertex: i32) -> VertexSet {
  let v = vec4(vertex);
  let isHeld = any((s.a == v) | (s.b == v) | (s.c == v) | (s.d == v) | (s.e == v));
  let key = bitcast<vec4u>(select(v, vec4(NONE), isHeld));
  return VertexSet(
    merged(s.a, 0, key),
    merged(s.b, s.a.w, key),
    merged(s.c, s.b.w, key),
    merged(s.d, s.c.w, key),
    merged(s.e, s.d.w, key),
  );
}

fn sortedWithAll(s: VertexSet, some: vec3i) -> VertexSet {
  let withTwo = sortedWith(sortedWith(s, some.x), some.y);
  if (WIDTH == 4) {
    return sortedWith(withTwo, some.z);
  }
  return withTwo;
}

fn merged(run: vec4i, previous: i32, key: vec4u) -> vec4i {
  return bitcast<vec4i>(min(bitcast<vec4u>(run), max(bitcast<vec4u>(vec4(previous, run.xyz)), key)));
}

/**
 * A vertex's first neighbours numbered past `above`, which becomes where to go on from, or NONE.
 * So a vertex of any degree meets each of its edges once.
 */
fn laterEnds(vertex: i32, ball: Ball, above: ptr<function, i32>) -> VertexSet {
  var ends = NO_VERTICES;
  for (var i = 0u; i < ball.size; i++) {
    let found = othersOf(simplices[pool[ball.start + i]], vertex);
    let later = select(vec3(NONE), found, found > vec3(*above));
    ends = sortedWithAll(ends, later);
  }
  *above = ends.e.w;
  return ends;
}
