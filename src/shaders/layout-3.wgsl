// How the device holds triangles and tetrahedra. `layout-4.wgsl` has the same names.

alias Nodes = vec4i;
alias Factor = mat3x3f;
/** A bit for each place in a ball; or in its first word, a count of places. */
alias Members = vec2u;

const AXES: u32 = 3;
const MEMBER_WORDS: u32 = 2;
const NO_NODES = Nodes(NONE);

/** Laid out by `gpu/row-codec.ts`. */
struct Vertex {
  high: vec3i,
  density: f32,
  factorHead: vec4f,
  factorTail: vec2f,
  ballStart: u32,
  /** The ball's size, then four bits: whether it is poor, and three of its freedom. */
  facts: u32,
  low: vec3u,
  ballRoom: u32,
}

@group(0) @binding(4) var<storage, read_write> simplices: array<vec4i>;

fn nodesOf(simplex: u32) -> Nodes {
  return simplices[simplex];
}

fn putNodes(simplex: u32, nodes: Nodes) {
  simplices[simplex] = nodes;
}

fn nodeAt(nodes: Nodes, corner: i32) -> i32 {
  return select(select(nodes.x, nodes.y, corner == 1), select(nodes.z, nodes.w, corner == 3), corner > 1);
}

fn withNode(nodes: Nodes, corner: i32, vertex: i32) -> Nodes {
  return select(nodes, vec4(vertex), vec4(0, 1, 2, 3) == vec4(corner));
}

fn renamed(nodes: Nodes, old: i32, vertex: i32) -> Nodes {
  return select(nodes, vec4(vertex), nodes == vec4(old));
}

/** 0 once removed. */
fn sizeOf(nodes: vec4i) -> i32 {
  return 2 * i32(nodes.x != NONE) + i32(nodes.z != NONE) + i32(nodes.w != NONE);
}

fn holds(nodes: vec4i, vertex: i32) -> bool {
  return any(nodes == vec4(vertex));
}

/** F, which maps a vector into the metric. */
fn factorOf(vertex: i32) -> mat3x3f {
  let head = vertices[vertex].factorHead;
  let tail = vertices[vertex].factorTail;
  return mat3x3(vec3(head.x, 0, 0), vec3(head.yz, 0), vec3(head.w, tail));
}

fn inverted(f: mat3x3f) -> mat3x3f {
  let d = 1 / vec3(f[0].x, f[1].y, f[2].z);
  let xy = -f[1].x * d.x * d.y;
  let yz = -f[2].y * d.y * d.z;
  return mat3x3(vec3(d.x, 0, 0), vec3(xy, d.y, 0), vec3(-(f[1].x * yz + f[2].x * d.z) * d.x, yz, d.z));
}

fn densityOf(f: Factor) -> f32 {
  return f[0].x * f[1].y * f[2].z;
}

fn putFactor(vertex: i32, f: Factor) {
  vertices[vertex].factorHead = vec4(f[0].x, f[1].xy, f[2].x);
  vertices[vertex].factorTail = f[2].yz;
  vertices[vertex].density = densityOf(f);
}

fn padded(v: Vector) -> vec4f {
  return vec4(v, 0);
}

fn paddedMatrix(f: Factor) -> mat4x4f {
  return mat4x4(vec4(f[0], 0), vec4(f[1], 0), vec4(f[2], 0), vec4f());
}

/** A planar factor gets its filler back. */
fn unpadded(m: mat4x4f) -> Factor {
  return mat3x3(m[0].xyz, m[1].xyz, select(m[2].xyz, vec3(0, 0, 1), WIDTH == 3 && !IS_SURFACE));
}

fn withMember(members: Members, place: u32, isMember: bool) -> Members {
  return members | select(vec2u(), vec2(1u << (place & 31)), vec2((place < 32), (place >= 32)) & vec2(isMember));
}

fn countOfPlaces(count: u32) -> Members {
  return vec2(count, 0);
}

fn isLeft(cursor: Members) -> bool {
  return any(cursor != vec2u());
}

fn takePlace(cursor: ptr<function, Members>, isCount: bool) -> u32 {
  let left = *cursor;
  if (isCount) {
    (*cursor).x = left.x - 1;
    return left.x - 1;
  }
  let isLow = left.x != 0;
  *cursor = left & (left - vec2u(vec2(isLow, !isLow)));
  return select(32 + firstTrailingBit(left.y), firstTrailingBit(left.x), isLow);
}

fn storeMembers(at: u32, members: Members) {
  lists[at] = members.x;
  lists[at + 1] = members.y;
}

fn membersAt(at: u32) -> Members {
  return vec2(lists[at], lists[at + 1]);
}
