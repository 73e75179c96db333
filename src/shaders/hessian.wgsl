// The Hessian of a field at each node. The twin of `cpu/hessian.ts`.

/** The host takes a stencil this weak, a bend this slight beside the slope, and a ring this thin. */
const WEAK_PIVOT: f32 = 1e-3;
const SLIGHT_BEND: f32 = 1e-3;
const THIN_RING: f32 = 1e-3;

/**
 * The upper triangle of the normal equations by rows, each with its right-hand side. Every loop over
 * it has a fixed length, so that a compiler can unroll them and keep it in registers.
 */
var<private> system: array<f32, UNKNOWNS * (UNKNOWNS + 3) / 2>;
var<private> row: array<f32, UNKNOWNS + 1>;

fn entry(i: u32, j: u32) -> u32 {
  return i * (2 * UNKNOWNS + 1 - i) / 2 + j;
}

fn addRow(node: u32, other: u32, toRound: mat4x4f) {
  var offset = toRound * localOffset(node, node, other);
  var at = N;
  for (var j = 0u; j < N; j++) {
    row[j] = offset[j];
    for (var k = 0u; k <= j; k++) {
      row[at] = offset[j] * offset[k];
      at++;
    }
  }
  row[UNKNOWNS] = riseBetween(node, other);
  let reach = 1 + dot(offset, offset);
  for (var i = 0u; i < UNKNOWNS; i++) {
    let weighted = row[i] / (reach * reach);
    for (var j = i; j <= UNKNOWNS; j++) {
      system[entry(i, j)] += weighted * row[j];
    }
  }
}

/** Leaves the solution in `row`, unless a pivot is weak. */
fn solve() -> bool {
  var largestEntry = 0.0;
  for (var i = 0u; i < UNKNOWNS; i++) {
    largestEntry = max(largestEntry, system[entry(i, i)]);
  }
  for (var i = 0u; i < UNKNOWNS; i++) {
    if (!(system[entry(i, i)] > WEAK_PIVOT * largestEntry)) {
      return false;
    }
    for (var below = i + 1; below < UNKNOWNS; below++) {
      let ratio = system[entry(i, below)] / system[entry(i, i)];
      for (var j = below; j <= UNKNOWNS; j++) {
        system[entry(below, j)] -= ratio * system[entry(i, j)];
      }
    }
  }
  for (var left = UNKNOWNS; left > 0; left--) {
    var rest = system[entry(left - 1, UNKNOWNS)];
    for (var j = left; j < UNKNOWNS; j++) {
      rest -= system[entry(left - 1, j)] * row[j];
    }
    row[left - 1] = rest / system[entry(left - 1, left - 1)];
  }
  return true;
}

/** A negative first eigenvalue hands the node to the host. */
@compute @workgroup_size(64)
fn hessian(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node >= dispatch.end) {
    return;
  }
  let out = N * (N + 1) * node;
  found[out + N * N] = -1;
  var spread = mat4x4f();
  var rows = 0u;
  for (var i = table[node]; i < table[node + 1]; i++) {
    rows += itemCount(table[i]);
    if (rows > MOST_ITEMS) {
      return;
    }
    spread = absorbed(spread, localOffset(node, node, table[i]));
  }
  spread = principal(spread);
  var extent = vec2(1e30, 0);
  for (var k = 0u; k < N; k++) {
    extent = vec2(min(extent.x, length(spread[k])), max(extent.y, length(spread[k])));
  }
  if (!(extent.x > THIN_RING * extent.y)) {
    return;
  }
  let toRound = sqrt(f32(itemCount(node))) * inverseOf(spread);
  // A node that is reached in several ways counts as often.
  for (var i = table[node]; i < table[node + 1]; i++) {
    let near = table[i];
    for (var j = table[near]; j < table[near + 1]; j++) {
      addRow(node, select(table[j], near, table[j] == node), toRound);
    }
  }
  if (!solve()) {
    return;
  }

  var bends = mat4x4f();
  var sizes = vec2f();
  var at = N;
  for (var j = 0u; j < N; j++) {
    sizes.x = max(sizes.x, abs(row[j]));
    for (var k = 0u; k <= j; k++) {
      bends[j][k] += row[at];
      bends[k][j] += row[at];
      sizes.y = max(sizes.y, abs(row[at]));
      at++;
    }
  }
  if (sizes.y < SLIGHT_BEND * sizes.x) {
    return;
  }
  // Scaled to about 1, since its columns' squares might not fit f32.
  let scale = max(sizes.y, 1e-30);
  let toUnit = extent.x * toRound;
  var eigen = orthogonalised(transpose(toUnit) * (bends * (1 / scale)) * toUnit, IDENTITY);
  storeColumns(out, eigen.companion);
  for (var k = 0u; k < N; k++) {
    found[out + N * N + k] = length(eigen.columns[k]) * scale / (extent.x * extent.x);
  }
}
