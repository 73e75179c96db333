// Finds vertices in the background mesh, and interpolates its metric fields there. The twin of
// `mesh/locate/locator.ts` and `metric/source.ts`. What it cannot do stays for the host.

/** The vertices that are not held back: the others may move again before their metric counts. */
const SAMPLE_FREE: u32 = 0;
const SAMPLE_ALL: u32 = 1;
/** Every vertex, for the transfer of fields. */
const LOCATE: u32 = 2;

const JUST_OUTSIDE: f32 = -0.25;
const LONGEST_WALK: i32 = 200;
/** In a cell so thin and askew that weights may be this wrong, the host interpolates. */
const MOST_DOUBT: f32 = 0.02;

/** Laid out by `gpu/background.ts`. */
struct Background {
  fieldCount: u32,
  nodeWords: u32,
  cellsAt: u32,
  neighboursAt: u32,
  largestSize: f32,
  /** A node is a flag for the host, its position and its logarithms. The cells' nodes and their neighbours follow. */
  words: array<u32>,
}

@group(0) @binding(1) var<storage, read> background: Background;

struct Place {
  /** Of the corners after the first. */
  weights: vec4f,
  doubt: f32,
  /** From the first corner. */
  spokes: mat4x4f,
  offset: vec4f,
}

fn neighbourOf(cell: i32, corner: i32) -> i32 {
  return i32(background.words[background.neighboursAt + u32(WIDTH * cell + corner)]);
}

fn nodeStart(cell: i32, corner: i32) -> u32 {
  return background.nodeWords * background.words[background.cellsAt + u32(WIDTH * cell + corner)];
}

fn nodePosition(at: u32) -> Position {
  var position = Position();
  for (var k = 0u; k < AXES; k++) {
    position.high[k] = i32(background.words[at + 1 + k]);
    position.low[k] = background.words[at + 1 + AXES + k];
  }
  return position;
}

/** Its product with a vector is the determinant of that vector and these three. */
fn normalOf(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
  let spatial = cross(b.xyz, c.xyz);
  return vec4(cross(a.xyz, b.xyz * c.w - c.xyz * b.w) + a.w * spatial, -dot(a.xyz, spatial));
}

/** On a triangle, the weights are those of the point's projection onto its plane. */
fn placeIn(cell: i32, point: Position) -> Place {
  let first = nodePosition(nodeStart(cell, 0));
  var spokes = mat4x4f();
  for (var k = 1; k < WIDTH; k++) {
    spokes[k - 1] = padded(offsetBetween(first, nodePosition(nodeStart(cell, k))));
  }
  let offset = padded(offsetBetween(first, point));
  // Each coordinate by its own extent, or a thin cell's determinant would underflow.
  let extents = max(max(abs(spokes[0]), abs(spokes[1])), max(abs(spokes[2]), abs(spokes[3])));
  var scales = 1 / max(extents, vec4(1e-30));
  if (IS_SURFACE) {
    scales = vec4(1 / max(extents.x, max(extents.y, extents.z)));
  }
  var u = mat4x4(scales * spokes[0], scales * spokes[1], scales * spokes[2], scales * spokes[3]);
  if (WIDTH == 3) {
    u[2] = vec4(normalize(cross(u[0].xyz, u[1].xyz)), 0);
  }
  if (WIDTH < 5) {
    u[3] = vec4(0, 0, 0, 1);
  }
  let normals = mat4x4(normalOf(u[1], u[2], u[3]), normalOf(u[0], u[3], u[2]), normalOf(u[0], u[1], u[3]), normalOf(u[0], u[2], u[1]));
  let volume = dot(u[0], normals[0]);
  let isCorner = vec4(1, 2, 3, 4) < vec4(WIDTH);
  let weights = select(vec4f(), (select(vec4f(), scales * offset, vec4(IS_SURFACE) | (extents > vec4f())) * normals) / volume, isCorner);
  return Place(weights, 1e-6 / abs(volume), spokes, offset);
}

fn weightOf(weights: vec4f, corner: i32) -> f32 {
  return select(dot(weights, vec4f(vec4(1, 2, 3, 4) == vec4(corner))), 1 - dot(weights, vec4(1)), corner == 0);
}

