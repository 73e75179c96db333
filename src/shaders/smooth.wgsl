// Moves the vertices of one colour. The twin of `cpu/smooth.ts` and `cpu/gradients.ts`.
// It works in the vertex's own metric, where the Hessian is well conditioned enough for f32.

const OVERSHOOT: f32 = 1.3;
const LONGEST_STEP: f32 = 0.4;
const SHORTEST_STEP: f32 = 0.005;
const TRIES: i32 = 2;
const POOR_AREA_PENALTY: f32 = 0.2;
/** Flags beside each vertex's displacement in the results. */
const IS_POOR: u32 = 1;
const IS_UNSURE: u32 = 2;

struct Model {
  hessian: Factor,
  gradient: Vector,
  energy: f32,
  worst: f32,
  isSwollen: bool,
}

var<private> model: Model;

fn costOf(distortion: f32) -> f32 {
  let excess = clamp(distortion - settings.poorDistortion, 0, 1e15);
  return distortion + settings.lift * excess * excess;
}

/** Its logarithm's gradient and stiffness are in the cell's metric, which `relative` leads into. */
fn addDistortion(distortion: f32, inCell: Vector, stiffnessInCell: f32, relative: Factor) {
  let gradient = inCell * relative;
  let excess = max(0, distortion - settings.poorDistortion);
  let slope = distortion * (1 + 2 * settings.lift * excess);
  let bend = slope + select(0, 2 * settings.lift * distortion * distortion, excess > 0);
  model.hessian += slope * stiffnessInCell * (transpose(relative) * relative) + outer(gradient, bend);
  model.gradient += slope * gradient;
  model.energy += costOf(distortion);
  model.worst = max(model.worst, distortion);
}

fn addEdge(factor: Factor, other: i32) {
  let edge = -offsetOf(other);
  let own = factor * edge;
  let l = meanLength(length(own), length(factorOf(other) * edge));
  let pull = own * l / dot(own, own);
  let s = (l - 1) * (l - 1) / l;
  let slope = 1 - 1 / (l * l);
  let stiffness = (1 + 8 * s) * 2 / (l * l * l) + 8 * slope * slope;
  model.hessian += outer(pull, settings.lengthPenaltyWeight * stiffness);
  model.gradient += settings.lengthPenaltyWeight * (1 + 8 * s) * slope * pull;
  model.energy += settings.lengthPenaltyWeight * lengthPenalty(l);
}

fn isBetter(vertex: i32, ball: Ball, neighbours: VertexSet, trial: Corner, factor: Factor) -> bool {
  let cap = max(model.worst, settings.harmlessDistortion);
  var energy = 0.0;
  for (var i = 0u; i < ball.size && energy < model.energy; i++) {
    let member = pool[ball.start + i];
    let old = simplexOf(nodesOf(member));
    let moved = substituted(old, vertex, trial);
    let isCell = sizeOf(old.nodes) == WIDTH;
    if (IS_SURFACE || !isCell) {
      let patchId = states[member].patchId;
      energy += select(INVALID, 0, isAcceptable(alignmentOf(moved, patchId), alignmentOf(old, patchId)));
      energy += settings.areaPenaltyWeight * areaPenaltyOfSimplex(moved, patchId);
    }
    if (isCell) {
      energy += costOf(checked(distortionOf(moved), cap));
    }
  }
  for (var left = neighbours; firstOf(left) != NONE && energy < model.energy; left = rest(left)) {
    energy += settings.lengthPenaltyWeight * lengthPenalty(lengthTo(trial.offset, factor, firstOf(left)));
  }
  return energy < model.energy;
}

/** Returns the displacement. */
fn relax(vertex: i32) -> Vector {
  let ball = ballOf(vertex);
  let factor = factorOf(vertex);
  let toModel = inverted(factor);
  let centre = Corner(vertex, Vector(), vertices[vertex].density);
  var neighbours = NO_VERTICES;
  var carrier = NONE;
  for (var i = 0u; i < ball.size; i++) {
    let member = pool[ball.start + i];
    let nodes = nodesOf(member);
    neighbours = setWith(neighbours, nodes, vertex, NONE);
    let size = sizeOf(nodes);
    if (size == WIDTH) {
      addCell(centre, nodes, toModel);
    }
    addBoundary(member, nodes, vertex, toModel);
    if (size == ball.freedom + 1 && (IS_SURFACE || size < WIDTH)) {
      carrier = i32(member);
    }
  }
  isUnsure = model.worst >= INVALID || lastOf(neighbours) != NONE;
  if (ball.freedom == 0 || isUnsure) {
    return Vector();
  }
  for (var left = neighbours; firstOf(left) != NONE; left = rest(left)) {
    addEdge(factor, firstOf(left));
  }

  let step = solveStep(vertex, carrier, factor, toModel);
  let stepLength = length(factor * step);
  var scale = min(OVERSHOOT, LONGEST_STEP / stepLength);
  for (var attempt = 0; attempt < TRIES && stepLength > SHORTEST_STEP; attempt++) {
    var trial = Corner(vertex, scale * step, centre.density);
    scale *= 0.3;
    if (!snap(&trial, carrier)) {
      continue;
    }
    if (isBetter(vertex, ball, neighbours, trial, factor)) {
      isUnsure = false;
      return trial.offset;
    }
  }
  return Vector();
}

/** Each vertex's result is its displacement so far in the stage, and its flags. */
@compute @workgroup_size(GROUP_SIZE)
fn smoothen(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  let place = settings.first + id.x;
  let vertex = i32(inbox[place]);
  origin = positionOf(vertex);
  let displacement = relax(vertex);
  let position = shifted(origin, displacement);
  vertices[vertex].high = position.high;
  if (IS_WIDE) {
    vertices[vertex].low = position.low;
  }
  let at = settings.resultsAt + (AXES + 1) * place;
  for (var k = 0u; k < AXES; k++) {
    let before = select(0, bitcast<f32>(lists[at + k]), settings.epoch > 0);
    lists[at + k] = bitcast<u32>(before + displacement[k]);
  }
  lists[at + AXES] = select(0, IS_POOR, model.isSwollen || model.worst > settings.poorDistortion) | select(0, IS_UNSURE, isUnsure);
}
