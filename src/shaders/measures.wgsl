// Lengths and shapes in the metric. The twin of `cpu/measures.ts`, whose comments apply.

const INVALID: f32 = 1e30;
const REGULAR_TRIANGLE: f32 = 3.46410162;
const REGULAR_TETRAHEDRON: f32 = 20.7846097;
const WELL_ALIGNED: f32 = 0.75;
const FREE_SWELLING: f32 = 0.02;
/** Bounds the relative error of converting an offset and mapping it: five roundings. */
const ROUNDING: f32 = 3e-7;

/** Every offset is taken from here: a vertex of the cavity at hand. */
var<private> origin: Position;
var<private> trialFactor: mat3x3f;
/** Set when a cell that might have been accepted has a Jacobian within its error bound. */
var<private> isUnsure: bool;

struct Corner {
  vertex: i32,
  offset: vec3f,
  density: f32,
}

/** By axis, so that substituting a corner is a selection. */
struct Simplex {
  nodes: vec4i,
  x: vec4f,
  y: vec4f,
  z: vec4f,
  density: vec4f,
}

fn positionOf(vertex: i32) -> Position {
  return Position(vertices[vertex].high, vertices[vertex].low);
}

fn offsetOf(vertex: i32) -> vec3f {
  return offsetBetween(origin, positionOf(vertex));
}

fn cornerOf(vertex: i32) -> Corner {
  let held = max(vertex, 0);
  return Corner(vertex, offsetOf(held), select(-1, vertices[held].density, vertex != NONE));
}

/** F, which maps a vector into the metric. */
fn factorOf(vertex: i32) -> mat3x3f {
  let head = vertices[vertex].factorHead;
  let tail = vertices[vertex].factorTail;
  return mat3x3(vec3(head.x, 0, 0), vec3(head.yz, 0), vec3(head.w, tail));
}

fn inverted(f: mat3x3f) -> mat3x3f {
  let d = 1 / vec3(f[0].x, f[1].y, f[2].z);
  let xy = -f[1].x * d.x * d.y;
  let yz = -f[2].y * d.y * d.z;
  return mat3x3(vec3(d.x, 0, 0), vec3(xy, d.y, 0), vec3(-(f[1].x * yz + f[2].x * d.z) * d.x, yz, d.z));
}

fn meanLength(first: f32, second: f32) -> f32 {
  return (first + second) / 6 + (2.0 / 3.0) * sqrt(first * second);
}

/** The length of the edge from a point, whose factor is at hand, to a vertex. */
fn lengthTo(offset: vec3f, factor: mat3x3f, vertex: i32) -> f32 {
  let edge = offsetOf(vertex) - offset;
  return meanLength(length(factor * edge), length(factorOf(vertex) * edge));
}

fn strain(edgeLength: f32) -> f32 {
  let s = (edgeLength - 1) * (edgeLength - 1) / edgeLength;
  return s * (1 + 4 * s);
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

/** A cell's distortion; where its sign is uncertain, minus the least that it can be. */
fn distortionOf(s: Simplex) -> f32 {
  let f = finestFactor(s);
  let spokes = spokesOf(s);
  let u = f * spokes;
  let squares = sumOfSquares(u);
  let jacobian = jacobianOf(u);
  // Offsets round relative to their own size, and positions to one step.
  let first = abs(vec3(s.x.x, s.y.x, s.z.x));
  let reach = 2 * first + max(abs(spokes[0]), max(abs(spokes[1]), abs(spokes[2])));
  let slip = ROUNDING * reach + select(HIGH_STEP, HIGH_STEP * LOW_STEP, IS_WIDE);
  let mappedSlip = length(mat3x3(abs(f[0]), abs(f[1]), abs(f[2])) * slip);
  let bound = mappedSlip * select(1.5 * sqrt(squares), 0.5 * squares, WIDTH == 4);
  let value = regularJacobian(squares) / max(jacobian, 2 * bound);
  if (jacobian > 2 * bound) {
    return value;
  }
  return select(INVALID, -value, jacobian > -bound);
}

/** A new cell's distortion, or INVALID if it is past `cap` or the host must judge it. */
fn checked(distortion: f32, cap: f32) -> f32 {
  isUnsure |= distortion < 0 && -distortion < cap;
  return select(INVALID, distortion, distortion > 0 && distortion < cap);
}

fn alignmentOf(s: Simplex, chart: i32) -> f32 {
  let wanted = charts[chart].direction;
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

fn isAcceptable(after: f32, before: f32) -> bool {
  return after > WELL_ALIGNED || (after > 0 && after >= before);
}

/** The swelling of the triangle with these two spokes, after its gradient at their common corner. */
fn swellingOf(first: vec3f, second: vec3f, chart: i32) -> vec4f {
  if (!HAS_CURVES || (charts[chart].isCurved & charts[chart].isPatch) == 0) {
    return vec4f();
  }
  let scale = 1 / max(largest(first), largest(second));
  let normal = cross(scale * first, scale * second);
  let area = max(length(normal), 1e-30);
  let wanted = charts[chart].direction;
  let cosine = max(dot(normal, wanted) / area, 0.01);
  let excess = 1 / cosine - 1 - FREE_SWELLING;
  let gradient = cross(scale * (first - second), normal / area - wanted / cosine) * (scale / (area * cosine));
  return select(vec4f(), vec4(gradient, excess), excess > 0);
}

fn swellingOfSimplex(s: Simplex, chart: i32) -> f32 {
  let spokes = spokesOf(s);
  return swellingOf(spokes[0], spokes[1], chart).w;
}
