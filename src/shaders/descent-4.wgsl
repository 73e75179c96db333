// Smoothing among pentatopes. The comments of `descent-3.wgsl` apply.

fn outer(v: vec4f, weight: f32) -> mat4x4f {
  return mat4x4(weight * v.x * v, weight * v.y * v, weight * v.z * v, weight * v.w * v);
}

fn addCell(centre: Corner, nodes: Nodes, toModel: mat4x4f) {
  let others = othersOf(nodes, centre.vertex);
  let s = Simplex(nodes, centre, cornerOf(others.x), cornerOf(others.y), cornerOf(others.z), cornerOf(others.w));
  let f = finestFactor(s);
  let u = f * spokesOf(s);
  let squares = sumOfSquares(u);
  let normal = normalTo(u[1] - u[0], u[2] - u[0], u[3] - u[0]);
  let jacobian = dot(normal, u[0]);
  let distortion = select(INVALID, squares * squares / (REGULAR_PENTATOPE * jacobian), jacobian > 0);
  let pull = 4 / squares;
  addDistortion(distortion, normal / jacobian - pull * (u[0] + u[1] + u[2] + u[3]), 4.4 * pull, f * toModel);
}

fn addBoundary(member: u32, nodes: Nodes, vertex: i32, toModel: mat4x4f) {}

/** By conjugate directions: the axes, or the carrier's edges. */
fn solveStep(vertex: i32, carrier: i32, factor: mat4x4f, toModel: mat4x4f) -> vec4f {
  let others = othersOf(nodesOf(u32(max(carrier, 0))), vertex);
  var directions = mat4x4f();
  var step = vec4f();
  var isFree = vec4(carrier == NONE);
  for (var k = 0; k < 4; k++) {
    if (carrier != NONE && others[k] == NONE) {
      continue;
    }
    var direction = vec4f(vec4(k) == vec4(0, 1, 2, 3));
    if (carrier != NONE) {
      direction = factor * offsetOf(others[k]);
      isFree |= offsetOf(others[k]) != vec4f();
    }
    direction -= directions * ((model.hessian * direction) * directions);
    direction *= inverseSqrt(dot(direction, model.hessian * direction));
    directions[k] = direction;
    step -= direction * dot(direction, model.gradient);
  }
  // A coordinate that the whole carrier shares must stay exactly as it is.
  return select(vec4f(), toModel * step, isFree);
}
