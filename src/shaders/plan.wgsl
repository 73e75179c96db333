// One thread, which takes the decisions between kernels and sizes their dispatches.

const AFTER_HOST: u32 = 0;
const BEFORE_STAGE: u32 = 1;
/** Only if the last stage collapsed, or swapped, a great deal. `count` is its weight. */
const BEFORE_MORE_COLLAPSES: u32 = 2;
const BEFORE_MORE_SWAPS: u32 = 3;
const AFTER_MARKING: u32 = 4;
const AFTER_SELECTING: u32 = 5;
const AFTER_COMMITTING: u32 = 6;
const AFTER_COLOURING: u32 = 7;
const AFTER_LISTING: u32 = 8;
const AFTER_SUMMING: u32 = 9;
const AFTER_SIZING_BALLS: u32 = 10;
const AFTER_RENUMBERING: u32 = 11;
/** Copies the last total to the counter `count`. */
const KEEP_TOTAL: u32 = 12;

/**
 * Swaps a vertex past which the edges are looked at again. One swap opens the way for the next,
 * which a greedy sweep sees at once and a parallel one does not.
 */
const CROWDED: f32 = 0.35;
/** A round this much narrower than its stage's first is left for the next pass. */
const NARROWING: u32 = 200;

/** For each range, the workgroups over its items and those over its blocks. */
@group(0) @binding(8) var<storage, read_write> dispatches: array<vec4u>;

fn setSize(range: u32, size: u32) {
  control.sizes[range] = size;
}

fn sizeDispatches(ranges: u32) {
  for (var k = 0u; k < 2 * ranges; k++) {
    let each = GROUP_SIZE * select(1, BLOCK, k % 2 == 1);
    let groups = (control.sizes[k / 2] + each - 1) / each;
    dispatches[k] = vec4(min(groups, ROW_GROUPS), (groups + ROW_GROUPS - 1) / ROW_GROUPS, 1, 0);
  }
}

fn noteWidth(width: i32) {
  if (width != 0) {
    setCounter(min(WIDTHS + addTo(WIDTH_COUNT, 1), READINGS - 1), u32(width));
  }
}

fn halt() {
  setCounter(HALTED_STEP, settings.step + 1);
}

fn beginStage(isDue: bool) {
  setSize(STAGE_VERTICES, select(0, counter(VERTEX_COUNT), isDue));
  setCounter(STAGE_DONE, 0);
  setCounter(STAGE_ACTIVE, 0);
}

/** The channels are those of `select.wgsl`. */
fn reserveForWinners() {
  noteWidth(i32(control.sizes[EDGES]));
  control.vertexBase = counter(VERTEX_COUNT);
  control.slotBase = counter(SLOT_COUNT);
  control.cellBase = counter(CELL_COUNT);
  let slots = control.slotBase + control.totals[0];
  let vertices = control.vertexBase + select(0, control.totals[1], settings.work == SPLIT);
  if (slots > settings.simplexRoom || vertices > settings.vertexRoom) {
    setCounter(WANTED_SLOTS, slots);
    setCounter(WANTED_VERTICES, vertices);
    halt();
  }
}

/** `channels` is how many there may be. */
fn placeColours() {
  var start = 0u;
  for (var colour = 1u; colour <= settings.channels; colour++) {
    let size = atomicExchange(&control.counters[COLOUR_COUNTS + colour], 0);
    control.colourStarts[colour] = start;
    setSize(COLOURS + colour, size);
    noteWidth(-i32(size));
    start += size;
  }
}

fn takeList(size: u32) {
  setSize(LISTED, size);
  setSize(DIGITS, BLOCK * ((size + BLOCK - 1) / BLOCK));
  setCounter(LISTED_COUNT, 0);
}

@compute @workgroup_size(1)
fn plan() {
  if (counter(HALTED_STEP) > 0) {
    return;
  }
  let total = control.totals[0];
  let done = f32(counter(STAGE_DONE));
  switch (settings.phase) {
    case BEFORE_STAGE: {
      beginStage(true);
    }
    case BEFORE_MORE_COLLAPSES: {
      beginStage(done * f32(settings.count) > f32(counter(CELL_COUNT)));
    }
    case BEFORE_MORE_SWAPS: {
      beginStage(done > CROWDED * f32(counter(STAGE_ACTIVE)));
    }
    case AFTER_MARKING: {
      control.firstWidth = total;
      setSize(EDGES, total);
      if (total > settings.edgeRoom) {
        setCounter(WANTED_EDGES, total);
        halt();
      }
    }
    case AFTER_SELECTING: {
      reserveForWinners();
    }
    case AFTER_COMMITTING: {
      let losers = control.totals[2];
      setSize(EDGES, select(0, losers, NARROWING * losers > control.firstWidth));
      takeList(counter(LISTED_COUNT));
    }
    case AFTER_COLOURING: {
      placeColours();
    }
    case AFTER_LISTING: {
      setCounter(FRONT_COUNT, counter(LISTED_COUNT));
      takeList(counter(LISTED_COUNT));
    }
    case AFTER_SUMMING: {
      takeList(total);
    }
    case AFTER_SIZING_BALLS: {
      setCounter(POOL_END, total);
    }
    case AFTER_RENUMBERING: {
      setCounter(VERTEX_COUNT, control.sizes[LISTED]);
      setCounter(SLOT_COUNT, counter(LIVING_SLOTS));
      setCounter(POOL_END, total);
    }
    case KEEP_TOTAL: {
      setCounter(settings.count, total);
      setSize(EXCERPT_SLOTS, select(0, counter(SLOT_COUNT), counter(EXCERPT_VERTICES) > 0));
    }
    default: {}
  }
  setSize(VERTICES, counter(VERTEX_COUNT));
  setSize(SIMPLICES, counter(SLOT_COUNT));
  sizeDispatches(COLOURS + select(0, 1 + settings.channels, settings.phase == AFTER_COLOURING));
}
