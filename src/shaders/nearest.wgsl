// The closest point of a set of patches, through a tree of boxes. The twin of `kernel/project/nearest.ts`.

/** Node n's halves are 2n and 2n + 1. */
struct Node {
  low: vec3f,
  first: u32,
  high: vec3f,
  count: u32,
}

@group(0) @binding(4) var<storage, read> nodes: array<Node>;
@group(0) @binding(5) var<storage, read> items: array<i32>;

const LEAF_SIZE: u32 = 8;
/** A point that is about as near to all patches, such as a sphere's centre, is left to the host. */
override MOST_OPERATIONS: u32;
/** Of `gapToBox`, `leastDistance`, and `closestOn` with all its steps. */
const BOX_OPERATIONS: u32 = 25;
const BOUND_OPERATIONS: u32 = 200;
const FOOT_OPERATIONS: u32 = 3000;

fn gapToBox(node: u32, point: vec3f) -> f32 {
  return length(max(vec3f(), max(nodes[node].low - point, point - nodes[node].high)));
}

fn leastDistance(patchId: i32, point: Position) -> f32 {
  let uv = guess(patchId, point).uv;
  let flat = uv.x * patches[patchId].offsets[0] + uv.y * patches[patchId].offsets[1];
  return length(offsetBetween(anchorOf(patchId), point) - flat) - patches[patchId].bulge;
}

/** A question is a point's high and low words. Its answer is the patch, u, v and the distance. */
@compute @workgroup_size(64)
fn nearest(@builtin(global_invocation_id) id: vec3u) {
  let item = dispatch.first + id.x;
  if (item >= dispatch.end) {
    return;
  }
  let point = Position(bitcast<vec3i>(questions[2 * item].xyz), questions[2 * item + 1].xyz);
  let rounded = offsetBetween(Position(), point);
  var best = vec4(-1, 0, 0, 1e30);
  // No stack: a bit for each level tells whether the node's sibling is still to come.
  var node = 1u;
  var waiting = 0u;
  var operations = 0u;
  for (; node > 0; operations += BOX_OPERATIONS) {
    if (operations > MOST_OPERATIONS) {
      best.x = -1;
      break;
    }
    var isNear = gapToBox(node, rounded) < best.w;
    while (isNear && nodes[node].count > LEAF_SIZE) {
      let gaps = vec2(gapToBox(2 * node, rounded), gapToBox(2 * node + 1, rounded));
      node = 2 * node + u32(gaps.y < gaps.x);
      waiting = 2 * waiting + u32(max(gaps.x, gaps.y) < best.w);
      isNear = min(gaps.x, gaps.y) < best.w;
      operations += 2 * BOX_OPERATIONS;
    }
    for (var i = 0u; isNear && i < nodes[node].count; i++) {
      let patchId = items[nodes[node].first + i];
      operations += BOUND_OPERATIONS;
      if (leastDistance(patchId, point) < best.w) {
        operations += FOOT_OPERATIONS;
        let foot = closestOn(patchId, point);
        best = select(best, vec4(f32(patchId), foot.step.uv, length(foot.gap)), length(foot.gap) < best.w);
      }
    }
    let climb = min(countTrailingZeros(waiting), 31);
    node = select(0, (node >> climb) ^ 1, waiting != 0);
    waiting = (waiting >> climb) ^ 1;
  }
  answers[item] = best;
}
