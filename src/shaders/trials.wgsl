// The measures of `measure.wgsl` one by one, so that a benchmark can hold each against the host's.

const EDGE_LENGTHS: u32 = 0;
/** Zero for what is no cell, and negative where f32 cannot tell. */
const CELL_QUALITIES: u32 = 1;
/** Zero for what is no cell, and where f32 cannot tell. */
const CELL_SIGNS: u32 = 2;

@compute @workgroup_size(GROUP_SIZE)
fn trial(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  if (settings.phase == EDGE_LENGTHS) {
    let a = i32(item);
    origin = positionOf(a);
    for (var cursor = laterNeighbours(a);;) {
      let b = nextNeighbour(&cursor, a, ballOf(a));
      if (b == NONE) {
        return;
      }
      lists[settings.itemsAt + addTo(READINGS, 1)] = bitcast<u32>(exactLength(factorOf(a), b));
    }
  }
  let nodes = nodesOf(item);
  var found = 0.0;
  if (sizeOf(nodes) == WIDTH) {
    origin = positionOf(nodeAt(nodes, 0));
    let distortion = distortionOf(simplexOf(nodes));
    found = select(select(f32(distortion > 0), -1, distortion == INVALID), qualityOf(distortion), settings.phase == CELL_QUALITIES);
  }
  lists[settings.itemsAt + item] = bitcast<u32>(found);
}
