// Finds the patch under each curved boundary simplex's middle, as `updatePatch` does on the host.

@compute @workgroup_size(GROUP_SIZE)
fn follow(@builtin(global_invocation_id) id: vec3u) {
  let simplex = threadOf(id);
  if (simplex >= itemCount() || !isCurved(patchOf(simplex)) || sizeOf(nodesOf(simplex)) == 0) {
    return;
  }
  origin = positionOf(nodesOf(simplex).x);
  let s = simplexOf(nodesOf(simplex));
  let old = patchOf(simplex);
  let found = approach(middleOf(s), old).patchId;
  // A coarse simplex's middle can lie nearer to the far side of a thin edge than to its own.
  if (found != old && alignmentOf(s, found) > min(0, alignmentOf(s, old))) {
    states[simplex].kind = insertBits(states[simplex].kind, u32(found + 1), PATCH_SHIFT, 32 - PATCH_SHIFT);
  }
}
