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

fn offer(a: i32, b: i32, rank: i32) {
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
  var shortest = Edge(a, NONE, 0);
  var least = INVALID;
  for (var above = a; above != NONE;) {
    for (var ends = laterEnds(a, ball, &above); firstOf(ends) != NONE; ends = rest(ends)) {
      let b = firstOf(ends);
      let edgeLength = lengthTo(Vector(), factor, b);
      let rank = select(NONE, rankOf(edgeLength, ball.isPoor && ballOf(b).isPoor), vertices[b].stamp == settings.stamp);
      if (settings.isGreedy == 0) {
        offer(a, b, rank);
      } else if (edgeLength < least) {
        least = edgeLength;
        shortest = Edge(a, b, u32(rank));
      }
    }
  }
  if (shortest.b != NONE) {
    offer(a, shortest.b, i32(shortest.rank));
  }
}
