// The mesh's mirror and the work lists, which every kernel of the engine shares.

/** Nodes of a cell. */
override WIDTH: i32 = 4;
override IS_SURFACE: bool = false;
/** Whether any face or curve needs projection. */
override HAS_CURVES: bool = false;

const NONE: i32 = -1;
/** The proposed vertex of a split, which is in no buffer. */
const TRIAL: i32 = -2;
/** In place of a proposal's point: f32 cannot tell, and the host must score it. */
const UNSURE: i32 = -3;
const GROUP_SIZE: u32 = 64;

/** Laid out by `gpu/settings.ts`; the rules are those of `cpu/rules.ts`. */
struct Settings {
  first: u32,
  count: u32,
  stamp: u32,
  openSince: u32,
  epoch: u32,
  work: u32,
  edgeRoom: u32,
  proposalsAt: u32,
  resultsAt: u32,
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
  isGreedy: f32,
  valenceWeight: f32,
}

struct SimplexState {
  patchId: i32,
  /** The stamp of the last round in which a chosen cavity took it. */
  takenAt: u32,
}

/** A list's length, followed by the size of a dispatch over it. */
struct Counter {
  length: atomic<u32>,
  groups: atomic<u32>,
  ones: vec2u,
}

struct Tallies {
  edges: Counter,
  proposals: Counter,
  results: atomic<u32>,
  losers: atomic<u32>,
  claims: array<atomic<u32>>,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(2) var<storage, read> inbox: array<u32>;
@group(0) @binding(3) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(5) var<storage, read_write> states: array<SimplexState>;
@group(0) @binding(6) var<storage, read_write> pool: array<u32>;
@group(0) @binding(7) var<storage, read_write> lists: array<u32>;
@group(0) @binding(8) var<storage, read_write> tallies: Tallies;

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

fn wordsAt(at: u32) -> vec4u {
  return vec4(inbox[at], inbox[at + 1], inbox[at + 2], inbox[at + 3]);
}
