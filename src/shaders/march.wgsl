// The step of each column of a front in one layer. The twin of `cpu/march.ts`, which describes the figures.

struct Column {
  high: vec3i,
  fanStart: u32,
  low: vec3u,
  fanEnd: u32,
  guide: vec3f,
  guideKind: f32,
  wanted: f32,
  leastHeight: f32,
  thickness: f32,
}

@group(0) @binding(1) var<storage, read> columns: array<Column>;
@group(0) @binding(2) var<storage, read> fans: array<vec2i>;
/** The steps as the sweep before left them. */
@group(0) @binding(3) var<storage, read> lastSteps: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> steps: array<vec4f>;
/** The direction that each vertex's facets see best, and the least cosine of that. */
@group(0) @binding(5) var<storage, read_write> aims: array<vec4f>;
/** For each entry of the fans: its facet's unit normal, and the angle there. */
@group(0) @binding(6) var<storage, read_write> fanNormals: array<vec4f>;

override PLAINLY_VISIBLE: f32;
override LEAST_SMOOTHED: f32;
override LEAST_SHARE: f32;
override LEAST_COSINE: f32;
override REACH: f32;
override LONGEST_CONCAVE: f32;
override LONGEST_CONVEX: f32;
override EVENING: f32;
override TALLEST: f32;
override STEEPEST: f32;
override LEAST_AREA: f32;
override SEARCHES: u32;
override SMOOTHING_SWEEPS: f32;

fn spoke(v: u32, other: i32) -> vec3f {
  if (other < 0) {
    return vec3f(0, 0, 1);
  }
  let origin = Position(columns[v].high, columns[v].low);
  return offsetBetween(origin, Position(columns[other].high, columns[other].low));
}

fn movedSpoke(v: u32, other: i32, own: bool, its: bool) -> vec3f {
  if (other < 0) {
    return spoke(v, other);
  }
  return spoke(v, other) - f32(own) * lastSteps[v].w * lastSteps[v].xyz
    + f32(its) * lastSteps[other].w * lastSteps[other].xyz;
}

fn confined(v: u32, way: vec3f) -> vec3f {
  let along = dot(way, columns[v].guide) * columns[v].guide;
  let kind = columns[v].guideKind;
  return select(select(way, way - along, kind == 1), along, kind == 2);
}

/** The normal of the facet that sees a direction worst, and its cosine. */
fn visibility(v: u32, way: vec3f) -> vec4f {
  var worst = vec4f(0, 0, 0, 2);
  for (var i = columns[v].fanStart; i < columns[v].fanEnd; i++) {
    let cosine = dot(fanNormals[i].xyz, way);
    worst = select(worst, vec4(fanNormals[i].xyz, cosine), cosine < worst.w);
  }
  return worst;
}

fn towardSegment(a: vec3f, b: vec3f) -> vec3f {
  let side = b - a;
  return unit(a + saturate(-dot(a, side) / max(dot(side, side), 1e-30)) * side);
}

fn towardPlane(a: vec3f, b: vec3f, c: vec3f) -> vec3f {
  let normal = unit(cross(b - a, c - a));
  return select(normal, -normal, dot(normal, a) < 0);
}

fn mostVisible(v: u32, start: vec3f) -> vec3f {
  var support = mat3x3(start, start, start);
  var direction = unit(start);
  var cosine = length(start);
  for (var turn = 0u; turn < SEARCHES; turn++) {
    let seen = visibility(v, direction);
    if (seen.w > 0.999 * cosine) {
      break;
    }
    let worst = confined(v, seen.xyz);
    var next = support;
    cosine = -2;
    for (var k = 0; k < 6; k++) {
      let b = support[k % 3];
      let c = select(support[(k + 1) % 3], b, k < 3);
      let tried = select(towardPlane(worst, b, c), towardSegment(worst, b), k < 3);
      let cosines = tried * support;
      let least = min(min(dot(tried, worst), cosines.x), min(cosines.y, cosines.z));
      if (least > cosine) {
        cosine = least;
        direction = tried;
        next = mat3x3(worst, b, c);
      }
    }
    support = next;
  }
  return direction;
}

fn isSound(v: u32, i: u32) -> bool {
  let corners = vec3(i32(v), fans[i]);
  var area = 0.0;
  for (var moved = 0u; moved < 8; moved++) {
    let have = (vec3(moved) & vec3(1, 2, 4)) != vec3u();
    let normal = cross(movedSpoke(v, corners.y, have.x, have.y), movedSpoke(v, corners.z, have.x, have.z));
    let shadow = dot(normal, fanNormals[i].xyz);
    area = select(area, shadow, moved == 0);
    if (moved == 7) {
      return shadow > LEAST_AREA * area;
    }
    for (var k = 0; k < 3; k++) {
      if (corners[k] < 0 || have[k]) {
        continue;
      }
      let own = lastSteps[corners[k]];
      if (own.w > 0 && !(dot(unit(normal), unit(own.xyz)) > LEAST_SHARE * aims[corners[k]].w)) {
        return false;
      }
    }
  }
  return false;
}

