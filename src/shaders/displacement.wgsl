// The shift that a boundary gives to a point off it. The twin of `cpu/displacement.ts`.

/** Some facets together. Its halves follow it, and `next` is the first cluster that is not in it. */
struct Cluster {
  centre: vec3f,
  radius: f32,
  shift: vec3f,
  measure: f32,
  next: u32,
  depth: u32,
  /** Of a cluster of one; otherwise -1. */
  facet: i32,
}

@group(0) @binding(1) var<storage, read> clusters: array<Cluster>;
/** Three corners a facet, and then their shifts. An edge repeats its end. */
@group(0) @binding(2) var<storage, read> facets: array<vec4f>;
/** In: a point. Out: its shift, and its distance from the boundary. */
@group(0) @binding(3) var<storage, read_write> items: array<vec4f>;

override ARE_EDGES: bool;
override OPEN_WITHIN: f32;
override SHUT_BEYOND: f32;
/** A longer walk is left to the host. */
override MOST_OPERATIONS: u32;
override LEVELS: u32;

const GROUP_SIZE: u32 = 64;
/** Named, since naga 28 panics on an array whose size is an expression of overrides. */
override GROUP_WORDS: u32 = LEVELS * GROUP_SIZE;
/** Of a visit to a cluster, and what its facet adds. */
const CLUSTER_OPERATIONS: u32 = 50;
const FACET_OPERATIONS: u32 = 200;
const PI = 3.14159265;

/** For each level and thread, the share that the clusters above have left to those there. */
var<workgroup> shares: array<f32, GROUP_WORDS>;

fn weightOf(measure: f32, gap: f32) -> f32 {
  if (ARE_EDGES) {
    return measure / (gap * (gap + measure / PI));
  }
  return measure / (gap * (gap * gap + measure / (2 * PI)));
}

fn shareAlong(offset: vec3f, side: vec3f) -> f32 {
  return saturate(dot(offset, side) / dot(side, side));
}

/** The weights of the second and third corners at the facet's nearest point. */
fn nearestOn(offset: vec3f, first: vec3f, second: vec3f) -> vec2f {
  var best = vec2(shareAlong(offset, first), 0);
  if (ARE_EDGES) {
    return best;
  }
  let normal = cross(first, second);
  let inside = vec2(dot(cross(offset, second), normal), dot(cross(first, offset), normal))
    / dot(normal, normal);
  if (inside.x >= 0 && inside.y >= 0 && inside.x + inside.y <= 1) {
    return inside;
  }
  let across = shareAlong(offset - first, second - first);
  let others = array(vec2(0, shareAlong(offset, second)), vec2(1 - across, across));
  var least = distance(offset, best.x * first);
  for (var k = 0; k < 2; k++) {
    let gap = distance(offset, others[k].x * first + others[k].y * second);
    if (gap < least) {
      least = gap;
      best = others[k];
    }
  }
  return best;
}

@compute @workgroup_size(GROUP_SIZE)
fn displace(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = dispatch.first + id.x;
  if (item >= dispatch.end) {
    return;
  }
  let point = items[item].xyz;
  shares[lane] = 1;
  var sum = vec4f();
  var nearest = 1e30;
  var at = 0u;
  let end = clusters[0].next;
  for (var operations = 0u; at < end && operations < MOST_OPERATIONS; operations += CLUSTER_OPERATIONS) {
    let cluster = clusters[at];
    let reach = distance(point, cluster.centre);
    let shut = smoothstep(OPEN_WITHIN, SHUT_BEYOND, reach / cluster.radius);
    let share = shares[GROUP_SIZE * cluster.depth + lane];
    if (shut > 0) {
      sum += share * shut * weightOf(cluster.measure, reach) * vec4(cluster.shift, 1);
    }
    shares[GROUP_SIZE * (cluster.depth + 1) + lane] = share * (1 - shut);
    at = select(cluster.next, at + 1, shut < 1);
    if (shut < 1 && cluster.facet >= 0) {
      operations += FACET_OPERATIONS;
      let own = 6 * cluster.facet;
      let offset = point - facets[own].xyz;
      let first = facets[own + 1].xyz - facets[own].xyz;
      let second = facets[own + 2].xyz - facets[own].xyz;
      let uv = nearestOn(offset, first, second);
      let gap = max(distance(offset, uv.x * first + uv.y * second), 1e-12);
      let shift = (1 - uv.x - uv.y) * facets[own + 3] + uv.x * facets[own + 4]
        + uv.y * facets[own + 5];
      sum += share * (1 - shut) * weightOf(cluster.measure, gap) * vec4(shift.xyz, 1);
      nearest = min(nearest, gap);
    }
  }
  items[item] = vec4(sum.xyz / sum.w, select(0, nearest, at >= end));
}
