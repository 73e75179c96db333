// Scores the collapse of each marked edge. The twin of `cpu/collapse.ts`.

const MOST_ADDED_AREA_PENALTY: f32 = 0.3;
const FORCED_BELOW: f32 = 0.5;

fn ballCavity(vertex: i32) -> Cavity {
  let ball = ballOf(vertex);
  return Cavity(vertex, NONE, ball, Members(), ball.freedom + 1);
}

fn scoreCollapse(cavity: Cavity, onto: i32) -> f32 {
  if (cavity.ball.freedom == 0 || cavity.ball.freedom < ballOf(onto).freedom || ballOf(onto).size == 0) {
    return INVALID;
  }
  var isAdmitted = false;
  var others = NO_VERTICES;
  for (var cursor = cursorOf(cavity); isLeft(cursor);) {
    let nodes = nodesOf(nextMember(cavity, &cursor));
    isAdmitted |= holds(nodes, onto) && sizeOf(nodes) == cavity.carrierSize;
    others = setWith(others, nodes, cavity.a, NONE);
  }

  isUnsure |= isAdmitted && lastOf(others) != NONE;
  origin = positionOf(cavity.a);
  let point = cornerOf(onto);
  let factor = factorOf(onto);
  for (; isAdmitted && firstOf(others) != NONE; others = rest(others)) {
    let edgeLength = lengthTo(point.offset, factor, firstOf(others));
    if (edgeLength > settings.longestAfterCollapse) {
      isAdmitted = edgeLength <= lengthTo(Vector(), factorOf(cavity.a), firstOf(others));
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
  if (id.x >= edgeCount()) {
    return;
  }
  let edge = markedEdge(id.x);
  var ends = vec2(edge.a, edge.b);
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
  if (best.x != NONE && !isUnsure) {
    propose(ballCavity(best.x), best.y, edge.rank);
  } else if (isUnsure) {
    defer(edge);
  }
}