/** Whether a thread has a column that is to go on. It ends the others'. */
fn isMarching(v: u32) -> bool {
  if (v >= dispatch.end) {
    return false;
  }
  steps[v] = vec4(lastSteps[v].xyz, 0);
  return columns[v].wanted > 0;
}

@compute @workgroup_size(64)
fn aimColumns(@builtin(global_invocation_id) id: vec3u) {
  let v = dispatch.first + id.x;
  if (!isMarching(v)) {
    return;
  }
  var direction = vec3f();
  for (var i = columns[v].fanStart; i < columns[v].fanEnd; i++) {
    let first = unit(spoke(v, fans[i].x));
    let second = unit(spoke(v, fans[i].y));
    let normal = cross(first, second);
    fanNormals[i] = vec4(unit(normal), acos(clamp(dot(first, second), -1, 1)));
    direction += fanNormals[i].w * fanNormals[i].xyz;
  }
  direction = unit(confined(v, direction));
  let seen = visibility(v, direction);
  if (seen.w < PLAINLY_VISIBLE) {
    direction = mostVisible(v, confined(v, seen.xyz));
  }
  let cosine = visibility(v, direction).w;
  aims[v] = vec4(direction, cosine);
  let before = lastSteps[v].xyz;
  let height = select(0, columns[v].wanted, cosine > LEAST_COSINE);
  steps[v] = vec4(select(unit(before), direction, largest(before) == 0), height);
}

@compute @workgroup_size(64)
fn smoothColumns(@builtin(global_invocation_id) id: vec3u) {
  let v = dispatch.first + id.x;
  if (!isMarching(v)) {
    return;
  }
  let column = columns[v];
  let time = REACH * REACH * column.thickness * column.wanted;
  let rate = 2 * time / f32(column.fanEnd - column.fanStart) / SMOOTHING_SWEEPS;
  var direction = lastSteps[v].xyz;
  for (var at = 2 * column.fanStart; at < 2 * column.fanEnd; at++) {
    let other = fans[at / 2][at % 2];
    if (other >= 0 && lastSteps[other].w > 0) {
      let offset = spoke(v, other);
      direction += rate / dot(offset, offset) * lastSteps[other].xyz;
    }
  }
  direction = unit(confined(v, direction));
  let least = LEAST_SMOOTHED * aims[v].w;
  for (var k = 0u; k < SEARCHES && visibility(v, direction).w < least; k++) {
    direction = unit(direction + 0.4 * aims[v].xyz);
  }
  steps[v] = vec4(direction, lastSteps[v].w);
}

@compute @workgroup_size(64)
fn sizeColumns(@builtin(global_invocation_id) id: vec3u) {
  let v = dispatch.first + id.x;
  if (!isMarching(v) || lastSteps[v].w == 0) {
    return;
  }
  let column = columns[v];
  let own = lastSteps[v];
  var angles = 0.0;
  var normals = vec3f();
  var middle = vec3f();
  var bend = 0.0;
  var narrowness = 0.0;
  var spokes = 0.0;
  for (var i = column.fanStart; i < column.fanEnd; i++) {
    angles += fanNormals[i].w;
    normals += fanNormals[i].w * fanNormals[i].xyz;
    for (var k = 0; k < 2; k++) {
      if (fans[i][k] >= 0) {
        let offset = spoke(v, fans[i][k]);
        middle += offset;
        narrowness += 1 / length(offset);
        bend += dot(unit(offset), aims[v].xyz);
        spokes += 1;
      }
    }
  }
  let width = spokes / narrowness;
  let rise = dot(normals, own.xyz);
  let convex = min(LONGEST_CONVEX, sqrt(angles * dot(normals, aims[v].xyz)) / rise);
  let depth = column.thickness / width;
  let mitre = select(1 + (convex - 1) / (1 + depth * depth), min(LONGEST_CONCAVE, angles / rise), bend > 0);
  let height = min(own.w, TALLEST * width);
  middle = confined(v, middle / spokes);
  let offset = length(middle);
  let pull = EVENING * min(1, min(height / width * offset / width, offset / height));
  steps[v] = vec4(mitre * own.xyz + pull * unit(middle), height);
}

/** A height at a faulty cell is multiplied by the dispatch's first number. */
@compute @workgroup_size(64)
fn validateColumns(@builtin(global_invocation_id) id: vec3u) {
  let v = dispatch.first + id.x;
  if (!isMarching(v)) {
    return;
  }
  let column = columns[v];
  var height = lastSteps[v].w;
  var areSound = true;
  for (var i = column.fanStart; i < column.fanEnd && height > 0; i++) {
    areSound = areSound && isSound(v, i);
    for (var k = 0; k < 2; k++) {
      let other = fans[i][k];
      if (other >= 0) {
        let level = columns[other].thickness - column.thickness + lastSteps[other].w;
        height = min(height, level + STEEPEST * length(spoke(v, other)));
      }
    }
  }
  height *= select(dispatch.numbers.x, 1, areSound);
  steps[v].w = select(0, height, height >= column.leastHeight);
}