fn clampedWeights(weights: vec4f) -> vec4f {
  let kept = max(weights, vec4f());
  return kept / (dot(kept, vec4(1)) + max(0, weightOf(weights, 0)));
}

/** Whether a point that the walk has ended at is in the cell, or between its chord and the arc. */
fn isNear(place: Place, lowest: f32) -> bool {
  var spokes = place.spokes;
  let gap = distance(spokes * clampedWeights(place.weights), place.offset);
  var shortest = 1e30;
  for (var j = 0; j < WIDTH - 1; j++) {
    shortest = min(shortest, length(spokes[j]));
    for (var k = 0; k < j; k++) {
      shortest = min(shortest, distance(spokes[j], spokes[k]));
    }
  }
  if (IS_SURFACE) {
    return lowest >= JUST_OUTSIDE && gap <= length(spokes[0]);
  }
  return lowest == 0 || (lowest >= JUST_OUTSIDE && gap <= -JUST_OUTSIDE * shortest);
}

/** Leaves the cell that it has reached, and the weights there. Returns whether they can be used. */
fn locate(point: Position, cell: ptr<function, i32>, weights: ptr<function, vec4f>) -> bool {
  var previous = NONE;
  for (var step = 0; step < LONGEST_WALK; step++) {
    let place = placeIn(*cell, point);
    var exit = NONE;
    var least = 0.0;
    var lowest = 0.0;
    for (var k = 0; k < WIDTH; k++) {
      let weight = weightOf(place.weights, k);
      let next = neighbourOf(*cell, k);
      if (weight >= -min(place.doubt, MOST_DOUBT)) {
        continue;
      }
      if (next < 0 || next == previous) {
        lowest = min(lowest, weight);
      } else if (weight < least) {
        least = weight;
        exit = next;
      }
    }
    if (exit == NONE) {
      *weights = clampedWeights(place.weights);
      return place.doubt < MOST_DOUBT && isNear(place, lowest);
    }
    previous = *cell;
    *cell = exit;
  }
  return false;
}

fn fieldAt(cell: i32, weights: vec4f, field: u32) -> mat4x4f {
  var logarithm = mat4x4f();
  for (var corner = 0; corner < WIDTH; corner++) {
    var at = nodeStart(cell, corner) + 1 + 2 * AXES + field * (N * (N + 1) / 2);
    for (var j = 0u; j < N; j++) {
      for (var k = 0u; k <= j; k++) {
        logarithm[j][k] += weightOf(weights, corner) * bitcast<f32>(background.words[at]);
        logarithm[k][j] = logarithm[j][k];
        at++;
      }
    }
  }
  return exponentialOf(logarithm);
}

@compute @workgroup_size(GROUP_SIZE)
fn interpolate(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  let flags = flagsOf(vertex) & (IS_UNSAMPLED | select(0, IS_LIMITED, settings.phase == SAMPLE_FREE));
  if ((flags != IS_UNSAMPLED && settings.phase != LOCATE) || ballOf(vertex).size == 0) {
    return;
  }
  var cell = i32(extras[extraAt(vertex, HOST_CELL)]);
  var weights = vec4f();
  if (!locate(positionOf(vertex), &cell, &weights)) {
    return;
  }
  var isLeftToHost = false;
  for (var corner = 0; corner < WIDTH; corner++) {
    isLeftToHost |= background.words[nodeStart(cell, corner)] != 0;
  }
  if (isLeftToHost) {
    return;
  }
  extras[extraAt(vertex, HOST_CELL)] = u32(cell);
  if (settings.phase == LOCATE) {
    return;
  }
  var axes = mat4x4f();
  for (var field = 0u; field < background.fieldCount; field++) {
    let own = fieldAt(cell, weights, field);
    if (field == 0) {
      axes = own;
    } else {
      axes = fittedInside(axes, own, 1);
    }
  }
  putAxes(givenAt(vertex), clamped(axes, 0, background.largestSize));
  drop(vertex, IS_UNSAMPLED);
  raise(vertex, IS_STALE);
}
