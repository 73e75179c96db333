// Sorts the vertices that are to be smoothed into classes of which no two are neighbours.
//
// Only a vertex that has gained an edge is coloured anew. In each turn it keeps the colour that it
// has tried, unless a neighbour has a better right to that, or tries another. Its scratch holds a
// byte for this turn and one for the next, so that no thread reads what another is writing.

const START_COLOURS: u32 = 0;
const TRY_COLOURS: u32 = 1;
const COUNT_COLOURS: u32 = 2;
const LIST_COLOURS: u32 = 3;

const COLOUR_BITS: u32 = 0x1f;
const IS_KEPT: u32 = 0x20;

fn trialOf(vertex: i32) -> u32 {
  return (scratchOf(vertex) >> (8 * (settings.turn & 1))) & 0xff;
}

/** One of the first `count` colours at random, which keeps the classes even; or else the next. */
fn freeColour(vertex: i32, used: u32) -> u32 {
  var free = ~used & ((2u << settings.count) - 1);
  if (free == 0) {
    return select(0, firstTrailingBit(~used), firstTrailingBit(~used) <= settings.channels);
  }
  // With the phase, the first turn does not repeat the draw made at the start.
  let draw = hashOf(u32(vertex), settings.turn + settings.phase);
  for (var skipped = draw % countOneBits(free); skipped > 0; skipped--) {
    free &= free - 1;
  }
  return firstTrailingBit(free);
}

fn tryColour(vertex: i32, ball: Ball, own: u32) -> u32 {
  var used = 1u;
  var isBeaten = own == 0;
  for (var i = 0u; i < ball.size; i++) {
    let nodes = nodesOf(pool[ball.start + i]);
    for (var k = 0; k < WIDTH - 1; k++) {
      // The last node takes the vertex's own place.
      let node = select(nodeAt(nodes, k), nodeAt(nodes, WIDTH - 1), nodeAt(nodes, k) == vertex);
      let other = select(node, vertex, node == NONE);
      let theirs = select(trialOf(other), 0, other == vertex);
      used |= 1u << (theirs & COLOUR_BITS);
      isBeaten |= theirs == (own | IS_KEPT) || (theirs == own && other > vertex);
    }
  }
  if (isBeaten) {
    return freeColour(vertex, used);
  }
  return own | IS_KEPT;
}

/** `count` is the number of usual colours, and `channels` that of all. */
@compute @workgroup_size(GROUP_SIZE)
fn colour(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  let flags = flagsOf(vertex);
  let ball = ballOf(vertex);
  let isPending = (flags & (SMOOTH | IS_CUT)) == SMOOTH && ball.size > 0;
  let isDue = isPending && ball.size <= LARGE_BALL;
  let held = flags >> COLOUR_SHIFT;
  switch (settings.phase) {
    case START_COLOURS: {
      raise(vertex, select(0, DECLINED * SMOOTH, isPending && !isDue));
      setScratch(vertex, 0x101 * select(freeColour(vertex, 1), held | IS_KEPT, held > 0 || !isDue));
    }
    case TRY_COLOURS: {
      let own = trialOf(vertex);
      var next = own;
      if ((own & IS_KEPT) == 0) {
        next = tryColour(vertex, ball, own);
      }
      setScratch(vertex, select(own | (next << 8), next | (own << 8), (settings.turn & 1) != 0));
    }
    case COUNT_COLOURS: {
      // One that has found no colour waits for the next pass.
      let own = trialOf(vertex);
      if (isDue && own > IS_KEPT) {
        raise(vertex, own << COLOUR_SHIFT);
        lists[settings.otherAt + u32(vertex)] = addTo(COLOUR_COUNTS + (own & COLOUR_BITS), 1);
      }
    }
    default: {
      if (isDue && held > 0) {
        lists[settings.itemsAt + control.colourStarts[held] + lists[settings.otherAt + u32(vertex)]] = u32(vertex);
        drop(vertex, SMOOTH);
      }
    }
  }
}
