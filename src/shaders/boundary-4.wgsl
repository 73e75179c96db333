// The boundary of space-time is flat, so it cannot fold while the cells beside it are valid.

fn isOnCurved(carrier: i32) -> bool {
  return false;
}

fn snap(trial: ptr<function, Corner>, carrier: i32) -> bool {
  return true;
}

fn strays(s: Simplex, old: Simplex, patchId: i32) -> bool {
  return false;
}

fn wouldDeform(cavity: Cavity, point: i32) -> bool {
  return false;
}
