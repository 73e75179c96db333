// Moves the vertices of one colour. The twin of `cpu/simd/smooth.ts`.
// It works in the vertex's own metric, where the Hessian is well conditioned enough for f32.

const OVERSHOOT: f32 = 1.3;
const LONGEST_STEP: f32 = 0.4;
const SHORTEST_STEP: f32 = 0.005;
const TRIES: i32 = 2;
const POOR_AREA_PENALTY: f32 = 0.2;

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

fn isBetter(vertex: i32, ball: Ball, neighbours: Neighbours, trial: Corner, factor: Factor) -> bool {
  let cap = max(model.worst, settings.harmlessDistortion);
  var energy = 0.0;
  for (var i = 0u; i < ball.size && energy < model.energy; i++) {
    let member = pool[ball.start + i];
    let old = simplexOf(nodesOf(member));
    let moved = substituted(old, vertex, trial);
    let isCell = sizeOf(old.nodes) == WIDTH;
    if (IS_SURFACE || !isCell) {
      let patchId = patchOf(member);
      energy += select(INVALID, 0, isAcceptable(alignmentOf(moved, patchId), alignmentOf(old, patchId)));
      energy += settings.areaPenaltyWeight * areaPenaltyOfSimplex(moved, patchId);
      energy += select(0, INVALID, strays(moved, old, patchId));
    }
    if (isCell) {
      energy += costOf(checked(distortionOf(moved), cap));
    }
  }
  for (var cursor = neighbours; energy < model.energy;) {
    let other = nextNeighbour(&cursor, vertex, ball);
    if (other == NONE) {
      break;
    }
    energy += settings.lengthPenaltyWeight * lengthPenalty(lengthTo(trial.offset, factor, other));
  }
  return energy < model.energy;
}

struct Move {
  offset: Vector,
  carrier: i32,
  ends: VertexSet,
}

fn relax(vertex: i32, ball: Ball) -> Move {
  let factor = factorOf(vertex);
  let toModel = inverted(factor);
  let centre = Corner(vertex, Vector(), vertices[vertex].density);
  var ends = NO_VERTICES;
  var carrier = NONE;
  for (var i = 0u; i < ball.size; i++) {
    let member = pool[ball.start + i];
    let nodes = nodesOf(member);
    ends = setWith(ends, nodes, vertex, NONE);
    let size = sizeOf(nodes);
    if (size == WIDTH) {
      addCell(centre, nodes, toModel);
    }
    addBoundary(member, nodes, vertex, toModel);
    if (size == ball.freedom + 1 && (IS_SURFACE || size < WIDTH)) {
      carrier = i32(member);
    }
  }
  isUnsure = model.worst >= INVALID;
  if (ball.freedom == 0 || isUnsure) {
    return Move();
  }
  let neighbours = neighboursIn(ends);
  for (var cursor = neighbours;;) {
    let other = nextNeighbour(&cursor, vertex, ball);
    if (other == NONE) {
      break;
    }
    addEdge(factor, other);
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
      return Move(trial.offset, carrier, ends);
    }
  }
  return Move();
}

@compute @workgroup_size(GROUP_SIZE)
fn smoothen(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  let vertex = i32(lists[settings.itemsAt + control.colourStarts[settings.range - COLOURS] + item]);
  var ball = ballOf(vertex);
  origin = positionOf(vertex);
  let made = relax(vertex, ball);
  ball.isPoor = model.isSwollen || model.worst > settings.poorDistortion;
  putBall(vertex, ball);
  if (all(made.offset == Vector())) {
    raise(vertex, select(0, DECLINED * SMOOTH, isUnsure));
    return;
  }
  putPosition(vertex, shifted(origin, made.offset));
  addTo(DONE + firstTrailingBit(SMOOTH), 1);
  let isFar = length(factorOf(vertex) * made.offset) > settings.restingMove;
  let polish = select(0, IS_UNPOLISHED, isOblique(made.carrier));
  raise(vertex, IS_MOVED | (settings.isVarying * IS_UNSAMPLED) | polish | select(0, ALL_WORK, isFar));
  if (isFar && lastOf(made.ends) != NONE) {
    raiseAround(ball, ALL_WORK);
  }
  for (var ends = made.ends; isFar && firstOf(ends) != NONE; ends = rest(ends)) {
    raise(firstOf(ends), ALL_WORK);
  }
}
