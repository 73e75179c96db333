// Metrics as axes at the nodes. The twin of `cpu/nodal-metric.ts`.

const NOTICEABLE: f32 = 1.02;

/** For each node, the last sweep that changed it, from 1; and in the first word the last of all. */
@group(0) @binding(6) var<storage, read_write> changedAt: array<atomic<u32>>;

fn givenAxes(node: u32) -> mat4x4f {
  var axes = mat4x4f();
  for (var k = 0u; k < N * N; k++) {
    axes[k / N][k % N] = given[N * N * node + k];
  }
  return axes;
}

@compute @workgroup_size(64)
fn spread(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node >= dispatch.end || itemCount(node) > MOST_ITEMS) {
    return;
  }
  var lower = mat4x4f();
  for (var i = table[node]; i < table[node + 1]; i++) {
    let cell = table[i];
    for (var a = cell; a < cell + N; a++) {
      for (var b = a + 1; b <= cell + N; b++) {
        lower = absorbed(lower, localOffset(node, table[a], table[b]));
      }
    }
  }
  storeColumns(N * N * node, principal(lower));
}

/** `given` holds two metrics, node by node. */
@compute @workgroup_size(64)
fn intersect(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node < dispatch.end) {
    storeColumns(N * N * node, fittedInside(givenAxes(2 * node), givenAxes(2 * node + 1), 1));
  }
}

/** One sweep, from `given` to `found`. Its numbers are the slope, and its own number from 1. */
@compute @workgroup_size(64)
fn grade(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node >= dispatch.end) {
    return;
  }
  let sweep = u32(dispatch.numbers.y);
  // Two sweeps' marks are kept apart, so that no thread reads what another is writing.
  let marks = arrayLength(&changedAt) / 2;
  let own = givenAxes(node);
  var axes = own;
  let end = select(table[node + 1], 0, itemCount(node) > MOST_ITEMS);
  for (var i = table[node]; i < end; i++) {
    if (atomicLoad(&changedAt[((sweep - 1) & 1) * marks + 1 + table[i]]) == sweep - 1) {
      let growth = dispatch.numbers.x * length(offsetBetween(positions[node], positions[table[i]]));
      axes = fittedInside(axes, grown(givenAxes(table[i]), growth), NOTICEABLE);
    }
  }
  storeColumns(N * N * node, axes);
  if (any((axes[0] != own[0]) | (axes[1] != own[1]) | (axes[2] != own[2]) | (axes[3] != own[3]))) {
    atomicStore(&changedAt[(sweep & 1) * marks + 1 + node], sweep);
    atomicStore(&changedAt[0], sweep);
  }
}
