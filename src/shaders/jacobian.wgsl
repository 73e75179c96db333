// Bounds the Jacobian determinant of curved triangles and tetrahedra by its Bézier coefficients.
// The twin of `cpu/jacobian.ts` and `cpu/certifier.ts`; the tables are `cpu/jacobian-tables.ts`.

override DIMENSION: u32;
override IS_SURFACE: bool;
/** A bound on the coefficients' rounding, for an element whose nodes are within 1 of its first. */
override ROUNDING: f32;
/** As many threads as workgroup memory has room for. */
override GROUP_SIZE: u32;
/** Of one thread. The controls and then `whole` start at 0; the tangents and then `piece` here. */
override SECOND_PART: u32;
override SCRATCH_WORDS: u32;
/** Named, since naga 28 panics on an array whose size is an expression of overrides. */
override GROUP_WORDS: u32 = SCRATCH_WORDS * GROUP_SIZE;
/** An element that needs more is the host's. */
override MOST_HALVINGS: u32;
override MOST_PIECES: u32;

/** Where each table starts. */
override ROW_STARTS: u32;
override ROW_NODES: u32;
override ROW_WEIGHTS: u32;
override ENDS: u32;
override SCALES: u32;
override PAIR_STARTS: u32;
override PAIRS: u32;
override COEFFICIENT_OF_PAIR: u32;
override SHARES: u32;
override CORNERS: u32;
override HALVINGS: u32;

const CLOSE: f32 = 0.005;

/** The counts are no overrides: lavapipe would unroll their loops, and take seconds to compile. */
struct Tables {
  nodes: u32,
  tangents: u32,
  normals: u32,
  coefficients: u32,
  halvingSteps: u32,
  words: array<u32>,
}

@group(0) @binding(1) var<storage, read> tables: Tables;
/** Each element's nodes from its first, scaled to lie within 1 of it. */
@group(0) @binding(2) var<storage, read> offsets: array<f32>;
/** The least and the greatest determinant; both zero where f32 cannot tell. */
@group(0) @binding(3) var<storage, read_write> extremes: array<vec2f>;

/** The tables index these numbers, so registers could not hold them. Threads alternate word by word. */
var<workgroup> scratch: array<f32, GROUP_WORDS>;
var<private> lane: u32;
/** The piece's corners in the reference element. */
var<private> corners: array<vec4f, 4>;

fn slot(word: u32) -> u32 {
  return GROUP_SIZE * word + lane;
}

/** The slot of a coefficient of the whole element, and of the piece in hand. */
fn whole(coefficient: u32) -> u32 {
  return slot(coefficient);
}

fn piece(coefficient: u32) -> u32 {
  return slot(SECOND_PART + coefficient);
}

fn vectorAt(word: u32) -> vec3f {
  return vec3(scratch[slot(word)], scratch[slot(word + 1)], scratch[slot(word + 2)]);
}

fn storeVector(word: u32, vector: vec3f) {
  scratch[slot(word)] = vector.x;
  scratch[slot(word + 1)] = vector.y;
  scratch[slot(word + 2)] = vector.z;
}

fn tangentWord(along: u32, control: u32) -> u32 {
  return SECOND_PART + 3 * (tables.tangents * along + control);
}

fn real(at: u32) -> f32 {
  return bitcast<f32>(tables.words[at]);
}

fn offsetOf(element: u32, node: u32) -> vec3f {
  let at = 3 * (tables.nodes * element + node);
  return vec3f(offsets[at], offsets[at + 1], offsets[at + 2]);
}

/** Stores the tangents' controls, and returns the length of the longest, or 1 if that is more. */
fn findTangents(element: u32) -> f32 {
  for (var row = 0u; row < tables.nodes; row++) {
    var sum = vec3f();
    for (var at = tables.words[ROW_STARTS + row]; at < tables.words[ROW_STARTS + row + 1]; at++) {
      sum += real(ROW_WEIGHTS + at) * offsetOf(element, tables.words[ROW_NODES + at]);
    }
    storeVector(3 * row, sum);
  }
  var longest = 1.0;
  for (var along = 0u; along < DIMENSION; along++) {
    for (var i = 0u; i < tables.tangents; i++) {
      let at = ENDS + (DIMENSION + 1) * i;
      let difference = vectorAt(3 * tables.words[at + along + 1]) - vectorAt(3 * tables.words[at]);
      storeVector(tangentWord(along, i), real(SCALES + i) * difference);
      longest = max(longest, real(SCALES) * length(difference));
    }
  }
  return longest;
}

