// Closest points on the patches. The twin of `kernel/project/projector.ts`, whose comments apply.

const NEWTON_STEPS: i32 = 6;
const SETTLED: f32 = 1e-4;
const PATIENCE: i32 = 4;
/** The host goes on from wherever a walk is cut short. */
const LONGEST_WALK: i32 = 256;

struct Step {
  /** Held inside the patch. */
  uv: vec2f,
  /** Of the unconstrained closest point, which tell where to go on. */
  weights: vec3f,
}

struct Foot {
  patchId: i32,
  step: Step,
  /** From the foot to the point that was projected. */
  gap: vec3f,
}

fn weightsOf(uv: vec2f) -> vec3f {
  return vec3(1 - uv.x - uv.y, uv);
}

fn nearestOnSide(form: mat2x2f, goal: vec2f, start: vec2f, along: vec2f) -> vec3f {
  let pull = form * along;
  let uv = start + along * saturate(dot(goal - start, pull) / dot(along, pull));
  return vec3(uv, dot(uv - goal, form * (uv - goal)));
}

/** A Newton step from `uv`; with second derivatives of zero, the step to a flat patch's foot. */
fn stepToward(jet: Jet, gap: vec3f, uv: vec2f, isTriangle: bool) -> Step {
  let scale = 1 / max(largest(jet.du), 1e-30);
  let du = scale * jet.du;
  let dv = scale * jet.dv;
  let pull = scale * vec2(dot(gap, du), dot(gap, dv));
  let flat = vec3(dot(du, du), dot(du, dv), dot(dv, dv));
  let bent = flat - (scale * gap) * mat3x3(scale * jet.duu, scale * jet.duv, scale * jet.dvv);
  if (!isTriangle) {
    let u = uv.x + pull.x / select(flat.x, bent.x, bent.x > 0.25 * flat.x);
    return Step(vec2(saturate(u), 0), vec3(1 - u, u, 0));
  }
  // From the cross product, since the form's own determinant cancels on a needle.
  let normal = cross(du, dv);
  let flatDeterminant = dot(normal, normal);
  let change = bent - flat;
  let bentDeterminant = flatDeterminant + flat.x * change.z + bent.z * change.x - (flat.y + bent.y) * change.y;
  let isDefinite = bent.x > 0 && bentDeterminant > 0.1 * flatDeterminant;
  let form = select(flat, bent, isDefinite);
  let determinant = max(select(flatDeterminant, bentDeterminant, isDefinite), 1e-30);
  let flatStep = scale * vec2(dot(cross(dv, normal), gap), dot(cross(normal, du), gap));
  let bentStep = vec2(change.z * pull.x - change.y * pull.y, change.x * pull.y - change.y * pull.x);
  let goal = uv + (flatStep + select(vec2f(), bentStep, isDefinite)) / determinant;
  let weights = weightsOf(goal);
  if (all(weights >= vec3f())) {
    return Step(goal, weights);
  }
  let matrix = mat2x2(form.xy, form.yz);
  var best = vec3(uv, 1e37);
  for (var side = 0; side < 3; side++) {
    let start = vec2(f32(side == 0), 0);
    let nearest = nearestOnSide(matrix, goal, start, vec2(f32(side - 1), f32(side != 2)));
    best = select(best, nearest, weights[side] < 0 && nearest.z < best.z);
  }
  return Step(best.xy, weights);
}

fn guess(patchId: i32, point: Position) -> Step {
  let flat = Jet(vec3f(), patches[patchId].offsets[0], patches[patchId].offsets[1], vec3f(), vec3f(), vec3f());
  return stepToward(flat, offsetBetween(anchorOf(patchId), point), vec2f(), patches[patchId].isTriangle != 0);
}

fn closestOn(patchId: i32, point: Position) -> Foot {
  let net = patches[patchId].offsets;
  let isTriangle = patches[patchId].isTriangle != 0;
  let offset = offsetBetween(anchorOf(patchId), point);
  var jet = Jet(vec3f(), net[0], net[1], vec3f(), vec3f(), vec3f());
  var foot = Foot(patchId, Step(), offset);
  for (var i = 0; i <= NEWTON_STEPS; i++) {
    let before = foot.step.uv;
    foot.step = stepToward(jet, foot.gap, before, isTriangle);
    jet = evaluate(net, foot.step.uv.x, foot.step.uv.y);
    foot.gap = offset - jet.point;
    if (i > 0 && distance(before, foot.step.uv) < SETTLED) {
      break;
    }
  }
  return foot;
}

/** The neighbour toward the most negative weight that is not among the last few patches. */
fn exitFrom(patchId: i32, weights: vec3f, recent: vec4i) -> i32 {
  let neighbours = patches[patchId].neighbours;
  var exit = -1;
  var lowest = -1e-6;
  for (var k = 0; k < 3; k++) {
    if (weights[k] < lowest && neighbours[k] >= 0 && all(recent != vec4(neighbours[k]))) {
      lowest = weights[k];
      exit = neighbours[k];
    }
  }
  return exit;
}

/** The foot on the patches' straight triangles and chords; it has no gap. */
fn approach(point: Position, start: i32) -> Foot {
  var foot = Foot();
  var recent = vec4(start);
  for (var i = 0; i < LONGEST_WALK && recent.x >= 0; i++) {
    foot = Foot(recent.x, guess(recent.x, point), vec3f());
    recent = vec4(exitFrom(recent.x, foot.step.weights, recent), recent.xyz);
  }
  return foot;
}

fn walk(point: Position, start: i32) -> Foot {
  var recent = vec4(approach(point, start).patchId);
  var best = Foot(recent.x, Step(), vec3(1e15));
  var misses = 0;
  for (var i = 0; i < LONGEST_WALK && recent.x >= 0 && misses < PATIENCE; i++) {
    let foot = closestOn(recent.x, point);
    misses++;
    if (dot(foot.gap, foot.gap) < dot(best.gap, best.gap)) {
      best = foot;
      misses = 0;
    }
    recent = vec4(exitFrom(recent.x, foot.step.weights, recent), recent.xyz);
  }
  return best;
}

fn isBeyond(foot: Foot) -> bool {
  return any((foot.step.weights < vec3(-1e-4)) & (patches[foot.patchId].neighbours < vec3(0)));
}
