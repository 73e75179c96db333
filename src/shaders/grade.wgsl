// Spreads fine sizes over the mesh, a ring at a time. The twin of `metric/grading/grader.ts`.
//
// A vertex's scratch is the last sweep that changed it. A sweep lists the neighbours of those.

const START_GRADING: u32 = 0;
const OFFER: u32 = 1;
const ADOPT: u32 = 2;
const INHERIT: u32 = 3;
/** Makes what the host has sent principal axes. */
const TAKE_AXES: u32 = 4;

/** A change of size under about 2 percent is not passed on. */
const NOTICEABLE: f32 = 1.02;

/** Whether an ellipsoid lies within a noticeably larger copy of another, by Cholesky's test. */
fn fitsInside(axes: mat4x4f, other: mat4x4f) -> bool {
  let seen = unpadded(inverseOf(other)) * unpadded(axes);
  var margin = NOTICEABLE * NOTICEABLE * unpadded(IDENTITY) - seen * transpose(seen);
  var fits = true;
  for (var j = 0u; j < N; j++) {
    fits &= margin[j][j] > 0;
    for (var k = j + 1; k < N; k++) {
      margin[k] -= margin[j] * (margin[k][j] / margin[j][j]);
    }
  }
  return fits;
}

fn grownTo(vertex: i32, source: i32) -> mat4x4f {
  let gap = length(offsetBetween(positionOf(source), positionOf(vertex)));
  return grown(axesAt(gradedAt(source)), settings.growth * gap);
}

fn ownAxes(vertex: i32) -> mat4x4f {
  return bounded(axesAt(givenAt(vertex)));
}

/** What other parts have passed on is known only at the vertices shared with them. */
fn start(vertex: i32) {
  let isKept = hasFlag(vertex, IS_GRADED) && hasFlag(vertex, IS_SOURCE | IS_SHARED);
  let isGraded = ballOf(vertex).size > 0 && (isKept || settings.gradesAll != 0);
  if (!isKept) {
    putAxes(gradedAt(vertex), ownAxes(vertex));
  } else if (settings.gradesAll != 0 && !hasFlag(vertex, IS_SOURCE)) {
    putAxes(gradedAt(vertex), fittedInside(ownAxes(vertex), axesAt(gradedAt(vertex)), NOTICEABLE));
  }
  drop(vertex, IS_SOURCE | select(IS_GRADED, 0, isGraded));
  raise(vertex, select(0, IS_GRADED, isGraded));
  setScratch(vertex, u32(isGraded));
  if (isGraded) {
    enlistAround(ballOf(vertex));
  }
}

fn enlistAround(ball: Ball) {
  for (var i = 0u; i < ball.size; i++) {
    let nodes = nodesOf(pool[ball.start + i]);
    for (var k = 0; k < sizeOf(nodes); k++) {
      enlist(nodeAt(nodes, k), settings.otherAt, 0);
    }
  }
}

/** The neighbours that the last sweep changed. If there are more than a set holds, the others matter little. */
fn changedAround(vertex: i32, ball: Ball) -> VertexSet {
  var sources = NO_VERTICES;
  for (var i = 0u; i < ball.size; i++) {
    var nodes = nodesOf(pool[ball.start + i]);
    for (var k = 0; k < WIDTH; k++) {
      let node = nodeAt(nodes, k);
      nodes = withNode(nodes, k, select(NONE, node, node == vertex || scratchOf(max(node, 0)) == settings.turn));
    }
    sources = setWith(sources, nodes, vertex, NONE);
  }
  return sources;
}

/** Leaves in the lists whether the vertex has changed, and its axes. */
fn offer(vertex: i32, at: u32) {
  let ball = ballOf(vertex);
  let own = ownAxes(vertex);
  var axes = axesAt(gradedAt(vertex));
  var isGraded = hasFlag(vertex, IS_GRADED);
  var hasChanged = false;
  var sources = changedAround(vertex, ball);
  while (firstOf(sources) != NONE) {
    // The costly intersection is apart from the search, so that the threads of a group make it together.
    var offered = axes;
    var isCrossing = false;
    for (; !isCrossing && firstOf(sources) != NONE; sources = rest(sources)) {
      offered = grownTo(vertex, firstOf(sources));
      if ((settings.gradesAll != 0 || !fitsInside(own, offered)) && !(isGraded && fitsInside(axes, offered))) {
        isCrossing = isGraded && !fitsInside(offered, axes);
        if (!isCrossing) {
          axes = offered;
        }
        isGraded = true;
        hasChanged = true;
      }
    }
    if (isCrossing) {
      axes = fittedInside(axes, offered, 1);
    }
  }
  lists[at] = u32(hasChanged);
  for (var k = 0u; k < N * N && hasChanged; k++) {
    lists[at + 1 + k] = bitcast<u32>(axes[k / N][k % N]);
  }
  drop(vertex, IS_LISTED);
}

fn adopt(vertex: i32, at: u32) {
  if (lists[at] == 0) {
    return;
  }
  for (var k = 0u; k < N * N; k++) {
    extras[gradedAt(vertex) + k] = lists[at + 1 + k];
  }
  raise(vertex, IS_GRADED);
  setScratch(vertex, settings.turn + 1);
  enlistAround(ballOf(vertex));
}

/** Gives a new vertex what the ends of its edge have. */
fn inherit(vertex: i32) {
  let a = i32(extras[extraAt(vertex, PARENTS)]);
  let b = i32(extras[extraAt(vertex, PARENTS + 1)]);
  let areGraded = vec2(hasFlag(a, IS_GRADED), hasFlag(b, IS_GRADED));
  if (all(areGraded)) {
    putAxes(gradedAt(vertex), exponentialOf(0.5 * (logarithmOf(axesAt(gradedAt(a))) + logarithmOf(axesAt(gradedAt(b))))));
  } else if (any(areGraded)) {
    putAxes(gradedAt(vertex), grownTo(vertex, select(b, a, areGraded.x)));
  }
  raise(vertex, select(0, IS_GRADED, any(areGraded)));
  drop(vertex, IS_NEW);
}

@compute @workgroup_size(GROUP_SIZE)
fn grade(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let at = settings.proposalsAt + (1 + N * N) * item;
  switch (settings.phase) {
    case START_GRADING: {
      start(i32(item));
    }
    case OFFER: {
      offer(i32(lists[settings.itemsAt + item]), at);
    }
    case ADOPT: {
      adopt(i32(lists[settings.itemsAt + item]), at);
    }
    case INHERIT: {
      if (hasFlag(i32(item), IS_NEW)) {
        inherit(i32(item));
      }
    }
    default: {
      for (var which = 0u; which < 1 + u32(hasFlag(i32(item), IS_GRADED)); which++) {
        let held = givenAt(i32(item)) + which * N * N;
        putAxes(held, principal(axesAt(held)));
      }
    }
  }
}