/** One control of the cross product of the first two tangents. */
fn normalControl(control: u32) -> vec3f {
  var sum = vec3f();
  let end = tables.words[PAIR_STARTS + control + 1];
  for (var at = tables.words[PAIR_STARTS + control]; at < end; at++) {
    let pair = tables.words[PAIRS + at];
    sum += cross(vectorAt(tangentWord(0, pair & 0xffff)), vectorAt(tangentWord(1, pair >> 16)));
  }
  return sum;
}

/** Fills `whole`, and returns a bound on its error. */
fn expand(element: u32) -> f32 {
  let longest = findTangents(element);
  for (var c = 0u; c < tables.coefficients; c++) {
    scratch[whole(c)] = 0;
  }
  // Not of unit length, so that a sliver's uncertain normal leaves its sign open.
  let up = select(vec3f(0, 0, 1), cross(offsetOf(element, 1), offsetOf(element, 2)), IS_SURFACE);
  for (var n = 0u; n < tables.normals; n++) {
    let normal = normalControl(n);
    if (DIMENSION == 2) {
      scratch[whole(n)] = dot(normal, up);
      continue;
    }
    for (var k = 0u; k < tables.tangents; k++) {
      let c = tables.words[COEFFICIENT_OF_PAIR + tables.tangents * n + k];
      scratch[whole(c)] += dot(normal, vectorAt(tangentWord(2, k)));
    }
  }
  for (var c = 0u; c < tables.coefficients; c++) {
    scratch[whole(c)] *= real(SHARES + c);
  }
  return ROUNDING * longest * longest * longest;
}

fn startAgain() {
  for (var c = 0u; c < tables.coefficients; c++) {
    scratch[piece(c)] = scratch[whole(c)];
  }
  corners = array(vec4f(1, 0, 0, 0), vec4f(0, 1, 0, 0), vec4f(0, 0, 1, 0), vec4f(0, 0, 0, 1));
}

/** Cuts the piece across its longest edge, and keeps one half. */
fn halve(half: u32) {
  var longest = 0.0;
  var edge = vec2u();
  for (var a = 0u; a < DIMENSION; a++) {
    for (var b = a + 1; b <= DIMENSION; b++) {
      let squared = dot(corners[a] - corners[b], corners[a] - corners[b]);
      if (squared > longest) {
        longest = squared;
        edge = select(vec2u(a, b), vec2u(b, a), half == 1);
      }
    }
  }
  let first = HALVINGS + tables.halvingSteps * ((DIMENSION + 1) * edge.x + edge.y);
  for (var at = 0u; at < tables.halvingSteps; at++) {
    let step = tables.words[first + at];
    let moved = piece(step & 0xffff);
    scratch[moved] = 0.5 * (scratch[moved] + scratch[piece(step >> 16)]);
  }
  corners[edge.y] = 0.5 * (corners[edge.x] + corners[edge.y]);
}

/** Goes through the tree of halves by their paths, since a stack of them would not fit. */
fn search(error: f32) -> vec2f {
  var least = 3e38;
  var most = -3e38;
  var path = 0u;
  var depth = 0u;
  var done = 0u;
  for (var pieces = 0u; pieces < MOST_PIECES; pieces++) {
    if (done == 0) {
      startAgain();
    }
    for (; done < depth; done++) {
      halve((path >> (depth - 1 - done)) & 1);
    }
    var lower = 3e38;
    var upper = -3e38;
    for (var c = 0u; c < tables.coefficients; c++) {
      lower = min(lower, scratch[piece(c)]);
      upper = max(upper, scratch[piece(c)]);
    }
    for (var k = 0u; k <= DIMENSION; k++) {
      least = min(least, scratch[piece(tables.words[CORNERS + k])]);
      most = max(most, scratch[piece(tables.words[CORNERS + k])]);
    }
    let slack = CLOSE * max(most, -least);
    if (abs(least) <= error) {
      break;
    }
    let isSigned = lower > error || least < -error;
    if (!isSigned || lower < least - slack || upper > most + slack) {
      if (depth == MOST_HALVINGS) {
        break;
      }
      path <<= 1;
      depth++;
      continue;
    }
    let finished = countTrailingZeros(~path);
    if (finished >= depth) {
      return vec2f(least, most);
    }
    path = (path >> finished) | 1;
    depth -= finished;
    done = 0;
  }
  return vec2f();
}

@compute @workgroup_size(GROUP_SIZE)
fn certify(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  lane = index;
  let element = dispatch.first + id.x;
  if (element < dispatch.end) {
    extremes[element] = search(expand(element));
  }
}
