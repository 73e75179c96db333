// A scalar at each node.

/** Each value in fixed point, as a high word and a low one. */
@group(0) @binding(6) var<storage, read> words: array<u32>;

fn valueAt(node: u32) -> Position {
  return Position(vec4(bitcast<i32>(words[2 * node])), vec4(words[2 * node + 1]));
}

fn riseBetween(start: u32, end: u32) -> f32 {
  return offsetBetween(valueAt(start), valueAt(end)).x;
}
