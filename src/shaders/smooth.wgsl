// Moves the vertices of one colour. The twin of `cpu/smooth.ts` and `cpu/gradients.ts`.
// It works in the vertex's own metric, where the Hessian is well conditioned enough for f32.

const OVERSHOOT: f32 = 1.3;
const LONGEST_STEP: f32 = 0.4;
const SHORTEST_STEP: f32 = 0.005;
const TRIES: i32 = 2;
/** Flags beside each vertex's displacement in the results. */
const IS_POOR: u32 = 1;
const IS_UNSURE: u32 = 2;

struct Model {
  hessian: mat3x3f,
  gradient: vec3f,
  energy: f32,
  worst: f32,
}

var<private> model: Model;

fn outer(v: vec3f, weight: f32) -> mat3x3f {
  return mat3x3(weight * v.x * v, weight * v.y * v, weight * v.z * v);
}

fn costOf(distortion: f32) -> f32 {
  let excess = clamp(distortion - settings.poorDistortion, 0, 1e15);
  return distortion + settings.lift * excess * excess;
}

/** The cell's first corner is the vertex, at the origin. */
fn addCell(centre: Corner, others: vec3i, toModel: mat3x3f) {
  let b = cornerOf(others.x);
  let c = cornerOf(others.y);
  var d = Corner(NONE, vec3f(), -1);
  if (WIDTH == 4) {
    d = cornerOf(others.z);
  }
  let densities = vec4(centre.density, b.density, c.density, d.density);
  let f = finestFactor(Simplex(vec4(centre.vertex, others), vec4f(), vec4f(), vec4f(), densities));
  let u = f * mat3x3(b.offset, c.offset, d.offset);
  let squares = sumOfSquares(u);
  let jacobian = jacobianOf(u);
  let distortion = select(INVALID, regularJacobian(squares) / jacobian, jacobian > 0);
  let pull = f32(WIDTH - 1) / squares;
  var away = cross(u[1] - u[0], u[2] - u[0]) / jacobian;
  if (WIDTH == 3) {
    away = cross(u[1] - u[0], cross(u[0], u[1])) / (jacobian * jacobian);
  }
  let relative = f * toModel;
  let gradient = (away - pull * (u[0] + u[1] + u[2])) * relative;
  let excess = max(0, distortion - settings.poorDistortion);
  let slope = distortion * (1 + 2 * settings.lift * excess);
  let bend = slope + select(0, 2 * settings.lift * distortion * distortion, excess > 0);
  let stiffness = slope * pull * select(2, 3.3, WIDTH == 4);
  model.hessian += stiffness * (transpose(relative) * relative) + outer(gradient, bend);
  model.gradient += slope * gradient;
  model.energy += costOf(distortion);
  model.worst = max(model.worst, distortion);
}

fn addEdge(factor: mat3x3f, other: i32) {
  let edge = -offsetOf(other);
  let own = factor * edge;
  let l = meanLength(length(own), length(factorOf(other) * edge));
  let pull = own * l / dot(own, own);
  let s = (l - 1) * (l - 1) / l;
  let slope = 1 - 1 / (l * l);
  let stiffness = (1 + 8 * s) * 2 / (l * l * l) + 8 * slope * slope;
  model.hessian += outer(pull, settings.strainWeight * stiffness);
  model.gradient += settings.strainWeight * (1 + 8 * s) * slope * pull;
  model.energy += settings.strainWeight * strain(l);
}

fn addSwelling(nodes: vec4i, vertex: i32, chart: i32, toModel: mat3x3f) {
  let others = select(select(nodes.yz, nodes.zx, nodes.y == vertex), nodes.xy, nodes.z == vertex);
  let swelling = swellingOf(offsetOf(others.x), offsetOf(others.y), chart);
  let gradient = swelling.xyz * toModel;
  model.hessian += outer(gradient, settings.swellingWeight / (2 * swelling.w + 0.1));
  model.gradient += settings.swellingWeight * gradient;
  model.energy += settings.swellingWeight * swelling.w;
}

/** The normal of the face at the origin, or the tangent of the curve. */
fn guideFrom(start: i32) -> vec3f {
  if (!HAS_CURVES || charts[start].isCurved == 0) {
    return charts[start].direction;
  }
  let foot = approach(origin, start);
  let jet = evaluate(charts[foot.chart].offsets, foot.step.uv.x, foot.step.uv.y);
  return unit(select(jet.du, cross(unit(jet.du), unit(jet.dv)), charts[start].isPatch != 0));
}

/** The inverse, by cofactors, of a symmetric matrix. */
fn solved(m: mat3x3f) -> mat3x3f {
  let scale = 1 / (m[0].x + m[1].y + m[2].z);
  let a = scale * m;
  let cofactors = mat3x3(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1]));
  return cofactors * (scale / dot(a[0], cofactors[0]));
}

