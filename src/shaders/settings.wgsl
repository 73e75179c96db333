// What tells one dispatch of the engine from another. `gpu/commands.ts` fills it by these names.

const GROUP_SIZE: u32 = 64;
/** A dispatch with more workgroups than this has several rows of them. */
const ROW_GROUPS: u32 = 32768;

struct Settings {
  /** The range that it runs over, or COUNTED for `count` items. */
  range: u32,
  count: u32,
  phase: u32,
  /** A round, a sweep, a digit or a ring. */
  turn: u32,
  step: u32,
  work: u32,
  epoch: u32,
  takenEpoch: u32,
  /** Whether a swap between poor vertices tries only the two most central of its ring. */
  triesTwo: u32,

  // Places in the lists.
  countsAt: u32,
  itemsAt: u32,
  proposalsAt: u32,
  otherAt: u32,
  channels: u32,

  // What the buffers hold.
  vertexRoom: u32,
  simplexRoom: u32,
  poolRoom: u32,
  edgeRoom: u32,
  extraWords: u32,
  mostCells: u32,

  // The rules of `cpu/rules.ts`.
  isGreedy: u32,
  collapseBelow: f32,
  longestAfterCollapse: f32,
  splitAbove: f32,
  shortestAfterSplit: f32,
  tolerableDistortion: f32,
  swapAbove: f32,
  widestShell: f32,
  poorDistortion: f32,
  leastGain: f32,
  harmlessDistortion: f32,
  lengthPenaltyWeight: f32,
  usualDistortion: f32,
  lift: f32,
  areaPenaltyWeight: f32,
  valenceWeight: f32,
  restingMove: f32,

  /** How far the host's f64 can move a position, in units of the frame. */
  grain: f32,
  /** The share of its length by which an edge may leave its curve; 0 for any. */
  mostSag: f32,

  // The metric, with lengths in units of the frame.
  isVarying: u32,
  gradesAll: u32,
  smallestSize: f32,
  largestSize: f32,
  /** How much a graded size grows over a unit of distance. */
  growth: f32,
  finer: f32,
  coarser: f32,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(7) var<storage, read_write> lists: array<u32>;

fn threadOf(id: vec3u) -> u32 {
  return id.x + ROW_GROUPS * GROUP_SIZE * id.y;
}

fn hashOf(first: u32, second: u32) -> u32 {
  var hash = first * 0x9e3779b1 + second * 0x85ebca77;
  hash = (hash ^ (hash >> 15)) * 0x2c1b3c6d;
  hash = (hash ^ (hash >> 12)) * 0x297a2d39;
  return hash ^ (hash >> 15);
}
