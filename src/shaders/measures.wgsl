// Lengths in the metric, and what shapes share. The twin of `cpu/simd/measures.ts`, whose comments apply.

const INVALID: f32 = 1e30;
const RANKS: f32 = 8;
const WELL_ALIGNED: f32 = 0.75;
/** Bounds the relative error of converting an offset and mapping it: five roundings, either way. */
const ROUNDING: f32 = 6e-7;

/** Every offset is taken from here: a vertex of the cavity at hand. */
var<private> origin: Position;
var<private> trialFactor: Factor;
/** Set when a cell that might have been accepted has a Jacobian within its error bound. */
var<private> isUnsure: bool;

struct Corner {
  vertex: i32,
  offset: Vector,
  density: f32,
}

fn offsetOf(vertex: i32) -> Vector {
  return offsetBetween(origin, positionOf(vertex));
}

fn cornerOf(vertex: i32) -> Corner {
  let held = max(vertex, 0);
  return Corner(vertex, offsetOf(held), select(-1, vertices[held].density, vertex != NONE));
}

fn meanLength(first: f32, second: f32) -> f32 {
  return (first + second) / 6 + (2.0 / 3.0) * sqrt(first * second);
}

/** The length of the edge from a point, whose factor is at hand, to a vertex. */
fn lengthTo(offset: Vector, factor: Factor, vertex: i32) -> f32 {
  let edge = offsetOf(vertex) - offset;
  return meanLength(length(factor * edge), length(factorOf(vertex) * edge));
}

fn lengthPenalty(edgeLength: f32) -> f32 {
  let s = (edgeLength - 1) * (edgeLength - 1) / edgeLength;
  return s * (1 + 4 * s);
}

/** How far rounding can put a point of a simplex, in each axis, from `reach` of the origin. */
fn slipWithin(reach: Vector) -> Vector {
  // Offsets round relative to their own size, and positions to one step and then to f64.
  return ROUNDING * reach + settings.grain + select(HIGH_STEP, HIGH_STEP * LOW_STEP, IS_WIDE);
}

/** A cell's distortion; where its sign is uncertain, minus the least that it can be. */
fn judged(regular: f32, jacobian: f32, bound: f32) -> f32 {
  let value = regular / max(jacobian, 2 * bound);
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

fn isAcceptable(after: f32, before: f32) -> bool {
  return after > WELL_ALIGNED || (after > 0 && after >= before);
}

/** The first of a vertex's neighbours that are numbered past `above`. */
fn neighboursPast(vertex: i32, ball: Ball, above: i32) -> VertexSet {
  var ends = NO_VERTICES;
  for (var i = 0u; i < ball.size; i++) {
    ends = setWith(ends, nodesOf(pool[ball.start + i]), vertex, above);
  }
  return ends;
}

/** Goes through a vertex's neighbours in rising order, a set at a time, so that it may have any number. */
struct Neighbours {
  left: VertexSet,
  /** Where the next set starts, or NONE. */
  above: i32,
}

fn neighboursIn(ends: VertexSet) -> Neighbours {
  return Neighbours(ends, lastOf(ends));
}

/** NONE after the last. */
fn nextNeighbour(cursor: ptr<function, Neighbours>, vertex: i32, ball: Ball) -> i32 {
  if (firstOf((*cursor).left) == NONE && (*cursor).above != NONE) {
    *cursor = neighboursIn(neighboursPast(vertex, ball, (*cursor).above));
  }
  let next = firstOf((*cursor).left);
  (*cursor).left = rest((*cursor).left);
  return next;
}

/** So each edge is met once, from its lower end. */
fn laterNeighbours(vertex: i32) -> Neighbours {
  return Neighbours(NO_VERTICES, vertex);
}

/** The rank of an edge for the stage's work, the most urgent highest; or NONE. As in `cpu/simd/mark.ts`. */
fn rankOf(edgeLength: f32, isPoor: bool) -> i32 {
  var excess = 1 - settings.swapAbove / edgeLength;
  if (settings.work == SPLIT) {
    excess = 1 - settings.splitAbove / edgeLength;
  } else if (settings.work == COLLAPSE) {
    excess = 1 - edgeLength / settings.collapseBelow;
  } else if (excess <= 0 && isPoor) {
    return 0;
  }
  return select(NONE, i32(min(RANKS - 1, RANKS * sqrt(max(excess, 0)))), excess > 0);
}
