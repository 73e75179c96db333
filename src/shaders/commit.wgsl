// Makes the winners' operations, by the substitution of `cpu/cavity.ts`, and then mends the balls.
//
// A winner chains the simplices that it makes through their links: each rewritten member, then that
// member's copy if it has one. One removed member leads to the chain, with the point as its tag.

const JOIN: u32 = 0;
const MEND_BALLS: u32 = 1;

fn addVertex(vertex: i32, at: u32, cavity: Cavity) {
  var offset = Vector();
  for (var k = 0u; k < AXES; k++) {
    offset[k] = bitcast<f32>(lists[at + OFFSET + k]);
  }
  let t = bitcast<f32>(lists[at + SHARE]);
  let carrier = i32(lists[at + CARRIER]);
  putPosition(vertex, shifted(positionOf(cavity.a), offset));
  putFactor(vertex, t * factorOf(cavity.a) + (1 - t) * factorOf(cavity.b));
  let size = select(sizeOf(nodesOf(u32(max(carrier, 0)))), WIDTH, carrier == NONE);
  putBall(vertex, Ball(0, 0, size - 1, cavity.ball.isPoor && ballOf(cavity.b).isPoor));
  vertices[vertex].ballRoom = 0;
  for (var k = 0u; k < settings.extraWords; k++) {
    extras[extraAt(vertex, k)] = extras[extraAt(cavity.a, k)];
  }
  extras[extraAt(vertex, HOST_ID)] = bitcast<u32>(NONE);
  extras[extraAt(vertex, PARENTS)] = u32(cavity.a);
  extras[extraAt(vertex, PARENTS + 1)] = u32(cavity.b);
  let inherited = (flagsOf(cavity.a) | flagsOf(cavity.b)) & IS_LIMITED;
  let sizing = select(IS_STALE, IS_UNSAMPLED, settings.isVarying != 0);
  let flags = IS_NEW | IS_MOVED | inherited | sizing | select(0, IS_UNPOLISHED, isOblique(carrier));
  atomicStore(&control.marks[vertex].flags, flags);
  atomicMax(&control.counters[VERTEX_COUNT], u32(vertex) + 1);
  enlist(vertex, settings.otherAt, ALL_WORK);
}

/** Returns the head of the chain. */
fn join(cavity: Cavity, point: i32, firstFresh: u32) -> i32 {
  var fresh = firstFresh;
  var head = NONE;
  var removed = NONE;
  var cells = 0;
  for (var cursor = cursorOf(cavity); isLeft(cursor);) {
    let member = nextMember(cavity, &cursor);
    let nodes = nodesOf(member);
    let isCell = i32(sizeOf(nodes) == WIDTH);
    for (var k = 0; k < sizeOf(nodes); k++) {
      enlist(nodeAt(nodes, k), settings.otherAt, ALL_WORK);
    }
    if (holds(nodes, point)) {
      putNodes(member, NO_NODES);
      states[member].link = NONE;
      removed = i32(member);
      cells -= isCell;
      continue;
    }
    if (cavity.b != NONE) {
      putNodes(fresh, renamed(nodes, cavity.b, point));
      states[fresh].tag = states[member].tag;
      states[fresh].kind = states[member].kind;
      states[fresh].link = head;
      atomicStore(&states[fresh].claim, 0);
      head = i32(fresh);
      fresh++;
      cells += isCell;
    }
    putNodes(member, renamed(nodes, cavity.a, point));
    states[member].link = head;
    head = i32(member);
  }
  if (removed != NONE) {
    states[removed].link = head;
    states[removed].tag = point;
  }
  atomicMax(&control.counters[SLOT_COUNT], fresh);
  addTo(CELL_COUNT, u32(cells));
  return head;
}

