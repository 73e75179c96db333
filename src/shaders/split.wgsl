// Scores the split of each marked edge. The twin of `cpu/simd/split.ts`.

const HALVING: f32 = 2;
const FORCED_ABOVE: f32 = 3;
/** A cell that a curved split leaves flatter than this needs its cavity grown, which the host does. */
const GROW_PAST: f32 = 200;

/** Whether the split would make no edge that is too short, and its shell may change. */
fn hasRoom(shell: Cavity, point: Corner, edgeLength: f32) -> bool {
  var ring = NO_VERTICES;
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    ring = setWith(ring, nodesOf(nextMember(shell, &cursor)), shell.a, NONE);
  }
  let isWide = lastOf(ring) != NONE;
  var shortest = INVALID;
  var width = -1;
  for (; firstOf(ring) != NONE; ring = rest(ring)) {
    shortest = min(shortest, select(lengthTo(point.offset, trialFactor, firstOf(ring)), INVALID, firstOf(ring) == shell.b));
    width++;
  }
  let isForced = edgeLength > FORCED_ABOVE;
  let isFit = width > 0 && (isForced || shortest >= settings.shortestAfterSplit) && !isFrozen(shell, width);
  isUnsure |= isFit && isWide && (!isForced || hasFlag(shell.a, IS_SHARED));
  return isFit;
}

@compute @workgroup_size(GROUP_SIZE)
fn split(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let edge = markedEdge(item);
  let shell = shellOf(edge);
  let span = offsetOf(shell.b);
  let here = factorOf(shell.a);
  let there = factorOf(shell.b);
  let lengths = vec2(length(here * span), length(there * span));
  let t = 1 / (1 + sqrt(lengths.x / lengths.y));
  trialFactor = t * here + (1 - t) * there;
  var point = Corner(TRIAL, t * span, densityOf(trialFactor));

  var isFit = hasRoom(shell, point, meanLength(lengths.x, lengths.y));
  // It is scored on its chord. On a curved boundary it must then be valid on the geometry too.
  for (var isSnapped = false; isFit; isSnapped = true) {
    let outcome = tallyJoining(shell, point, settings.tolerableDistortion);
    if (isSnapped) {
      isUnsure |= outcome.after.worst >= min(INVALID, max(GROW_PAST, 4 * outcome.before.worst));
      break;
    }
    isFit = isTolerable(outcome, HALVING);
    if (!isFit || !isOnCurved(shell.carrier)) {
      break;
    }
    let isOnFace = snap(&point, shell.carrier);
    isUnsure |= !isOnFace || distance(point.offset, t * span) > 0.5 * length(span);
  }

  let at = proposalAt(item);
  lists[at + SHARE] = bitcast<u32>(t);
  lists[at + CARRIER] = u32(shell.carrier);
  for (var k = 0u; k < AXES; k++) {
    lists[at + OFFSET + k] = bitcast<u32>(point.offset[k]);
  }
  conclude(item, edge, shell, TRIAL, isFit);
}
