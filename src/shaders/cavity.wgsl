// Walks and tallies cavities, changing nothing. The twin of `cpu/cavity.ts` and `cpu/scorer.ts`.

/** Words of a proposal in the lists: its pivot, its point, its rank or fate, and its members. */
const PROPOSAL_WORDS: u32 = 4 + MEMBER_WORDS;
const MOST_MEMBERS: u32 = 32 * MEMBER_WORDS;

/** The simplices around the vertex `a`, or the edge `ab`. */
struct Cavity {
  a: i32,
  b: i32,
  ball: Ball,
  /** For an edge, a bit for each place in the ball of `a`. */
  members: Members,
  /** The fewest nodes of any member: of the curve or face that the pivot lies on. */
  carrierSize: i32,
}

struct Tally {
  worst: f32,
  sum: f32,
  count: f32,
}

/** The cells as they are, and those that joining would make: INVALID if any is refused. */
struct Outcome {
  before: Tally,
  after: Tally,
  /** How much more the boundary triangles would swell. */
  areaPenalty: f32,
}

struct Edge {
  a: i32,
  b: i32,
  rank: u32,
}

fn markedEdge(index: u32) -> Edge {
  return Edge(i32(lists[3 * index]), i32(lists[3 * index + 1]), lists[3 * index + 2]);
}

fn storeEdge(index: u32, edge: Edge) {
  lists[3 * index] = u32(edge.a);
  lists[3 * index + 1] = u32(edge.b);
  lists[3 * index + 2] = edge.rank;
}

/** Which edges fall off a full list is chance, so none is scored: the host marks again. */
fn edgeCount() -> u32 {
  let count = atomicLoad(&tallies.edges.length);
  return select(0, count, count <= settings.edgeRoom);
}

/** Walks the smaller of the two balls. If even that is too large, the edge is left to the host. */
fn shellOf(edge: Edge) -> Cavity {
  let ends = select(vec2(edge.a, edge.b), vec2(edge.b, edge.a), ballOf(edge.b).size < ballOf(edge.a).size);
  var shell = Cavity(ends.x, ends.y, ballOf(ends.x), Members(), WIDTH);
  isUnsure = shell.ball.size > MOST_MEMBERS;
  for (var i = 0u; i < min(shell.ball.size, MOST_MEMBERS); i++) {
    let nodes = nodesOf(pool[shell.ball.start + i]);
    let isMember = holds(nodes, shell.b);
    shell.members = withMember(shell.members, i, isMember);
    shell.carrierSize = min(shell.carrierSize, select(WIDTH, sizeOf(nodes), isMember));
  }
  origin = positionOf(shell.a);
  return shell;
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

/** A shell's vertices but for its edge's. */
fn ringOf(shell: Cavity) -> Run {
  var ring = NO_RUN;
  for (var cursor = cursorOf(shell); isLeft(cursor);) {
    ring = ringWith(ring, nodesOf(nextMember(shell, &cursor)), shell.a, shell.b);
  }
  return ring;
}

fn added(tally: Tally, distortion: f32) -> Tally {
  return Tally(max(tally.worst, distortion), tally.sum + distortion, tally.count + 1);
}

/** Tallies both sides in one walk, which loads each simplex once. `cap` bounds what is UNSURE. */
fn tallyJoining(cavity: Cavity, point: Corner, cap: f32) -> Outcome {
  var outcome = Outcome();
  var leastUnsure = INVALID;
  for (var cursor = cursorOf(cavity); isLeft(cursor) && outcome.after.worst < INVALID;) {
    let member = nextMember(cavity, &cursor);
    let old = simplexOf(nodesOf(member));
    let isCell = sizeOf(old.nodes) == WIDTH;
    let variants = select(select(3, 2, cavity.b == NONE), 1, holds(old.nodes, point.vertex));
    var aligned = 1.0;
    for (var variant = 0; variant < variants; variant++) {
      let s = substituted(old, select(select(cavity.b, cavity.a, variant == 1), TRIAL, variant == 0), point);
      if (IS_SURFACE || !isCell) {
        let alignment = alignmentOf(s, states[member].patchId);
        outcome.areaPenalty += select(1.0, -1.0, variant == 0) * areaPenaltyOfSimplex(s, states[member].patchId);
        aligned = select(aligned, alignment, variant == 0);
        if (variant > 0 && !isAcceptable(alignment, aligned)) {
          outcome.after.worst = INVALID;
        }
      }
      if (isCell) {
        let distortion = distortionOf(s);
        if (variant == 0) {
          outcome.before = added(outcome.before, abs(distortion));
          isUnsure |= distortion < 0;
        } else {
          outcome.after = added(outcome.after, abs(distortion));
          leastUnsure = min(leastUnsure, select(INVALID, -distortion, distortion < 0));
        }
      }
    }
  }
  if (leastUnsure < INVALID) {
    isUnsure |= outcome.after.worst < max(cap, 2 * outcome.before.worst);
    outcome.after.worst = INVALID;
  }
  if (outcome.after.count == 0) {
    outcome.after.worst = INVALID;
  }
  return outcome;
}

fn isTolerable(outcome: Outcome, slack: f32) -> bool {
  let worst = outcome.after.worst;
  return worst < INVALID && worst <= max(settings.tolerableDistortion, slack * outcome.before.worst);
}

/** Offers joining a cavity to a point, for selection. */
fn propose(cavity: Cavity, point: i32, rank: u32) {
  let index = atomicAdd(&tallies.proposals.length, 1);
  if (index % GROUP_SIZE == 0) {
    atomicAdd(&tallies.proposals.groups, 1);
  }
  let at = settings.proposalsAt + PROPOSAL_WORDS * index;
  lists[at] = u32(cavity.a);
  lists[at + 1] = u32(cavity.b);
  lists[at + 2] = u32(point);
  lists[at + 3] = rank;
  storeMembers(at + 4, cavity.members);
}

/** Hands an edge straight to the host, which scores it in f64 after the round's other results. */
fn defer(edge: Edge) {
  storeResult(edge.a, edge.b, UNSURE);
}

fn storeResult(a: i32, b: i32, point: i32) {
  let at = settings.resultsAt + 3 * atomicAdd(&tallies.results, 1);
  lists[at] = u32(a);
  lists[at + 1] = u32(b);
  lists[at + 2] = u32(point);
}
