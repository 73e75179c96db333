// Lists the edges where work is due. The twin of `cpu/mark.ts`.

const COLLAPSE: u32 = 1;
const SPLIT: u32 = 2;
const RANKS: f32 = 8;

@compute @workgroup_size(GROUP_SIZE)
fn activate(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < settings.count) {
    vertices[inbox[settings.first + id.x]].stamp = settings.stamp;
  }
}

fn rankOf(edgeLength: f32, isPoor: bool) -> i32 {
  var excess = 1 - settings.swapAbove / edgeLength;
  if (settings.work == SPLIT) {
    excess = 1 - settings.splitAbove / edgeLength;
  } else if (settings.work == COLLAPSE) {
    excess = 1 - edgeLength / settings.collapseBelow;
  } else if (excess <= 0 && isPoor) {
    return 0;
  }
  return select(NONE, i32(min(RANKS - 1, RANKS * sqrt(max(excess, 0)))), excess > 0);
}

fn offer(a: i32, factor: mat3x3f, isPoor: bool, b: i32) {
  if (vertices[b].stamp != settings.stamp) {
    return;
  }
  let rank = rankOf(lengthTo(vec3f(), factor, b), isPoor && ballOf(b).isPoor);
  if (rank == NONE) {
    return;
  }
  let index = atomicAdd(&tallies.edges.length, 1);
  if (index >= settings.edgeRoom) {
    return;
  }
  if (index % GROUP_SIZE == 0) {
    atomicAdd(&tallies.edges.groups, 1);
  }
  storeEdge(index, Edge(a, b, u32(rank)));
}

@compute @workgroup_size(GROUP_SIZE)
fn mark(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  let a = i32(inbox[settings.first + id.x]);
  let ball = ballOf(a);
  let factor = factorOf(a);
  origin = positionOf(a);
  for (var above = a; above != NONE;) {
    var ends = laterEnds(a, ball, &above);
    for (; ends.a.x != NONE; ends = rest(ends)) {
      offer(a, factor, ball.isPoor, ends.a.x);
    }
  }
}
