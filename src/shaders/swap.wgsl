// Scores the swap of each marked edge. The twin of `cpu/swap.ts`.

/** The vertices of a ring that may be joined to: on a boundary, the two on the edge's own face. */
fn admitted(shell: Cavity, ring: VertexSet) -> VertexSet {
  if (shell.carrierSize == WIDTH) {
    return ring;
  }
  var found = NO_VERTICES;
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    let nodes = simplices[nextMember(shell, &cursor)];
    if (sizeOf(nodes) == shell.carrierSize) {
      insertOthers(&found, nodes, shell.a, shell.b);
    }
  }
  return found;
}

fn mostCentral(shell: Cavity, ring: VertexSet, choices: VertexSet) -> i32 {
  var sum = vec4f();
  for (var left = ring; left.a.x != NONE; left = rest(left)) {
    sum += vec4(offsetOf(left.a.x), 1);
  }
  let factor = factorOf(shell.a);
  var nearest = INVALID;
  var best = NONE;
  for (var left = choices; left.a.x != NONE; left = rest(left)) {
    let gap = length(factor * (offsetOf(left.a.x) - sum.xyz / sum.w));
    best = select(best, left.a.x, gap < nearest);
    nearest = min(nearest, gap);
  }
  return best;
}

fn strainOfNewEdges(shell: Cavity, ring: VertexSet, point: Corner) -> f32 {
  var knownA = vec4(false);
  var knownB = vec4(false);
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    let held = simplices[nextMember(shell, &cursor)];
    let nodes = select(vec4(TRIAL), held, holds(held, point.vertex));
    knownA |= (ring.a == nodes) | (ring.a == nodes.yzwx) | (ring.a == nodes.zwxy) | (ring.a == nodes.wxyz);
    knownB |= (ring.b == nodes) | (ring.b == nodes.yzwx) | (ring.b == nodes.zwxy) | (ring.b == nodes.wxyz);
  }
  let isStrangerA = !knownA & (ring.a != vec4(NONE));
  let isStrangerB = !knownB & (ring.b != vec4(NONE));
  let bits = vec4u(1, 2, 4, 8);
  var strangers = dot(vec4u(isStrangerA), bits) + 16 * dot(vec4u(isStrangerB), bits);
  let factor = factorOf(point.vertex);
  var sum = 0.0;
  for (; strangers != 0; strangers &= strangers - 1) {
    let bit = strangers & ~(strangers - 1);
    let other = dot(vec4i(bits == vec4(bit)), ring.a) + dot(vec4i(16 * bits == vec4(bit)), ring.b);
    sum += strain(lengthTo(point.offset, factor, other));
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
  if (id.x >= edgeCount()) {
    return;
  }
  let edge = markedEdge(id.x);
  let shell = shellOf(edge);
  let ring = verticesOf(shell, shell.b);
  // The eighth place is taken in a shell that is too wide.
  if (shell.carrierSize == 2 || ring.b.w != NONE) {
    return;
  }
  var choices = admitted(shell, ring);
  if (!(shell.ball.isPoor && ballOf(shell.b).isPoor && ring.a.w != NONE)) {
    let only = mostCentral(shell, ring, choices);
    choices = NO_VERTICES;
    choices.a.x = only;
  }

  let released = strain(lengthTo(vec3f(), factorOf(shell.a), shell.b));
  var most = settings.leastGain;
  if (WIDTH == 3 && ring.a.y != NONE) {
    let excess = excessOf(shell.a) + excessOf(shell.b) - excessOf(ring.a.x) - excessOf(ring.a.y);
    most -= settings.valenceWeight * (2 * excess - 4);
  }
  var best = NONE;
  for (; choices.a.x != NONE; choices = rest(choices)) {
    let point = cornerOf(choices.a.x);
    let outcome = tallyJoining(shell, point, settings.harmlessDistortion);
    if (outcome.after.worst >= max(outcome.before.worst, settings.harmlessDistortion)) {
      continue;
    }
    let gain = outcome.before.sum - outcome.after.sum
      - settings.usualDistortion * (outcome.before.count - outcome.after.count)
      - settings.swellingWeight * outcome.swelling
      + settings.strainWeight * (released - strainOfNewEdges(shell, ring, point));
    best = select(best, point.vertex, gain > most);
    most = max(most, gain);
  }
  if (isUnsure) {
    defer(edge);
  } else if (best != NONE) {
    propose(shell, best, edge.rank);
  }
}
