// The shapes of triangles and tetrahedra. `shapes-4.wgsl` has the names that other files use.

const REGULAR_TRIANGLE: f32 = 3.46410162;
const REGULAR_TETRAHEDRON: f32 = 20.7846097;
const FREE_AREA_PENALTY: f32 = 0.02;

/** By axis, so that substituting a corner is a selection. */
struct Simplex {
  nodes: vec4i,
  x: vec4f,
  y: vec4f,
  z: vec4f,
  density: vec4f,
}

fn simplexOf(nodes: vec4i) -> Simplex {
  let a = cornerOf(nodes.x);
  let b = cornerOf(nodes.y);
  let c = cornerOf(nodes.z);
  var d = Corner(NONE, vec3f(), -1);
  if (WIDTH == 4) {
    d = cornerOf(nodes.w);
  }
  let byAxis = transpose(mat4x3(a.offset, b.offset, c.offset, d.offset));
  return Simplex(nodes, byAxis[0], byAxis[1], byAxis[2], vec4(a.density, b.density, c.density, d.density));
}

/** The simplex with a point in the place of its vertex `vertex`, if it has that. */
fn substituted(s: Simplex, vertex: i32, point: Corner) -> Simplex {
  let isIt = s.nodes == vec4(vertex);
  return Simplex(
    select(s.nodes, vec4(point.vertex), isIt),
    select(s.x, vec4(point.offset.x), isIt),
    select(s.y, vec4(point.offset.y), isIt),
    select(s.z, vec4(point.offset.z), isIt),
    select(s.density, vec4(point.density), isIt),
  );
}

fn finestFactor(s: Simplex) -> mat3x3f {
  let isSecond = s.density.yw > s.density.xz;
  let pair = select(s.nodes.xz, s.nodes.yw, isSecond);
  let densities = max(s.density.xz, s.density.yw);
  let finest = select(pair.x, pair.y, densities.y > densities.x);
  let f = factorOf(max(finest, 0));
  let isTrial = finest == TRIAL;
  return mat3x3(
    vec3(select(f[0].x, trialFactor[0].x, isTrial), 0, 0),
    vec3(select(f[1].xy, trialFactor[1].xy, isTrial), 0),
    select(f[2], trialFactor[2], isTrial),
  );
}

/** The edges from the first corner, as columns. */
fn spokesOf(s: Simplex) -> mat3x3f {
  let spokes = transpose(mat3x3(s.x.yzw - s.x.x, s.y.yzw - s.y.x, s.z.yzw - s.z.x));
  return mat3x3(spokes[0], spokes[1], select(vec3f(), spokes[2], WIDTH == 4));
}

fn sumOfSquares(u: mat3x3f) -> f32 {
  let sum = u[0] + u[1] + u[2];
  return f32(WIDTH) * (dot(u[0], u[0]) + dot(u[1], u[1]) + dot(u[2], u[2])) - dot(sum, sum);
}

fn jacobianOf(u: mat3x3f) -> f32 {
  let normal = cross(u[0], u[1]);
  if (WIDTH == 4) {
    return dot(normal, u[2]);
  }
  return select(normal.z, length(normal), IS_SURFACE);
}

/** The Jacobian of a regular simplex with that sum of squared edges. */
fn regularJacobian(squares: f32) -> f32 {
  return select(squares / REGULAR_TRIANGLE, squares * sqrt(squares) / REGULAR_TETRAHEDRON, WIDTH == 4);
}

fn distortionOf(s: Simplex) -> f32 {
  let f = finestFactor(s);
  let spokes = spokesOf(s);
  let u = f * spokes;
  let squares = sumOfSquares(u);
  let jacobian = jacobianOf(u);
  let first = abs(vec3(s.x.x, s.y.x, s.z.x));
  let reach = 2 * first + max(abs(spokes[0]), max(abs(spokes[1]), abs(spokes[2])));
  let mappedSlip = length(mat3x3(abs(f[0]), abs(f[1]), abs(f[2])) * slipWithin(reach));
  let bound = mappedSlip * select(1.5 * sqrt(squares), 0.5 * squares, WIDTH == 4);
  return judged(regularJacobian(squares), jacobian, bound);
}

fn alignmentOf(s: Simplex, patchId: i32) -> f32 {
  let wanted = patches[patchId].direction;
  let spokes = spokesOf(s);
  let isEdge = s.nodes.z == NONE;
  let own = unit(select(cross(unit(spokes[0]), unit(spokes[1])), spokes[0], isEdge));
  let along = dot(own, wanted);
  let plain = select(along, abs(along), isEdge);
  if (!HAS_CURVES || plain <= 0 || plain > WELL_ALIGNED) {
    return select(-1, plain, plain > 0);
  }
  let f = finestFactor(s);
  let mapped = select(cross(f * spokes[0], f * spokes[1]), f * spokes[0], isEdge);
  return max(plain, sign(along) * dot(unit(mapped), unit(select(wanted * inverted(f), f * wanted, isEdge))));
}

/** The area penalty of the triangle with these two spokes, after its gradient at their common corner. */
fn areaPenaltyOf(first: vec3f, second: vec3f, patchId: i32) -> vec4f {
  if (!HAS_CURVES || (patches[patchId].isCurved & patches[patchId].isTriangle) == 0) {
    return vec4f();
  }
  let scale = 1 / max(largest(first), largest(second));
  let normal = cross(scale * first, scale * second);
  let area = max(length(normal), 1e-30);
  let wanted = patches[patchId].direction;
  let cosine = max(dot(normal, wanted) / area, 0.01);
  let excess = 1 / cosine - 1 - FREE_AREA_PENALTY;
  let gradient = cross(scale * (first - second), normal / area - wanted / cosine) * (scale / (area * cosine));
  return select(vec4f(), vec4(gradient, excess), excess > 0);
}

fn areaPenaltyOfSimplex(s: Simplex, patchId: i32) -> f32 {
  let spokes = spokesOf(s);
  return areaPenaltyOf(spokes[0], spokes[1], patchId).w;
}
