// What a metric from several Hessians takes: their weights, and their sum. The twin of `cpu/weigh.ts`.

@compute @workgroup_size(64)
fn gradient(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node >= dispatch.end || itemCount(node) > MOST_ITEMS) {
    return;
  }
  // In units of the first edge, since a small cell's volume might not fit f32.
  var reach = 0.0;
  var sum = vec3f();
  var volume = 0.0;
  for (var i = table[node]; i < table[node + 1]; i++) {
    let cell = table[i];
    var spokes = mat3x3f(0, 0, 0, 0, 0, 0, 0, 0, 1);
    var rises = vec3f();
    for (var k = 0u; k < N; k++) {
      let spoke = offsetBetween(positions[table[cell]], positions[table[cell + k + 1]]);
      reach = select(reach, largest(spoke), reach == 0);
      spokes[k] = spoke.xyz / reach;
      rises[k] = riseBetween(table[cell], table[cell + k + 1]);
    }
    let normals = mat3x3f(
      cross(spokes[1], spokes[2]),
      cross(spokes[2], spokes[0]),
      cross(spokes[0], spokes[1]),
    );
    sum += normals * rises;
    volume += dot(normals[0], spokes[0]);
  }
  for (var k = 0u; k < N; k++) {
    found[N * node + k] = select(0, sum[k] / (volume * reach), volume != 0);
  }
}

/** For each node `given` has the sum's axes, the term's, and the root of the term's weight. */
@compute @workgroup_size(64)
fn addHessians(@builtin(global_invocation_id) id: vec3u) {
  let node = dispatch.first + id.x;
  if (node >= dispatch.end) {
    return;
  }
  let first = (2 * N * N + 1) * node;
  var axes: array<vec4f, 8>;
  var scale = 1e-36;
  for (var j = 0u; j < 2 * N; j++) {
    for (var k = 0u; k < N; k++) {
      axes[j][k] = given[first + N * j + k] * select(given[first + 2 * N * N], 1, j < N);
    }
    scale = max(scale, largest(axes[j]));
  }
  var lower = mat4x4f();
  for (var j = 0u; j < 2 * N; j++) {
    lower = absorbed(lower, axes[j] / scale);
  }
  var eigen = orthogonalised(transpose(lower), IDENTITY);
  let out = N * (N + 1) * node;
  storeColumns(out, eigen.companion);
  for (var k = 0u; k < N; k++) {
    found[out + N * N + k] = scale * length(eigen.columns[k]);
  }
}
