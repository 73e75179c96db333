// The shapes of pentatopes. The twin of `cpu/simd/pentatopes.ts`.

const REGULAR_PENTATOPE: f32 = 178.885438;

struct Simplex {
  nodes: Nodes,
  a: Corner,
  b: Corner,
  c: Corner,
  d: Corner,
  e: Corner,
}

fn simplexOf(nodes: Nodes) -> Simplex {
  let head = nodes.head;
  return Simplex(nodes, cornerOf(head.x), cornerOf(head.y), cornerOf(head.z), cornerOf(head.w), cornerOf(nodes.last));
}

fn replaced(own: Corner, vertex: i32, point: Corner) -> Corner {
  let isIt = own.vertex == vertex;
  return Corner(
    select(own.vertex, point.vertex, isIt),
    select(own.offset, point.offset, isIt),
    select(own.density, point.density, isIt),
  );
}

/** Its `nodes` stay the old ones. */
fn substituted(s: Simplex, vertex: i32, point: Corner) -> Simplex {
  return Simplex(
    s.nodes,
    replaced(s.a, vertex, point),
    replaced(s.b, vertex, point),
    replaced(s.c, vertex, point),
    replaced(s.d, vertex, point),
    replaced(s.e, vertex, point),
  );
}

fn finer(one: Corner, other: Corner) -> Corner {
  return Corner(select(one.vertex, other.vertex, other.density > one.density), vec4f(), max(one.density, other.density));
}

fn finestFactor(s: Simplex) -> Factor {
  let finest = finer(finer(finer(s.a, s.b), finer(s.c, s.d)), s.e).vertex;
  let f = factorOf(max(finest, 0));
  let isTrial = finest == TRIAL;
  return mat4x4(
    vec4(select(f[0].x, trialFactor[0].x, isTrial), 0, 0, 0),
    vec4(select(f[1].xy, trialFactor[1].xy, isTrial), 0, 0),
    vec4(select(f[2].xyz, trialFactor[2].xyz, isTrial), 0),
    select(f[3], trialFactor[3], isTrial),
  );
}

fn spokesOf(s: Simplex) -> mat4x4f {
  return mat4x4(s.b.offset - s.a.offset, s.c.offset - s.a.offset, s.d.offset - s.a.offset, s.e.offset - s.a.offset);
}

fn sumOfSquares(u: mat4x4f) -> f32 {
  let sum = u[0] + u[1] + u[2] + u[3];
  return 5 * (dot(u[0], u[0]) + dot(u[1], u[1]) + dot(u[2], u[2]) + dot(u[3], u[3])) - dot(sum, sum);
}

/** Its product with a vector is the determinant of that vector and these three. */
fn normalTo(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
  let spatial = cross(b.xyz, c.xyz);
  let temporal = b.xyz * c.w - c.xyz * b.w;
  return vec4(cross(a.xyz, temporal) + a.w * spatial, -dot(a.xyz, spatial));
}

fn distortionOf(s: Simplex) -> f32 {
  let f = finestFactor(s);
  let spokes = spokesOf(s);
  let u = f * spokes;
  let squares = sumOfSquares(u);
  let reach = 2 * abs(s.a.offset) + max(max(abs(spokes[0]), abs(spokes[1])), max(abs(spokes[2]), abs(spokes[3])));
  let mappedSlip = length(mat4x4(abs(f[0]), abs(f[1]), abs(f[2]), abs(f[3])) * slipWithin(reach));
  // Each facet's Jacobian is at most that of a regular tetrahedron with all the squared edges.
  let bound = mappedSlip * 0.25 * squares * sqrt(squares);
  return judged(squares * squares / REGULAR_PENTATOPE, dot(u[0], normalTo(u[1], u[2], u[3])), bound);
}

// A flat boundary neither turns nor swells.

fn alignmentOf(s: Simplex, patchId: i32) -> f32 {
  return 1;
}

fn areaPenaltyOfSimplex(s: Simplex, patchId: i32) -> f32 {
  return 0;
}
