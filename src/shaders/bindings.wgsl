// The mesh as the device holds it. `gpu/row-codec.ts` lays its rows out.

/** Nodes of a cell. */
override WIDTH: i32 = 4;
override IS_SURFACE: bool = false;
/** Whether any face or curve needs projection. */
override HAS_CURVES: bool = false;

/** The proposed vertex of a split, which is in no buffer. */
const TRIAL: i32 = -2;
/** A ball larger than this is left in any order, and its vertex's work to the host. */
const LARGE_BALL: u32 = 512;

// A simplex's kind is its role, as in `mesh/features/skeleton.ts`, a flag, and its patch from 1.
const FROZEN: u32 = 0x4;
/** Its curve or face does not run along the axes, so no sum of offsets stays on it exactly. */
const IS_OBLIQUE: u32 = 0x100;
const PATCH_SHIFT: u32 = 9;

// Places in a vertex's extra words.
const HOST_CELL: u32 = 0;
/** Its number on the host, or NONE. */
const HOST_ID: u32 = 1;
const PARENTS: u32 = 2;
/** The axes of the user's metric. With grading, those of the graded one follow. */
const GIVEN: u32 = 4;

struct SimplexState {
  tag: i32,
  kind: u32,
  /** In the round that takes it, the way to the simplices that its cavity has made. */
  link: i32,
  claim: atomic<u32>,
}

@group(0) @binding(3) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(5) var<storage, read_write> states: array<SimplexState>;
@group(0) @binding(6) var<storage, read_write> pool: array<u32>;
@group(0) @binding(8) var<storage, read_write> extras: array<u32>;

struct Ball {
  start: u32,
  size: u32,
  freedom: i32,
  isPoor: bool,
}

fn ballOf(vertex: i32) -> Ball {
  let facts = vertices[vertex].facts;
  return Ball(vertices[vertex].ballStart, facts >> 4, i32(facts & 7), (facts & 8) != 0);
}

fn putBall(vertex: i32, ball: Ball) {
  vertices[vertex].ballStart = ball.start;
  vertices[vertex].facts = (ball.size << 4) | (u32(ball.isPoor) << 3) | u32(ball.freedom);
}

fn patchOf(simplex: u32) -> i32 {
  return i32(states[simplex].kind >> PATCH_SHIFT) - 1;
}

fn isOblique(carrier: i32) -> bool {
  return carrier != NONE && (states[max(carrier, 0)].kind & IS_OBLIQUE) != 0;
}

fn extraAt(vertex: i32, place: u32) -> u32 {
  return settings.extraWords * u32(vertex) + place;
}

/** Raises flags on every vertex of a ball. */
fn raiseAround(ball: Ball, flags: u32) {
  for (var i = 0u; i < ball.size; i++) {
    let nodes = nodesOf(pool[ball.start + i]);
    for (var k = 0; k < sizeOf(nodes); k++) {
      raise(nodeAt(nodes, k), flags);
    }
  }
}

/** The flags that any vertex of a ball has. */
fn flagsAround(ball: Ball) -> u32 {
  var flags = 0u;
  for (var i = 0u; i < ball.size; i++) {
    let nodes = nodesOf(pool[ball.start + i]);
    for (var k = 0; k < sizeOf(nodes); k++) {
      flags |= flagsOf(nodeAt(nodes, k));
    }
  }
  return flags;
}

fn positionOf(vertex: i32) -> Position {
  return Position(vertices[vertex].high, vertices[vertex].low);
}

fn putPosition(vertex: i32, position: Position) {
  vertices[vertex].high = position.high;
  vertices[vertex].low = position.low;
}