/** Newton's step in the model's space, along the curve or face that `guide` is the direction of. */
fn solveStep(freedom: i32, isGuided: bool, guide: vec3f, factor: mat3x3f, toModel: mat3x3f) -> vec3f {
  let inverse = solved(model.hessian);
  let free = -(inverse * model.gradient);
  if (!isGuided) {
    return toModel * free;
  }
  if (freedom == 1) {
    let along = factor * guide;
    return guide * -dot(model.gradient, along) / dot(along, model.hessian * along);
  }
  let normal = unit(guide * toModel);
  let give = inverse * normal;
  let step = toModel * (free - give * dot(free, normal) / dot(give, normal));
  return step - guide * dot(step, guide);
}

fn isBetter(vertex: i32, ball: Ball, neighbours: VertexSet, trial: Corner, factor: mat3x3f) -> bool {
  let cap = max(model.worst, settings.harmlessDistortion);
  var energy = 0.0;
  for (var i = 0u; i < ball.size && energy < model.energy; i++) {
    let member = pool[ball.start + i];
    let old = simplexOf(simplices[member]);
    let moved = substituted(old, vertex, trial);
    let isCell = sizeOf(old.nodes) == WIDTH;
    if (IS_SURFACE || !isCell) {
      let chart = states[member].chart;
      energy += select(INVALID, 0, isAcceptable(alignmentOf(moved, chart), alignmentOf(old, chart)));
      energy += settings.swellingWeight * swellingOfSimplex(moved, chart);
    }
    if (isCell) {
      energy += costOf(checked(distortionOf(moved), cap));
    }
  }
  for (var left = neighbours; left.a.x != NONE && energy < model.energy; left = rest(left)) {
    energy += settings.strainWeight * strain(lengthTo(trial.offset, factor, left.a.x));
  }
  return energy < model.energy;
}

/** Returns the displacement. */
fn relax(vertex: i32) -> vec3f {
  let ball = ballOf(vertex);
  let factor = factorOf(vertex);
  let toModel = inverted(factor);
  let centre = Corner(vertex, vec3f(), vertices[vertex].density);
  var neighbours = NO_VERTICES;
  var chart = NONE;
  for (var i = 0u; i < ball.size; i++) {
    let member = pool[ball.start + i];
    let nodes = simplices[member];
    insertOthers(&neighbours, nodes, vertex, NONE);
    let size = sizeOf(nodes);
    if (size == WIDTH) {
      addCell(centre, othersOf(nodes, vertex), toModel);
    }
    if (HAS_CURVES && size == 3 && (IS_SURFACE || WIDTH == 4)) {
      addSwelling(nodes, vertex, states[member].chart, toModel);
    }
    if (size == ball.freedom + 1 && (IS_SURFACE || size < WIDTH)) {
      chart = states[member].chart;
    }
  }
  isUnsure = model.worst >= INVALID || isFull(neighbours);
  if (ball.freedom == 0 || isUnsure) {
    return vec3f();
  }
  for (var left = neighbours; left.a.x != NONE; left = rest(left)) {
    addEdge(factor, left.a.x);
  }

  var guide = vec3f();
  if (chart != NONE) {
    guide = guideFrom(chart);
  }
  let step = solveStep(ball.freedom, chart != NONE, guide, factor, toModel);
  let stepLength = length(factor * step);
  var scale = min(OVERSHOOT, LONGEST_STEP / stepLength);
  for (var attempt = 0; attempt < TRIES && stepLength > SHORTEST_STEP; attempt++) {
    var trial = Corner(vertex, scale * step, centre.density);
    scale *= 0.3;
    if (HAS_CURVES && chart != NONE && charts[max(chart, 0)].isCurved != 0) {
      let foot = walk(shifted(origin, trial.offset), chart);
      trial.offset -= foot.gap;
      if (isBeyond(foot)) {
        continue;
      }
    }
    if (isBetter(vertex, ball, neighbours, trial, factor)) {
      isUnsure = false;
      return trial.offset;
    }
  }
  return vec3f();
}

/** Each vertex's result is four words: its displacement so far in the stage, and its flags. */
@compute @workgroup_size(GROUP_SIZE)
fn smoothen(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  let place = settings.first + id.x;
  let vertex = i32(inbox[place]);
  origin = positionOf(vertex);
  var displacement = relax(vertex);
  let position = shifted(origin, displacement);
  vertices[vertex].high = position.high;
  if (IS_WIDE) {
    vertices[vertex].low = position.low;
  }
  let at = settings.resultsAt + 4 * place;
  if (settings.epoch > 0) {
    displacement += bitcast<vec3f>(vec3(lists[at], lists[at + 1], lists[at + 2]));
  }
  let words = bitcast<vec3u>(displacement);
  lists[at] = words.x;
  lists[at + 1] = words.y;
  lists[at + 2] = words.z;
  lists[at + 3] = select(0, IS_POOR, model.worst > settings.poorDistortion) | select(0, IS_UNSURE, isUnsure);
}
