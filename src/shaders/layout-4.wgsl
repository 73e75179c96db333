// How the device holds pentatopes. `layout-3.wgsl` has the same names, whose comments apply.

struct Nodes {
  head: vec4i,
  last: i32,
}

alias Factor = mat4x4f;

struct Members {
  low: vec4u,
  high: vec4u,
}

const AXES: u32 = 4;
const MEMBER_WORDS: u32 = 8;
const NO_NODES = Nodes(vec4(NONE), NONE);

struct Vertex {
  high: vec4i,
  factorHead: vec4f,
  factorMiddle: vec4f,
  factorTail: vec2f,
  ballStart: u32,
  facts: u32,
  low: vec4u,
  density: f32,
  ballRoom: u32,
}

@group(0) @binding(4) var<storage, read_write> simplices: array<i32>;

fn nodesOf(simplex: u32) -> Nodes {
  let at = 5 * simplex;
  return Nodes(vec4(simplices[at], simplices[at + 1], simplices[at + 2], simplices[at + 3]), simplices[at + 4]);
}

fn putNodes(simplex: u32, nodes: Nodes) {
  for (var k = 0; k < 5; k++) {
    simplices[5 * simplex + u32(k)] = nodeAt(nodes, k);
  }
}

fn nodeAt(nodes: Nodes, corner: i32) -> i32 {
  return dot(nodes.head, vec4i(vec4(0, 1, 2, 3) == vec4(corner))) + select(0, nodes.last, corner == 4);
}

fn withNode(nodes: Nodes, corner: i32, vertex: i32) -> Nodes {
  return Nodes(select(nodes.head, vec4(vertex), vec4(0, 1, 2, 3) == vec4(corner)), select(nodes.last, vertex, corner == 4));
}

fn renamed(nodes: Nodes, old: i32, vertex: i32) -> Nodes {
  return Nodes(select(nodes.head, vec4(vertex), nodes.head == vec4(old)), select(nodes.last, vertex, nodes.last == old));
}

fn sizeOf(nodes: Nodes) -> i32 {
  return 2 * i32(nodes.head.x != NONE) + i32(nodes.head.z != NONE) + i32(nodes.head.w != NONE) + i32(nodes.last != NONE);
}

fn holds(nodes: Nodes, vertex: i32) -> bool {
  return any(nodes.head == vec4(vertex)) | (nodes.last == vertex);
}

fn factorOf(vertex: i32) -> Factor {
  let head = vertices[vertex].factorHead;
  let middle = vertices[vertex].factorMiddle;
  return mat4x4(
    vec4(head.x, 0, 0, 0),
    vec4(head.yz, 0, 0),
    vec4(head.w, middle.xy, 0),
    vec4(middle.zw, vertices[vertex].factorTail),
  );
}

/** Each column from those before it. */
fn inverted(f: Factor) -> Factor {
  let a = vec4(1, 0, 0, 0) / f[0].x;
  let b = (vec4(0, 1, 0, 0) - f[1].x * a) / f[1].y;
  let c = (vec4(0, 0, 1, 0) - f[2].x * a - f[2].y * b) / f[2].z;
  return mat4x4(a, b, c, (vec4(0, 0, 0, 1) - f[3].x * a - f[3].y * b - f[3].z * c) / f[3].w);
}

fn densityOf(f: Factor) -> f32 {
  return f[0].x * f[1].y * f[2].z * f[3].w;
}

fn putFactor(vertex: i32, f: Factor) {
  vertices[vertex].factorHead = vec4(f[0].x, f[1].xy, f[2].x);
  vertices[vertex].factorMiddle = vec4(f[2].yz, f[3].xy);
  vertices[vertex].factorTail = f[3].zw;
  vertices[vertex].density = densityOf(f);
}

fn padded(v: Vector) -> vec4f {
  return v;
}

fn paddedMatrix(f: Factor) -> mat4x4f {
  return f;
}

fn unpadded(m: mat4x4f) -> Factor {
  return m;
}

fn withMember(members: Members, place: u32, isMember: bool) -> Members {
  let bit = vec4(u32(isMember) << (place & 31));
  let word = vec4(place >> 5);
  return Members(
    members.low | select(vec4u(), bit, word == vec4(0, 1, 2, 3)),
    members.high | select(vec4u(), bit, word == vec4(4, 5, 6, 7)),
  );
}

fn countOfPlaces(count: u32) -> Members {
  return Members(vec4(count, 0, 0, 0), vec4u());
}

fn isLeft(cursor: Members) -> bool {
  return any((cursor.low | cursor.high) != vec4u());
}

fn takePlace(cursor: ptr<function, Members>, isCount: bool) -> u32 {
  let left = *cursor;
  if (isCount) {
    (*cursor).low.x = left.low.x - 1;
    return left.low.x - 1;
  }
  let isLow = any(left.low != vec4u());
  let words = select(left.high, left.low, isLow);
  let word = select(select(select(3u, 2, words.z != 0), 1, words.y != 0), 0, words.x != 0);
  let ones = vec4u(vec4(word) == vec4(0, 1, 2, 3));
  let rest = words & (words - ones);
  *cursor = Members(select(left.low, rest, isLow), select(rest, left.high, isLow));
  return 32 * (word + select(4u, 0, isLow)) + firstTrailingBit(dot(words, ones));
}

fn storeMembers(at: u32, members: Members) {
  for (var k = 0u; k < 4; k++) {
    lists[at + k] = members.low[k];
    lists[at + 4 + k] = members.high[k];
  }
}

fn membersAt(at: u32) -> Members {
  return Members(
    vec4(lists[at], lists[at + 1], lists[at + 2], lists[at + 3]),
    vec4(lists[at + 4], lists[at + 5], lists[at + 6], lists[at + 7]),
  );
}
