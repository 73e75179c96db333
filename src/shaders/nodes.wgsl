// What the kernels share that work out a metric at each node. `gpu/nodal-kernels.ts` fills it.

override IS_SURFACE: bool = false;
/** A node with more cells, neighbours or rows to go through is left to the host. */
override MOST_ITEMS: u32;

@group(0) @binding(1) var<storage, read> positions: array<Position>;
/** Where each node's items start, then the items: its neighbours, or its cells' nodes. */
@group(0) @binding(2) var<storage, read> table: array<u32>;
@group(0) @binding(3) var<storage, read> tangents: array<mat2x4f>;
@group(0) @binding(4) var<storage, read> given: array<f32>;
@group(0) @binding(5) var<storage, read_write> found: array<f32>;

fn itemCount(node: u32) -> u32 {
  return table[node + 1] - table[node];
}

/** In as many coordinates as the cells have at the node `at`. */
fn localOffset(at: u32, start: u32, end: u32) -> vec4f {
  let offset = offsetBetween(positions[start], positions[end]);
  if (IS_SURFACE) {
    return vec4(offset * tangents[at], 0, 0);
  }
  return offset;
}

fn storeColumns(at: u32, columns: mat4x4f) {
  var held = columns;
  for (var k = 0u; k < N * N; k++) {
    found[at + k] = held[k / N][k % N];
  }
}
