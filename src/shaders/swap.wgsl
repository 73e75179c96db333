// Scores the swap of each marked edge. The twin of `cpu/simd/swap.ts`.

/** The vertices of a ring that may be joined to: on a boundary, those on the edge's own face. */
fn admitted(shell: Cavity, ring: Run) -> Run {
  if (shell.carrierSize == WIDTH) {
    return ring;
  }
  var found = NO_RUN;
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    let nodes = nodesOf(nextMember(shell, &cursor));
    if (sizeOf(nodes) == shell.carrierSize) {
      found = ringWith(found, nodes, shell.a, shell.b);
    }
  }
  return found;
}

/** The two choices that are nearest to the ring's middle, the nearer first. */
fn mostCentral(shell: Cavity, ring: Run, choices: Run) -> vec2i {
  var sum = Vector();
  for (var left = ring; left.a.x != NONE; left = shortened(left, NONE)) {
    sum += offsetOf(left.a.x);
  }
  let middle = sum / f32(countOneBits(placesTaken(ring)));
  let factor = factorOf(shell.a);
  var gaps = vec2(INVALID);
  var best = vec2(NONE);
  for (var left = choices; left.a.x != NONE; left = shortened(left, NONE)) {
    let gap = length(factor * (offsetOf(left.a.x) - middle));
    best = select(select(best, vec2(best.x, left.a.x), gap < gaps.y), vec2(left.a.x, best.x), gap < gaps.x);
    gaps = vec2(min(gaps.x, gap), clamp(gap, gaps.x, gaps.y));
  }
  return best;
}

fn lengthPenaltyOfNewEdges(shell: Cavity, ring: Run, point: Corner) -> f32 {
  var strangers = placesTaken(ring);
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    let nodes = nodesOf(nextMember(shell, &cursor));
    strangers &= ~select(0, placesOf(ring, nodes), holds(nodes, point.vertex));
  }
  let factor = factorOf(point.vertex);
  var sum = 0.0;
  for (; strangers != 0; strangers &= strangers - 1) {
    sum += lengthPenalty(lengthTo(point.offset, factor, vertexAt(ring, strangers & ~(strangers - 1))));
  }
  return sum;
}

fn excessOf(vertex: i32) -> f32 {
  let ball = ballOf(vertex);
  let regular = select(select(5.0, 8.0, ball.size > 6), 6, ball.freedom == 2);
  return select(0, f32(ball.size) - regular, ball.freedom > 0);
}

@compute @workgroup_size(GROUP_SIZE)
fn swap(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let edge = markedEdge(item);
  let shell = shellOf(edge);
  let ring = ringOf(shell);
  let width = i32(countOneBits(placesTaken(ring)));
  if (width == 0 || shell.carrierSize == 2 || width > i32(settings.widestShell) || isFrozen(shell, width)) {
    lists[proposalAt(item) + FATE] = REFUSED;
    return;
  }
  var choices = admitted(shell, ring);
  let isPoor = shell.ball.isPoor && ballOf(shell.b).isPoor && width > max(3, WIDTH - 1);
  if (!isPoor || settings.triesTwo != 0) {
    let central = mostCentral(shell, ring, choices);
    choices = NO_RUN;
    choices.a.x = central.x;
    choices.a.y = select(NONE, central.y, isPoor);
  }

  let released = lengthPenalty(lengthTo(Vector(), factorOf(shell.a), shell.b));
  var most = settings.leastGain;
  if (WIDTH == 3 && ring.a.y != NONE) {
    let excess = excessOf(shell.a) + excessOf(shell.b) - excessOf(ring.a.x) - excessOf(ring.a.y);
    most -= settings.valenceWeight * (2 * excess - 4);
  }
  var best = NONE;
  for (; choices.a.x != NONE; choices = shortened(choices, NONE)) {
    let point = cornerOf(choices.a.x);
    let outcome = tallyJoining(shell, point, settings.harmlessDistortion);
    if (outcome.after.worst >= max(outcome.before.worst, settings.harmlessDistortion)) {
      continue;
    }
    let gain = outcome.before.sum - outcome.after.sum
      - settings.usualDistortion * (outcome.before.count - outcome.after.count)
      - settings.areaPenaltyWeight * outcome.areaPenalty
      + settings.lengthPenaltyWeight * (released - lengthPenaltyOfNewEdges(shell, ring, point));
    best = select(best, point.vertex, gain > most);
    most = max(most, gain);
  }
  conclude(item, edge, shell, best, best != NONE && keepsBoundary(shell, best));
}