fn commit(proposal: Proposal) {
  let item = proposal.item;
  let cavity = proposal.cavity;
  if ((proposal.fate & WON) == 0) {
    let other = select(cavity.b, proposal.point, cavity.b == NONE);
    storeEdge(sumBefore(item, 2), vec2(min(cavity.a, other), max(cavity.a, other)));
    return;
  }
  let before = sumBefore(item, 0);
  var point = proposal.point;
  if (settings.work == SPLIT) {
    // Those that are past the limit are the last, so they leave no gaps.
    if (control.cellBase + before + (proposal.fate >> FRESH_SHIFT) > settings.mostCells) {
      setCounter(IS_FULL, 1);
      for (var cursor = cursorOf(cavity); isLeft(cursor);) {
        states[nextMember(cavity, &cursor)].link = NONE;
      }
      return;
    }
    point = i32(control.vertexBase + sumBefore(item, 1));
    addVertex(point, proposalAt(item), cavity);
  }
  let head = join(cavity, point, control.slotBase + before);
  if (settings.work == SPLIT) {
    vertices[point].ballStart = u32(head);
  }
  drop(point, ~((1u << COLOUR_SHIFT) - 1));
  addTo(STAGE_DONE, 1);
  addTo(DONE + firstTrailingBit(settings.work), 1);
}

/** What a vertex gains through a member that was taken: a chain, one simplex, or NONE. */
fn gainThrough(member: u32, nodes: Nodes, vertex: i32) -> i32 {
  let link = states[member].link;
  if (sizeOf(nodes) == 0) {
    return select(NONE, link, states[member].tag == vertex);
  }
  let isCopy = settings.work != COLLAPSE && link != NONE;
  return select(NONE, link, isCopy && holds(nodesOf(u32(max(link, 0))), vertex));
}

/** Adds a simplex to a ball, which moves to the pool's end if it is full. */
fn append(vertex: i32, ball: ptr<function, Ball>, simplex: i32) {
  let size = (*ball).size;
  if (size == vertices[vertex].ballRoom) {
    let room = max(size + size / 2, u32(WIDTH * WIDTH * (WIDTH - 2)));
    let start = addTo(POOL_END, room);
    if (start + room > settings.poolRoom) {
      // The table of simplices is whole, so the host has the balls built anew from that.
      setCounter(HALTED_STEP, settings.step + 1);
      return;
    }
    for (var i = 0u; i < size; i++) {
      pool[start + i] = pool[(*ball).start + i];
    }
    (*ball).start = start;
    vertices[vertex].ballRoom = room;
  }
  pool[(*ball).start + size] = u32(simplex);
  (*ball).size++;
}

/** Keeps what still holds the vertex, in its order. Gains fill the gaps, and then follow. */
fn mendBall(vertex: i32) {
  var ball = ballOf(vertex);
  let oldSize = ball.size;
  var kept = 0u;
  // A new vertex has no member yet, and its chain in the place of its ball's start.
  let isNew = u32(vertex) >= control.vertexBase;
  for (var i = 0u; i < max(oldSize, u32(isNew)); i++) {
    var gain = select(NONE, i32(ball.start), isNew);
    var isChain = isNew;
    if (!isNew) {
      let member = pool[ball.start + i];
      var stays = true;
      if (isTaken(member)) {
        let nodes = nodesOf(member);
        stays = holds(nodes, vertex);
        gain = gainThrough(member, nodes, vertex);
        isChain = sizeOf(nodes) == 0;
      }
      if (stays && kept != i) {
        pool[ball.start + kept] = member;
      }
      kept += u32(stays);
    }
    for (; gain != NONE; gain = select(NONE, states[gain].link, isChain)) {
      if (kept <= i && !isNew) {
        pool[ball.start + kept] = u32(gain);
        kept++;
      } else {
        append(vertex, &ball, gain);
      }
    }
  }
  for (var i = oldSize; i < ball.size; i++) {
    pool[ball.start + kept] = pool[ball.start + i];
    kept++;
  }
  ball.size = kept;
  putBall(vertex, ball);
  atomicAnd(&control.marks[vertex].flags, ~IS_LISTED);
}

@compute @workgroup_size(GROUP_SIZE)
fn rewrite(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  if (settings.phase == MEND_BALLS) {
    mendBall(i32(lists[settings.otherAt + item]));
  } else if ((lists[proposalAt(item) + FATE] & REFUSED) == 0) {
    commit(proposalOf(item));
  }
}
