// The vertices round an edge, in a `Run`, and round a vertex. `sets-4.wgsl` has the same names.

alias VertexSet = Run;

const NO_VERTICES = NO_RUN;

fn firstOf(s: VertexSet) -> i32 {
  return s.a.x;
}

/** NONE unless the set is full. Then it may have lost some. */
fn lastOf(s: VertexSet) -> i32 {
  return s.e.w;
}

fn rest(s: VertexSet) -> VertexSet {
  return shortened(s, NONE);
}

/** A simplex's other nodes, padded with NONE. With `vertex` before them, a cell keeps its orientation. */
fn othersOf(nodes: vec4i, vertex: i32) -> vec3i {
  if (WIDTH == 3) {
    return vec3(select(select(nodes.yz, nodes.zx, nodes.y == vertex), nodes.xy, nodes.z == vertex), NONE);
  }
  let early = select(nodes.yzw, nodes.xwz, nodes.y == vertex);
  return select(select(early, nodes.wxy, nodes.z == vertex), nodes.zyx, nodes.w == vertex);
}

fn withAll(s: Run, some: vec3i) -> Run {
  let withTwo = runWith(runWith(s, some.x), some.y);
  if (WIDTH == 4) {
    return runWith(withTwo, some.z);
  }
  return withTwo;
}

/** With a simplex's nodes, but for `vertex` and `other`. */
fn ringWith(s: Run, nodes: Nodes, vertex: i32, other: i32) -> Run {
  let found = othersOf(nodes, vertex);
  return withAll(s, select(found, vec3(NONE), found == vec3(other)));
}

/** With a simplex's nodes that are numbered past `above`, but for `vertex`. */
fn setWith(s: VertexSet, nodes: Nodes, vertex: i32, above: i32) -> VertexSet {
  let found = othersOf(nodes, vertex);
  return withAll(s, select(vec3(NONE), found, found > vec3(above)));
}

/** The places of a ring that hold a simplex's nodes, as far as any that is swapped reaches. */
fn placesOf(ring: Run, nodes: Nodes) -> u32 {
  return bitsOf(among(ring.a, nodes)) + 16 * bitsOf(among(ring.b, nodes));
}
