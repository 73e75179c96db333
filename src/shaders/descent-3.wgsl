// Smoothing among triangles and tetrahedra. `descent-4.wgsl` has the names that `smooth.wgsl` uses.

fn outer(v: vec3f, weight: f32) -> mat3x3f {
  return mat3x3(weight * v.x * v, weight * v.y * v, weight * v.z * v);
}

/** The vertex is at the origin. */
fn addCell(centre: Corner, nodes: Nodes, toModel: mat3x3f) {
  let others = othersOf(nodes, centre.vertex);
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
  addDistortion(distortion, away - pull * (u[0] + u[1] + u[2]), pull * select(2, 3.3, WIDTH == 4), f * toModel);
}

fn addBoundary(member: u32, nodes: Nodes, vertex: i32, toModel: mat3x3f) {
  if (!HAS_CURVES || sizeOf(nodes) != 3 || !(IS_SURFACE || WIDTH == 4)) {
    return;
  }
  let others = select(select(nodes.yz, nodes.zx, nodes.y == vertex), nodes.xy, nodes.z == vertex);
  let areaPenalty = areaPenaltyOf(offsetOf(others.x), offsetOf(others.y), patchOf(member));
  let gradient = areaPenalty.xyz * toModel;
  model.hessian += outer(gradient, settings.areaPenaltyWeight / (2 * areaPenalty.w + 0.1));
  model.gradient += settings.areaPenaltyWeight * gradient;
  model.energy += settings.areaPenaltyWeight * areaPenalty.w;
  model.isSwollen |= areaPenalty.w > POOR_AREA_PENALTY;
}

/** The normal of the face at the origin, or the tangent of the curve. */
fn guideFrom(start: i32) -> vec3f {
  if (!HAS_CURVES || patches[start].isCurved == 0) {
    return patches[start].direction;
  }
  let foot = approach(origin, start);
  let jet = evaluate(patches[foot.patchId].offsets, foot.step.uv.x, foot.step.uv.y);
  return unit(select(jet.du, cross(unit(jet.du), unit(jet.dv)), patches[start].isTriangle != 0));
}

/** The inverse, by cofactors, of a symmetric matrix. */
fn solved(m: mat3x3f) -> mat3x3f {
  let scale = 1 / (m[0].x + m[1].y + m[2].z);
  let a = scale * m;
  let cofactors = mat3x3(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1]));
  return cofactors * (scale / dot(a[0], cofactors[0]));
}

/** Newton's step, along the curve or face of the simplex `carrier` unless that is NONE. */
fn solveStep(vertex: i32, carrier: i32, factor: mat3x3f, toModel: mat3x3f) -> vec3f {
  let inverse = solved(model.hessian);
  let free = -(inverse * model.gradient);
  if (carrier == NONE) {
    return toModel * free;
  }
  let guide = guideFrom(patchOf(u32(carrier)));
  if (ballOf(vertex).freedom == 1) {
    let along = factor * guide;
    return guide * -dot(model.gradient, along) / dot(along, model.hessian * along);
  }
  let normal = unit(guide * toModel);
  let give = inverse * normal;
  let step = toModel * (free - give * dot(free, normal) / dot(give, normal));
  return step - guide * dot(step, guide);
}
