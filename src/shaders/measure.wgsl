// Lengths and qualities in the metric. The twin of `cpu/measure.ts` and `engine/measure/conformity.ts`.

/** For each vertex with the flags `work`: its edges to later vertices, and the cells that it begins. */
const SUM_UP: u32 = 0;
/** The same, and a fine histogram of the lengths. */
const RANK_LENGTHS: u32 = 1;

// Places among the readings. A least value is kept as the greatest of its bits' complements.
const LENGTH_COUNTS: u32 = 0;
const QUALITY_COUNTS: u32 = 10;
const UNIT_EDGES: u32 = 20;
const GOOD_CELLS: u32 = 21;
const UNSURE_CELLS: u32 = 22;
const SHORTEST: u32 = 23;
const LONGEST: u32 = 24;
const WORST: u32 = 25;
/** Sums are two words of fixed point, so that their order does not matter. */
const QUALITY_SUM: u32 = 26;
const DISTORTION_SUM: u32 = 28;
const FIXED_ONE: u32 = 0x80000;
const FINE_COUNTS: u32 = 64;
const FINE_BINS: u32 = 1024;
const FINE_BINS_PER_UNIT: u32 = 400;

const SQRT2: f32 = 1.41421356;

fn exactLength(factor: Factor, b: i32) -> f32 {
  let edge = offsetOf(b);
  let here = length(factor * edge);
  let there = length(factorOf(b) * edge);
  // Near 1 the logarithm is the less accurate of the two.
  let isEven = abs(here - there) < 0.2 * here;
  return select((here - there) / log(here / there), meanLength(here, there), isEven);
}

/** Negative where f32 cannot tell. */
fn qualityOf(distortion: f32) -> f32 {
  return select(-1, pow(abs(distortion), -2 / f32(WIDTH - 1)), distortion > 0 && distortion < INVALID);
}

fn addCount(place: u32, count: u32) {
  if (count > 0) {
    addTo(READINGS + place, count);
  }
}

fn addFixed(place: u32, sum: u32) {
  let before = addTo(READINGS + place, sum);
  addCount(place + 1, u32(before + sum < before));
}

fn keepGreatest(place: u32, bits: u32) {
  if (bits > counter(READINGS + place)) {
    atomicMax(&control.counters[READINGS + place], bits);
  }
}

fn sumUpEdges(a: i32, ball: Ball) {
  let factor = factorOf(a);
  var unitEdges = 0u;
  var extremes = vec2u();
  for (var cursor = laterNeighbours(a);;) {
    let b = nextNeighbour(&cursor, a, ball);
    if (b == NONE) {
      break;
    }
    let l = exactLength(factor, b);
    let passed = vec4u(vec4(l) >= vec4(0.3, 0.5, SQRT2 / 2, 0.85)) + vec4u(vec4(l) >= vec4(1, 1.2, SQRT2, 2));
    addCount(LENGTH_COUNTS + dot(passed, vec4(1)) + u32(l >= 4), 1);
    addCount(FINE_COUNTS + min(u32(l * f32(FINE_BINS_PER_UNIT)), FINE_BINS - 1), u32(settings.phase == RANK_LENGTHS));
    unitEdges += u32(l >= SQRT2 / 2 && l <= SQRT2);
    extremes = max(extremes, vec2(~bitcast<u32>(l), bitcast<u32>(l)));
  }
  keepGreatest(SHORTEST, extremes.x);
  keepGreatest(LONGEST, extremes.y);
  addCount(UNIT_EDGES, unitEdges);
}

fn sumUpCells(vertex: i32, ball: Ball) {
  var sums = vec2u();
  var good = 0u;
  var cursor = 0u;
  loop {
    // Apart from the measuring, so that the threads of a group measure together.
    var nodes = NO_NODES;
    for (; cursor < ball.size && !(sizeOf(nodes) == WIDTH && nodeAt(nodes, 0) == vertex); cursor++) {
      nodes = nodesOf(pool[ball.start + cursor]);
    }
    if (sizeOf(nodes) != WIDTH || nodeAt(nodes, 0) != vertex) {
      break;
    }
    let distortion = distortionOf(simplexOf(nodes));
    let quality = qualityOf(distortion);
    addCount(select(QUALITY_COUNTS + min(9, u32(10 * quality)), UNSURE_CELLS, quality < 0), 1);
    keepGreatest(WORST, ~bitcast<u32>(abs(quality)));
    good += u32(quality > 0.8);
    sums += vec2u(round(f32(FIXED_ONE) * vec2(saturate(quality), min(10, abs(distortion)))));
  }
  addCount(GOOD_CELLS, good);
  addFixed(QUALITY_SUM, sums.x);
  addFixed(DISTORTION_SUM, sums.y);
}

/** Leaves work pending only at poor cells, and at edges that the rules would split or collapse. */
@compute @workgroup_size(GROUP_SIZE)
fn wakeMisfits(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  var ball = ballOf(vertex);
  origin = positionOf(vertex);
  let factor = factorOf(vertex);
  var isMisfit = false;
  for (var i = 0u; i < ball.size; i++) {
    let nodes = nodesOf(pool[ball.start + i]);
    ball.isPoor |= sizeOf(nodes) == WIDTH && abs(distortionOf(simplexOf(nodes))) > settings.poorDistortion;
    for (var k = 0; k < sizeOf(nodes); k++) {
      let l = select(lengthTo(Vector(), factor, nodeAt(nodes, k)), 1, nodeAt(nodes, k) == vertex);
      isMisfit |= l > settings.splitAbove || l < settings.collapseBelow;
    }
  }
  putBall(vertex, ball);
  drop(vertex, ALL_WORK);
  raise(vertex, select(0, ALL_WORK, isMisfit || ball.isPoor));
}

/** One of each `turn` slots: its volume in its first vertex's metric, or -1, and the other densities over that one's. */
@compute @workgroup_size(GROUP_SIZE)
fn sampleCells(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let slot = settings.turn * item + hashOf(item, 0) % settings.turn;
  let nodes = nodesOf(slot);
  let at = settings.itemsAt + u32(WIDTH) * item;
  lists[at] = bitcast<u32>(-1f);
  if (slot >= control.sizes[SIMPLICES] || sizeOf(nodes) != WIDTH) {
    return;
  }
  let first = nodeAt(nodes, 0);
  origin = positionOf(first);
  var spokes = Factor();
  var volume = 1.0;
  for (var k = 1; k < WIDTH; k++) {
    var spoke = factorOf(first) * offsetOf(nodeAt(nodes, k));
    for (var j = 0; j < k - 1; j++) {
      spoke -= spokes[j] * dot(spokes[j], spoke);
    }
    spokes[k - 1] = unit(spoke);
    volume *= length(spoke) / f32(k);
    lists[at + u32(k)] = bitcast<u32>(vertices[nodeAt(nodes, k)].density / vertices[first].density);
  }
  lists[at] = bitcast<u32>(volume);
}

@compute @workgroup_size(GROUP_SIZE)
fn measure(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let vertex = i32(item);
  let ball = ballOf(vertex);
  origin = positionOf(vertex);
  if (ball.size > LARGE_BALL) {
    addCount(UNSURE_CELLS, 1);
  } else if ((flagsOf(vertex) & settings.work) == settings.work) {
    sumUpEdges(vertex, ball);
    sumUpCells(vertex, ball);
  }
}
