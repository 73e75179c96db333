// Lists the edges where work is due, in the order of their lower ends. The twin of `cpu/simd/mark.ts`.

const COUNT_EDGES: u32 = 0;
const LIST_EDGES: u32 = 1;

/** Keeps the later ends of a vertex's due edges, of which there is room for `count`. Returns how many. */
fn findDue(a: i32, ball: Ball) -> u32 {
  let factor = factorOf(a);
  origin = positionOf(a);
  var found = 0u;
  var least = INVALID;
  for (var cursor = laterNeighbours(a);;) {
    let b = nextNeighbour(&cursor, a, ball);
    if (b == NONE) {
      break;
    }
    let edgeLength = lengthTo(Vector(), factor, b);
    var isDue = rankOf(edgeLength, ball.isPoor && ballOf(b).isPoor) != NONE && hasFlag(b, settings.work);
    if (settings.isGreedy != 0) {
      found = select(found, 0, edgeLength < least);
      isDue &= edgeLength < least;
      least = min(least, edgeLength);
    }
    if (isDue) {
      lists[dueAt(a) + min(found, settings.count - 1)] = u32(b);
      found++;
    }
  }
  return found;
}

/** No proposal has been made yet, so their place is free. */
fn dueAt(a: i32) -> u32 {
  return settings.proposalsAt + settings.count * u32(a);
}

fn countEdges(a: i32, ball: Ball) {
  var found = 0u;
  if (ball.size > 0 && hasFlag(a, settings.work)) {
    if (settings.work == SWAP) {
      addTo(STAGE_ACTIVE, 1);
    }
    if (ball.size <= LARGE_BALL) {
      found = findDue(a, ball);
    }
    let crowded = select(LARGE_BALL / 2, 32, WIDTH == 3);
    // An ordinary vertex with so many due edges is about to change, and then has them looked at again.
    if (ball.size > LARGE_BALL || (found > settings.count && ball.size > crowded)) {
      raiseAround(ball, DECLINED * settings.work);
    }
  }
  found = min(found, settings.count);
  lists[settings.otherAt + u32(a)] = found;
  lists[countAt(u32(a), 0)] = found;
  if (WIDTH == 3 || HAS_CURVES) {
    setScratch(a, 0);
  }
}

fn listEdges(a: i32) {
  drop(a, settings.work);
  let first = sumBefore(u32(a), 0);
  for (var k = 0u; k < lists[settings.otherAt + u32(a)]; k++) {
    storeEdge(first + k, vec2(a, i32(lists[dueAt(a) + k])));
  }
}

@compute @workgroup_size(GROUP_SIZE)
fn mark(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let a = i32(threadOf(id));
  if (settings.phase == COUNT_EDGES) {
    countEdges(a, ballOf(a));
  } else {
    listEdges(a);
  }
}
