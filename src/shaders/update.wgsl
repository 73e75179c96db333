// Applies the host's changes to the mirror. `gpu/encoder.ts` lays out the inbox.

/** A vertex's number, then its record without the stamp. */
@compute @workgroup_size(GROUP_SIZE)
fn updateVertices(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  putVertex(inbox[VERTEX_WORDS * id.x], VERTEX_WORDS * id.x + 1);
}

/** A vertex's number, its ball's start, its facts, and where the inbox holds the ball. */
@compute @workgroup_size(GROUP_SIZE)
fn updateBalls(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  let change = wordsAt(4 * id.x);
  vertices[change.x].ballStart = change.y;
  vertices[change.x].facts = change.z;
  for (var i = 0u; i < (change.z >> 4); i++) {
    pool[change.y + i] = inbox[change.w + i];
  }
}

/** A simplex's number, its patch, and its nodes. */
@compute @workgroup_size(GROUP_SIZE)
fn updateSimplices(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.count) {
    return;
  }
  let at = (2 + NODE_WORDS) * id.x;
  states[inbox[at]].patchId = i32(inbox[at + 1]);
  putNodes(inbox[at], at + 2);
}
