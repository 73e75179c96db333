// Lists the edges where work is due, in the order of their lower ends. The twin of `cpu/mark.ts`.

const COUNT_EDGES: u32 = 0;
const LIST_EDGES: u32 = 1;

/** A bit for each of a vertex's later neighbours whose edge is due. */
fn dueEdges(a: i32, ball: Ball) -> u32 {
  let factor = factorOf(a);
  origin = positionOf(a);
  var due = 0u;
  var least = INVALID;
  var cursor = laterNeighbours(a);
  for (var place = 0u;; place++) {
    let b = nextNeighbour(&cursor, a, ball);
    if (b == NONE) {
      break;
    }
    let edgeLength = lengthTo(Vector(), factor, b);
    let isDue = rankOf(edgeLength, ball.isPoor && ballOf(b).isPoor) != NONE && hasFlag(b, settings.work);
    let bit = select(0, 1u << (place & 31), isDue && place < 32);
    if (isDue && place >= 32) {
      raise(a, DECLINED * settings.work);
      raise(b, DECLINED * settings.work);
    }
    due = select(due | bit, select(due, bit, edgeLength < least), settings.isGreedy != 0);
    least = min(least, edgeLength);
  }
  return due;
}

fn countEdges(a: i32, ball: Ball) {
  var due = 0u;
  if (ball.size > 0 && hasFlag(a, settings.work)) {
    if (settings.work == SWAP) {
      addTo(STAGE_ACTIVE, 1);
    }
    if (ball.size > LARGE_BALL) {
      raiseAround(ball, DECLINED * settings.work);
    } else {
      due = dueEdges(a, ball);
    }
  }
  lists[settings.otherAt + u32(a)] = due;
  lists[countAt(u32(a), 0)] = countOneBits(due);
  setScratch(a, 0);
}

fn listEdges(a: i32, ball: Ball) {
  drop(a, settings.work);
  var item = sumBefore(u32(a), 0);
  var cursor = laterNeighbours(a);
  for (var due = lists[settings.otherAt + u32(a)]; due != 0; due >>= 1) {
    let b = nextNeighbour(&cursor, a, ball);
    if ((due & 1) != 0) {
      storeEdge(item, vec2(a, b));
      item++;
    }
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
    listEdges(a, ballOf(a));
  }
}
