// Sorts the living vertices along a Z-shaped curve, a digit at a time, and the simplices by their
// first vertex. It leaves the old number of each in the lists, for `rows.wgsl` to gather, and the balls anew.

const COUNT_LIVING: u32 = 0;
const LIST_LIVING: u32 = 1;
const COUNT_DIGITS: u32 = 2;
const PLACE_DIGITS: u32 = 3;
const NUMBER_VERTICES: u32 = 4;
const RENAME_NODES: u32 = 5;
const COUNT_OWNED: u32 = 6;
const LIST_OWNED: u32 = 7;
const NUMBER_SLOTS: u32 = 8;
const SIZE_BALLS: u32 = 9;
const COPY_BALLS: u32 = 10;

/** A digit has as many values as a block has items. */
const DIGIT_BITS: u32 = 6;
const DIGIT_COUNT: u32 = 8;

fn digitOf(vertex: u32) -> u32 {
  let axes = select(AXES, 2, WIDTH == 3 && !IS_SURFACE);
  // The frame's middle is at zero, and its side is 2 to the 30th.
  let steps = Unsigned(clamp(vertices[vertex].high + (1 << 29), Signed(), Signed((1 << 30) - 1)));
  let kept = steps >> Unsigned(30 - DIGIT_BITS * DIGIT_COUNT / axes);
  var digit = 0u;
  for (var k = 0u; k < DIGIT_BITS; k++) {
    let bit = DIGIT_BITS * settings.turn + k;
    digit |= (dot(kept >> Unsigned(bit / axes), Unsigned(AXIS_NUMBERS == Unsigned(bit % axes))) & 1) << k;
  }
  return digit;
}

/** One thread goes through a block in its order, which keeps the sort stable. */
fn sortBlock(block: u32) {
  let blocks = (itemCount() + BLOCK - 1) / BLOCK;
  for (var digit = 0u; settings.phase == COUNT_DIGITS && digit < BLOCK; digit++) {
    lists[countAt(digit * blocks + block, 0)] = 0;
  }
  for (var item = BLOCK * block; item < min(itemCount(), BLOCK * (block + 1)); item++) {
    let vertex = lists[settings.itemsAt + item];
    let bin = digitOf(vertex) * blocks + block;
    if (settings.phase == PLACE_DIGITS) {
      lists[settings.otherAt + sumBefore(bin, 0)] = vertex;
    }
    lists[countAt(bin, 0)]++;
  }
}

const IS_UNSORTED: u32 = 0x80000000;

/** Gives a simplex its nodes' new numbers. Its link names the first of them, but one with a sorted ball if there is any. */
fn renameNodes(simplex: u32) {
  var nodes = nodesOf(simplex);
  var least = ~0u;
  for (var k = 0; k < sizeOf(nodes); k++) {
    let number = scratchOf(nodeAt(nodes, k));
    nodes = withNode(nodes, k, i32(number & ~IS_UNSORTED));
    least = min(least, number);
  }
  putNodes(simplex, nodes);
  states[simplex].link = i32(least & ~IS_UNSORTED);
}

fn visitOwned(item: u32) {
  let ball = ballOf(i32(lists[settings.itemsAt + item]));
  let first = select(0, sumBefore(item, 0), settings.phase == LIST_OWNED);
  var count = 0u;
  for (var i = 0u; i < ball.size; i++) {
    let member = pool[ball.start + i];
    let isOwned = states[member].link == i32(item);
    if (isOwned && settings.phase == LIST_OWNED) {
      lists[settings.otherAt + first + count] = member;
    }
    count += u32(isOwned);
  }
  if (settings.phase == COUNT_OWNED) {
    lists[countAt(item, 0)] = count;
  }
}

/** To the lists at `proposalsAt`, which take the pool's place. Each keeps its order. */
fn copyBall(item: u32) {
  let vertex = i32(lists[settings.itemsAt + item]);
  var ball = ballOf(vertex);
  let start = sumBefore(item, 0);
  for (var i = 0u; i < ball.size; i++) {
    lists[settings.proposalsAt + start + i] = u32(states[pool[ball.start + i]].link);
  }
  vertices[vertex].ballStart = start;
  vertices[vertex].ballRoom = ball.size + settings.count;
}

@compute @workgroup_size(GROUP_SIZE)
fn renumber(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  let isByBlock = settings.phase == COUNT_DIGITS || settings.phase == PLACE_DIGITS;
  if (item * select(1, BLOCK, isByBlock) >= itemCount()) {
    return;
  }
  switch (settings.phase) {
    case COUNT_LIVING: {
      lists[countAt(item, 0)] = u32(ballOf(i32(item)).size > 0);
    }
    case LIST_LIVING: {
      if (ballOf(i32(item)).size > 0) {
        lists[settings.itemsAt + sumBefore(item, 0)] = item;
      }
    }
    case COUNT_DIGITS, PLACE_DIGITS: {
      sortBlock(item);
    }
    case NUMBER_VERTICES: {
      let vertex = i32(lists[settings.itemsAt + item]);
      setScratch(vertex, item | select(0, IS_UNSORTED, ballOf(vertex).size > LARGE_BALL));
    }
    case COUNT_OWNED, LIST_OWNED: {
      visitOwned(item);
    }
    case NUMBER_SLOTS: {
      if (item < counter(LIVING_SLOTS)) {
        states[lists[settings.otherAt + item]].link = i32(item);
      }
    }
    case SIZE_BALLS: {
      lists[countAt(item, 0)] = ballOf(i32(lists[settings.itemsAt + item])).size + settings.count;
    }
    case COPY_BALLS: {
      copyBall(item);
    }
    default: {
      renameNodes(item);
    }
  }
}
