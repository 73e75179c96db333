// What keeps a curved boundary on its geometry. `boundary-4.wgsl` has the names that others use.

fn isCurved(patchId: i32) -> bool {
  return HAS_CURVES && patchId != NONE && patches[max(patchId, 0)].isCurved != 0;
}

fn isOnCurved(carrier: i32) -> bool {
  return HAS_CURVES && carrier != NONE && isCurved(patchOf(u32(max(carrier, 0))));
}

/** Puts a trial on its carrier's curve or face. Returns false if it is beyond that. */
fn snap(trial: ptr<function, Corner>, carrier: i32) -> bool {
  if (!isOnCurved(carrier)) {
    return true;
  }
  let foot = walk(shifted(origin, (*trial).offset), patchOf(u32(carrier)));
  (*trial).offset -= foot.gap;
  return !isBeyond(foot);
}

fn middleOf(s: Simplex) -> Position {
  let weights = vec4f(s.nodes != vec4(NONE));
  return shifted(origin, vec3(dot(s.x, weights), dot(s.y, weights), dot(s.z, weights)) / dot(weights, weights));
}

/** Whether it is an edge that has grown, and is too far from its curve. The twin of `cpu/chords.ts`. */
fn strays(s: Simplex, old: Simplex, patchId: i32) -> bool {
  if (!HAS_CURVES || s.nodes.z != NONE || settings.mostSag == 0 || !isCurved(patchId)) {
    return false;
  }
  let span = length(spokesOf(s)[0]);
  if (span <= length(spokesOf(old)[0]) || span < patches[patchId].shortestHeld) {
    return false;
  }
  return length(walk(middleOf(s), patchId).gap) > settings.mostSag * span;
}

/** Whether a simplex at the point, but outside the cavity, has a face that joining would make again. */
fn wouldRepeat(cavity: Cavity, holders: Members, point: i32, outer: Nodes) -> bool {
  for (var cursor = cursorOf(cavity); isLeft(cursor);) {
    let nodes = nodesOf(nextMember(cavity, &cursor));
    let isCommon = among(nodes, outer) & (nodes != NO_NODES);
    var isNew = any(isCommon) && sizeOf(nodes) == sizeOf(outer) && !holds(nodes, point);
    for (var left = holders; isNew && isLeft(left);) {
      let holder = nodesOf(pool[cavity.ball.start + takePlace(&left, false)]);
      isNew = sizeOf(holder) != sizeOf(nodes) || any(isCommon & !among(nodes, holder));
    }
    if (isNew) {
      return true;
    }
  }
  return false;
}

/** Whether joining would pinch the boundary, as in `cpu/cavity.ts`, or take an edge from its curve. */
fn wouldDeform(cavity: Cavity, point: i32) -> bool {
  // Where a solid has only flat faces a cavity is refilled exactly.
  if (!IS_SURFACE && !HAS_CURVES) {
    return false;
  }
  let around = ballOf(point);
  if (max(around.size, cavity.ball.size) > MOST_MEMBERS) {
    isUnsure = true;
    return true;
  }
  origin = positionOf(cavity.a);
  var holders = Members();
  for (var i = 0u; i < cavity.ball.size; i++) {
    let member = pool[cavity.ball.start + i];
    let nodes = nodesOf(member);
    let isMember = cavity.b == NONE || holds(nodes, cavity.b);
    holders = withMember(holders, i, isMember && holds(nodes, point));
    if (isMember && nodes.z == NONE && !holds(nodes, point)) {
      if (strays(substituted(simplexOf(nodes), cavity.a, cornerOf(point)), Simplex(), patchOf(member))) {
        return true;
      }
    }
  }
  for (var i = 0u; i < around.size; i++) {
    let outer = nodesOf(pool[around.start + i]);
    let isMember = holds(outer, cavity.a) && (cavity.b == NONE || holds(outer, cavity.b));
    if (!isMember && wouldRepeat(cavity, holders, point, outer)) {
      return true;
    }
  }
  return false;
}
