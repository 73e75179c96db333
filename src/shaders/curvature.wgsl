// Jets, principal curvatures and the curvature metric. The twin of `kernel/surrogate/curvature.ts`.
// A question is a patch, u, v, and the smallest size allowed there.

struct Curvature {
  greater: f32,
  lesser: f32,
  /** Of the greater on a curve, and of the lesser on a surface. */
  direction: vec3f,
}

fn jetAt(question: vec4u) -> Jet {
  let uv = bitcast<vec2f>(question.yz);
  return evaluate(patches[question.x].offsets, uv.x, uv.y);
}

fn ofCurve(jet: Jet) -> Curvature {
  let direction = unit(jet.du);
  let speed = max(dot(direction, jet.du), 1e-30);
  return Curvature(length(cross(direction, jet.duu / speed)) / speed, 0, direction);
}

fn ofSurface(jet: Jet) -> Curvature {
  let first = unit(jet.du);
  let along = dot(jet.dv, first);
  let second = unit(jet.dv - along * first);
  let speed = dot(first, jet.du);
  let height = dot(second, jet.dv);
  if (!(speed > 0 && height > 0)) {
    return Curvature(0, 0, first);
  }
  let form = cross(first, second) * mat3x3(jet.duu, jet.duv, jet.dvv);
  let shear = along / speed;
  let xx = form.x / speed / speed;
  let xy = (form.y - shear * form.x) / speed / height;
  let yy = (form.z - shear * (2 * form.y - shear * form.x)) / height / height;
  let mean = (xx + yy) / 2;
  // Turned so that its half angle is that of the lesser curvature.
  let doubled = vec2((xx - yy) / 2, xy) * select(1.0, -1.0, mean > 0);
  let spread = length(doubled);
  let halved = select(vec2(doubled.y, spread - doubled.x), vec2(spread + doubled.x, doubled.y), doubled.x > 0);
  let direction = select(first, unit(halved.x * first + halved.y * second), spread > 0);
  return Curvature(abs(mean) + spread, abs(abs(mean) - spread), direction);
}

/** The answer is the size along a direction and that across it, the two curvatures, and the direction. */
@compute @workgroup_size(64)
fn curvatureSizes(@builtin(global_invocation_id) id: vec3u) {
  let item = dispatch.first + id.x;
  if (item >= dispatch.end) {
    return;
  }
  let question = questions[item];
  let jet = jetAt(question);
  let isTriangle = patches[question.x].isTriangle != 0;
  var curvature = ofCurve(jet);
  if (isTriangle) {
    curvature = ofSurface(jet);
  }
  // The length of a chord with the sag asked for, on a circle of radius 1.
  let chord = dispatch.numbers.x;
  let largestSize = dispatch.numbers.y;
  let mostStretch = dispatch.numbers.z;
  let asked = chord / max(vec2(curvature.greater, curvature.lesser), vec2(1e-20));
  let fine = min(max(asked.x, bitcast<f32>(question.w)), largestSize);
  let coarse = min(max(asked.y, fine), min(mostStretch * fine, largestSize));
  let sizes = select(vec2(fine, coarse), vec2(coarse, fine), isTriangle);
  answers[2 * item] = vec4(sizes, curvature.greater, curvature.lesser);
  answers[2 * item + 1] = vec4(curvature.direction, 0);
}

/** The answer is the point, from its patch's anchor, and its five derivatives. */
@compute @workgroup_size(64)
fn jets(@builtin(global_invocation_id) id: vec3u) {
  let item = dispatch.first + id.x;
  if (item >= dispatch.end) {
    return;
  }
  let jet = jetAt(questions[item]);
  let parts = array(jet.point, jet.du, jet.dv, jet.duu, jet.duv, jet.dvv);
  for (var k = 0u; k < 6; k++) {
    answers[6 * item + k] = vec4(parts[k], 0);
  }
}
