// Scores the collapse of each marked edge. The twin of `cpu/simd/collapse.ts`.

const MOST_ADDED_AREA_PENALTY: f32 = 0.3;
const FORCED_BELOW: f32 = 0.5;

fn ballCavity(vertex: i32) -> Cavity {
  let ball = ballOf(vertex);
  return Cavity(vertex, NONE, ball, Members(), ball.freedom + 1, NONE);
}

fn scoreCollapse(cavity: Cavity, onto: i32) -> f32 {
  if (cavity.ball.freedom == 0 || cavity.ball.freedom < ballOf(onto).freedom || ballOf(onto).size == 0) {
    return INVALID;
  }
  if (cavity.ball.size > 2 * MOST_MEMBERS) {
    isUnsure = true;
    return INVALID;
  }
  var isAdmitted = false;
  var others = NO_VERTICES;
  for (var cursor = cursorOf(cavity); isLeft(cursor);) {
    let nodes = nodesOf(nextMember(cavity, &cursor));
    isAdmitted |= holds(nodes, onto) && sizeOf(nodes) == cavity.carrierSize;
    others = setWith(others, nodes, cavity.a, NONE);
  }

  origin = positionOf(cavity.a);
  let point = cornerOf(onto);
  let factor = factorOf(onto);
  for (var cursor = neighboursIn(others); isAdmitted;) {
    let other = nextNeighbour(&cursor, cavity.a, cavity.ball);
    if (other == NONE) {
      break;
    }
    let edgeLength = lengthTo(point.offset, factor, other);
    if (edgeLength > settings.longestAfterCollapse) {
      isAdmitted = edgeLength <= lengthTo(Vector(), factorOf(cavity.a), other);
    }
  }
  if (!isAdmitted) {
    return INVALID;
  }
  let outcome = tallyJoining(cavity, point, settings.tolerableDistortion);
  if (outcome.areaPenalty > MOST_ADDED_AREA_PENALTY && lengthTo(Vector(), factorOf(cavity.a), onto) >= FORCED_BELOW) {
    return INVALID;
  }
  return select(INVALID, outcome.after.sum / outcome.after.count, isTolerable(outcome, 1));
}

@compute @workgroup_size(GROUP_SIZE)
fn collapse(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let edge = markedEdge(item);
  var ends = edge;
  var best = vec2(NONE);
  var least = INVALID;
  for (var turn = 0; turn < 2 && (settings.isGreedy == 0 || best.x == NONE); turn++) {
    let score = scoreCollapse(ballCavity(ends.x), ends.y);
    if (score < least) {
      least = score;
      best = ends;
    }
    ends = ends.yx;
  }
  let cavity = ballCavity(max(best.x, 0));
  conclude(item, edge, cavity, best.y, best.x != NONE && keepsBoundary(cavity, best.y));
}
