// Builds every ball from the table of simplices. The twin of `linkBalls` in `cpu/topology.ts`.

const CLEAR_BALLS: u32 = 0;
const COUNT_MEMBERS: u32 = 1;
const SIZE_BALLS: u32 = 2;
const PLACE_BALLS: u32 = 3;
const FILL_BALLS: u32 = 4;
const SORT_BALLS: u32 = 5;
const CLEAR_CLAIMS: u32 = 6;

/** Filling leaves it in the order of the threads. */
fn sortBall(ball: Ball) {
  // Shell's method, with Knuth's gaps.
  for (var gap = select(1u, 40, ball.size > 60); gap > 0; gap /= 3) {
    for (var i = gap; i < ball.size; i++) {
      let member = pool[ball.start + i];
      var place = i;
      for (; place >= gap && pool[ball.start + place - gap] > member; place -= gap) {
        pool[ball.start + place] = pool[ball.start + place - gap];
      }
      if (place != i) {
        pool[ball.start + place] = member;
      }
    }
  }
}

/** With `count` spare places, so that most operations need not move a ball. */
fn roomFor(size: u32) -> u32 {
  return select(0, size + settings.count, size > 0);
}

@compute @workgroup_size(GROUP_SIZE)
fn link(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let vertex = i32(item);
  switch (settings.phase) {
    case CLEAR_BALLS: {
      setScratch(vertex, 0);
      drop(vertex, IS_LISTED);
    }
    case COUNT_MEMBERS, FILL_BALLS: {
      let nodes = nodesOf(item);
      for (var k = 0; k < sizeOf(nodes); k++) {
        let place = atomicAdd(&control.marks[nodeAt(nodes, k)].scratch, 1);
        if (settings.phase == FILL_BALLS) {
          pool[place] = item;
        }
      }
    }
    case SIZE_BALLS: {
      lists[countAt(item, 0)] = roomFor(scratchOf(vertex));
    }
    case PLACE_BALLS: {
      var ball = ballOf(vertex);
      ball.start = sumBefore(item, 0);
      ball.size = scratchOf(vertex);
      putBall(vertex, ball);
      vertices[vertex].ballRoom = roomFor(ball.size);
      setScratch(vertex, ball.start);
    }
    case SORT_BALLS: {
      if (ballOf(vertex).size <= LARGE_BALL) {
        sortBall(ballOf(vertex));
      }
    }
    default: {
      atomicStore(&states[item].claim, 0);
    }
  }
}
