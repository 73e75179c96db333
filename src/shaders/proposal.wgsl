// Cavities, and the operations on them that a round has proposed.

const MOST_MEMBERS: u32 = 32 * MEMBER_WORDS;

// Places in a proposal, after its pivot's two vertices.
const POINT: u32 = 2;
const FATE: u32 = 3;
const MEMBERS: u32 = 4;
/** Only a split has these: its share of its first end, its carrier, and its vertex's offset from that end. */
const SHARE: u32 = MEMBERS + MEMBER_WORDS;
const CARRIER: u32 = SHARE + 1;
const OFFSET: u32 = SHARE + 2;

// A fate is a rank, these flags, and how many more slots the operation takes.
const RANK_BITS: u32 = 0x7;
const WON: u32 = 0x8;
const LOST: u32 = 0x10;
const REFUSED: u32 = 0x20;
/** Two cavities with no simplex in common can still make one edge twice on a curved boundary. */
const CLAIMS_POINT: u32 = 0x40;
/** A flip is scored by its vertices' valences, which no other may change meanwhile. */
const CLAIMS_VERTICES: u32 = 0x80;
const FRESH_SHIFT: u32 = 8;

// A claim is an epoch, a rank, and a proposal's number.
const EPOCH_SHIFT: u32 = 25;
const ITEM_BITS: u32 = 22;

/** The simplices around the vertex `a`, or the edge `ab`. */
struct Cavity {
  a: i32,
  b: i32,
  ball: Ball,
  /** For an edge, a bit for each place in the ball of `a`. */
  members: Members,
  /** The fewest nodes of any member: of the curve or face that the pivot lies on. */
  carrierSize: i32,
  /** For an edge on the geometry, such a member. */
  carrier: i32,
}

struct Proposal {
  item: u32,
  cavity: Cavity,
  point: i32,
  fate: u32,
}

fn markedEdge(item: u32) -> vec2i {
  return vec2(i32(lists[settings.itemsAt + 2 * item]), i32(lists[settings.itemsAt + 2 * item + 1]));
}

fn storeEdge(item: u32, edge: vec2i) {
  lists[settings.itemsAt + 2 * item] = u32(edge.x);
  lists[settings.itemsAt + 2 * item + 1] = u32(edge.y);
}

fn proposalAt(item: u32) -> u32 {
  return settings.proposalsAt + select(SHARE, OFFSET + AXES, settings.work == SPLIT) * item;
}

fn proposalOf(item: u32) -> Proposal {
  let at = proposalAt(item);
  let a = i32(lists[at]);
  let cavity = Cavity(a, i32(lists[at + 1]), ballOf(a), membersAt(at + MEMBERS), 0, NONE);
  return Proposal(item, cavity, i32(lists[at + POINT]), lists[at + FATE]);
}

/** What `nextMember` counts down: a shell's bits, or a ball's size. */
fn cursorOf(cavity: Cavity) -> Members {
  if (cavity.b == NONE) {
    return countOfPlaces(cavity.ball.size);
  }
  return cavity.members;
}

fn nextMember(cavity: Cavity, cursor: ptr<function, Members>) -> u32 {
  return pool[cavity.ball.start + takePlace(cursor, cavity.b == NONE)];
}

/** Later epochs outrank earlier ones, so claims seldom need clearing. No two proposals have one key. */
fn keyOf(proposal: Proposal) -> u32 {
  // Odd multiples and shifts shuffle the numbers without joining any.
  let mask = (1u << ITEM_BITS) - 1;
  var number = ((proposal.item + 0x3779 * settings.epoch) * 0x1b873593) & mask;
  number = ((number ^ (number >> 11)) * 0x2c1b3c6d) & mask;
  number ^= number >> 13;
  return (settings.epoch << EPOCH_SHIFT) | ((proposal.fate & RANK_BITS) << ITEM_BITS) | number;
}

/** Whether a winner of this round has it. */
fn isTaken(simplex: u32) -> bool {
  return atomicLoad(&states[simplex].claim) >> EPOCH_SHIFT == settings.takenEpoch;
}

fn claim(proposal: Proposal) {
  let key = keyOf(proposal);
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    let member = nextMember(proposal.cavity, &cursor);
    if (atomicLoad(&states[member].claim) < key) {
      atomicMax(&states[member].claim, key);
    }
  }
  claimVertices(proposal, key);
}

/** In their scratch. A claim on a vertex holds against every cavity that makes such claims and has that. */
fn claimVertices(proposal: Proposal, key: u32) {
  let claimsAll = (proposal.fate & CLAIMS_VERTICES) != 0;
  for (var cursor = cursorOf(proposal.cavity); WIDTH == 3 && claimsAll && isLeft(cursor);) {
    let nodes = nodesOf(nextMember(proposal.cavity, &cursor));
    for (var k = 0; k < sizeOf(nodes); k++) {
      atomicMax(&control.marks[nodeAt(nodes, k)].scratch, key);
    }
  }
  if ((proposal.fate & CLAIMS_POINT) != 0) {
    atomicMax(&control.marks[proposal.point].scratch, key);
  }
}
