// The counters and flags by which the engine's kernels steer each other, with no word from the host.

const NONE: i32 = -1;

// Counters that last.
const VERTEX_COUNT: u32 = 0;
const SLOT_COUNT: u32 = 1;
const CELL_COUNT: u32 = 2;
const POOL_END: u32 = 3;
/** The bits of the largest entry that any metric's factor has had. */
const STEEPEST: u32 = 4;
const LISTED_COUNT: u32 = 5;

// The host clears the others when it has read them.
/** From 1, the step at which a buffer ran out. No kernel does anything after that. */
const HALTED_STEP: u32 = 6;
const WANTED_EDGES: u32 = 7;
const WANTED_SLOTS: u32 = 8;
const WANTED_VERTICES: u32 = 9;
const IS_FULL: u32 = 10;
/** The operations made, in the order of the bits of their work. */
const DONE: u32 = 11;
const STAGE_DONE: u32 = 15;
const STAGE_ACTIVE: u32 = 16;
const LIVING_SLOTS: u32 = 17;
const LIMITED_COUNT: u32 = 18;
const DEFERRED_COUNT: u32 = 19;
const EXCERPT_VERTICES: u32 = 20;
const EXCERPT_SIMPLICES: u32 = 21;
const FRONT_COUNT: u32 = 22;
const WIDTH_COUNT: u32 = 23;
const COLOUR_COUNTS: u32 = 32;
/** The width of each round, and minus that of each colour. */
const WIDTHS: u32 = 64;
/** What `measure.wgsl` sums. */
const READINGS: u32 = 512;
const COUNTERS: u32 = 1600;

// Ranges, whose sizes `plan.wgsl` sets.
const VERTICES: u32 = 0;
const SIMPLICES: u32 = 1;
/** The vertices, or none in a stage that is passed over. */
const STAGE_VERTICES: u32 = 2;
const EDGES: u32 = 3;
const LISTED: u32 = 4;
const DIGITS: u32 = 5;
/** The simplices, or none if an excerpt has no vertices. */
const EXCERPT_SLOTS: u32 = 6;
/** One range for each colour, from 1. */
const COLOURS: u32 = 7;
const RANGES: u32 = 39;
const COUNTED: u32 = 39;

/** Items that one thread sums, or sorts. */
const BLOCK: u32 = 64;

// A vertex's flags. The first four are its pending work, as in `cpu/vertices.ts`.
const COLLAPSE: u32 = 0x1;
const SPLIT: u32 = 0x2;
const SWAP: u32 = 0x4;
const SMOOTH: u32 = 0x8;
const ALL_WORK: u32 = 0xf;
/** Times some work: the device has left that to the host. */
const DECLINED: u32 = 0x10;
const IS_LISTED: u32 = 0x100;
const IS_LIMITED: u32 = 0x200;
/** The user's metric has yet to be taken at its place. */
const IS_UNSAMPLED: u32 = 0x400;
/** Its factor has yet to follow its given and graded metrics. */
const IS_STALE: u32 = 0x800;
/** The host's own coordinates for it are out of date, or there are none. */
const IS_MOVED: u32 = 0x1000;
/** It lies on its curve or face only as nearly as f32 can tell. */
const IS_UNPOLISHED: u32 = 0x2000;
const IS_SHARED: u32 = 0x4000;
/** Some of its ball is outside the window. */
const IS_CUT: u32 = 0x8000;
const IS_SEED: u32 = 0x10000;
const IS_INTERFACE: u32 = 0x20000;
const IS_PERIODIC: u32 = 0x40000;
const IS_GRADED: u32 = 0x80000;
/** Its graded metric is what the host has found that its walls ask for. */
const IS_SOURCE: u32 = 0x100000;
/** It has yet to take a graded metric from the ends of the edge that it split. */
const IS_NEW: u32 = 0x200000;
/** The host needs more of the mesh around it. */
const IS_TRUNCATED: u32 = 0x400000;
/** Its colour is in the bits from here up: 0 since it gained an edge. */
const COLOUR_SHIFT: u32 = 27;

struct Marks {
  flags: atomic<u32>,
  scratch: atomic<u32>,
}

/** The words before `Control.marks`. */
const CONTROL_WORDS: u32 = 1680;

struct Control {
  counters: array<atomic<u32>, COUNTERS>,
  sizes: array<u32, RANGES>,
  colourStarts: array<u32, 32>,
  /** Of the last prefix sums, by channel. */
  totals: array<u32, 4>,
  // As the round began.
  vertexBase: u32,
  slotBase: u32,
  cellBase: u32,
  firstWidth: u32,
  spare: u32,
  marks: array<Marks>,
}

@group(0) @binding(2) var<storage, read_write> control: Control;

fn counter(index: u32) -> u32 {
  return atomicLoad(&control.counters[index]);
}

fn setCounter(index: u32, value: u32) {
  atomicStore(&control.counters[index], value);
}

/** Returns the count before. */
fn addTo(index: u32, amount: u32) -> u32 {
  return atomicAdd(&control.counters[index], amount);
}

fn itemCount() -> u32 {
  let count = select(control.sizes[min(settings.range, RANGES - 1)], settings.count, settings.range == COUNTED);
  return select(count, 0, counter(HALTED_STEP) > 0);
}

fn flagsOf(vertex: i32) -> u32 {
  return atomicLoad(&control.marks[vertex].flags);
}

fn hasFlag(vertex: i32, flags: u32) -> bool {
  return (flagsOf(vertex) & flags) != 0;
}

fn raise(vertex: i32, flags: u32) {
  // A load is much cheaper than an exchange.
  if ((flagsOf(vertex) & flags) != flags) {
    atomicOr(&control.marks[vertex].flags, flags);
  }
}

fn drop(vertex: i32, flags: u32) {
  if (hasFlag(vertex, flags)) {
    atomicAnd(&control.marks[vertex].flags, ~flags);
  }
}

/** Adds a vertex to the list at `at`, unless it is there. The order is chance, so nothing may depend on it. */
fn enlist(vertex: i32, at: u32, flags: u32) {
  if (!hasFlag(vertex, IS_LISTED) && (atomicOr(&control.marks[vertex].flags, IS_LISTED | flags) & IS_LISTED) == 0) {
    lists[at + addTo(LISTED_COUNT, 1)] = u32(vertex);
  }
}

fn scratchOf(vertex: i32) -> u32 {
  return atomicLoad(&control.marks[vertex].scratch);
}

fn setScratch(vertex: i32, value: u32) {
  atomicStore(&control.marks[vertex].scratch, value);
}

/** Where an item's count goes, for `scan.wgsl` to sum. */
fn countAt(item: u32, channel: u32) -> u32 {
  return settings.countsAt + settings.channels * item + channel;
}

/** The sum of the counts before an item's. The blocks' own sums start the lists. */
fn sumBefore(item: u32, channel: u32) -> u32 {
  return lists[settings.channels * (item / BLOCK) + channel] + lists[countAt(item, channel)];
}
