// Lists what the host must see: the vertices that it has work at, and their balls.
//
// A vertex's scratch is its depth. At 1 it is only a node of a listed simplex. From 2 its ball is
// listed, and each step further is one more ring of balls around it.

const PICK: u32 = 0;
const WIDEN: u32 = 1;
const COUNT_VERTICES: u32 = 2;
const LIST_VERTICES: u32 = 3;
const COUNT_SIMPLICES: u32 = 4;
const LIST_SIMPLICES: u32 = 5;

// What `work` asks for, besides the exceptions.
const WANTS_PERIODIC: u32 = 0x1;
const WANTS_OBLIQUE: u32 = 0x2;
const WANTS_BOUNDARY: u32 = 0x4;
/** The corners of the oblique facets that have an edge above `splitAbove`. */
const WANTS_LONG_WALLS: u32 = 0x8;

const WHOLE_BALL: u32 = 2;

fn hasLongEdge(nodes: Nodes) -> bool {
  var longest = 0.0;
  for (var k = 0; k < sizeOf(nodes); k++) {
    let a = nodeAt(nodes, k);
    let b = nodeAt(nodes, (k + 1) % sizeOf(nodes));
    let edge = offsetBetween(positionOf(a), positionOf(b));
    longest = max(longest, meanLength(length(factorOf(a) * edge), length(factorOf(b) * edge)));
  }
  return longest > settings.splitAbove;
}

fn isWantedWall(ball: Ball) -> bool {
  var isWanted = (settings.work & WANTS_BOUNDARY) != 0;
  for (var i = 0u; i < ball.size && !isWanted && (settings.work & (WANTS_OBLIQUE | WANTS_LONG_WALLS)) != 0; i++) {
    let member = pool[ball.start + i];
    isWanted = isOblique(i32(member)) && ((settings.work & WANTS_OBLIQUE) != 0 || hasLongEdge(nodesOf(member)));
  }
  return isWanted;
}

/** `count` is the depth for the boundary, and `turn` that for a truncated vertex. */
fn depthOf(vertex: i32) -> u32 {
  let ball = ballOf(vertex);
  let flags = select(0, flagsOf(vertex), ball.size > 0);
  let wanted = (DECLINED * ALL_WORK) | IS_UNPOLISHED | select(0, IS_PERIODIC, (settings.work & WANTS_PERIODIC) != 0);
  var depth = select(0, WHOLE_BALL, (flags & wanted) != 0);
  // Its cavity may have to grow.
  depth = max(depth, select(0, WHOLE_BALL + 1, (flags & (DECLINED * SPLIT)) != 0));
  depth = max(depth, select(0, settings.turn, (flags & IS_TRUNCATED) != 0));
  if (ball.size > 0 && (IS_SURFACE || ball.freedom < WIDTH - 1)) {
    depth = max(depth, select(0, settings.count, isWantedWall(ball)));
  }
  return depth;
}

fn isListedVertex(vertex: i32) -> bool {
  return scratchOf(vertex) > 0 || (hasFlag(vertex, IS_UNSAMPLED) && ballOf(vertex).size > 0);
}

fn isListedSimplex(simplex: u32) -> bool {
  let nodes = nodesOf(simplex);
  var deepest = 0u;
  for (var k = 0; k < sizeOf(nodes); k++) {
    deepest = max(deepest, scratchOf(nodeAt(nodes, k)));
  }
  return deepest >= WHOLE_BALL;
}

@compute @workgroup_size(GROUP_SIZE)
fn excerpt(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let vertex = i32(item);
  if (settings.phase == PICK) {
    setScratch(vertex, depthOf(vertex));
  } else if (settings.phase == WIDEN) {
    let ball = ballOf(vertex);
    for (var i = 0u; i < ball.size && scratchOf(vertex) == settings.turn; i++) {
      let nodes = nodesOf(pool[ball.start + i]);
      for (var k = 0; k < sizeOf(nodes); k++) {
        atomicMax(&control.marks[nodeAt(nodes, k)].scratch, settings.turn - 1);
      }
    }
  } else {
    var isListed = false;
    if (settings.phase < COUNT_SIMPLICES) {
      isListed = isListedVertex(vertex);
    } else {
      isListed = isListedSimplex(item);
    }
    if (settings.phase == COUNT_VERTICES || settings.phase == COUNT_SIMPLICES) {
      lists[countAt(item, 0)] = u32(isListed);
    } else if (isListed && sumBefore(item, 0) < settings.count) {
      lists[settings.itemsAt + sumBefore(item, 0)] = item;
    }
  }
}
