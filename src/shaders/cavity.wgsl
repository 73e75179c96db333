// Walks and tallies cavities, changing nothing. The twin of `cpu/simd/cavity.ts` and `tally.ts`.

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

/** Walks the smaller of the two balls. If even that is too large, the edge is left to the host. */
fn shellOf(edge: vec2i) -> Cavity {
  let ends = select(edge, edge.yx, ballOf(edge.y).size < ballOf(edge.x).size);
  var shell = Cavity(ends.x, ends.y, ballOf(ends.x), Members(), WIDTH, NONE);
  isUnsure = shell.ball.size > MOST_MEMBERS;
  for (var i = 0u; i < min(shell.ball.size, MOST_MEMBERS); i++) {
    let member = pool[shell.ball.start + i];
    let nodes = nodesOf(member);
    let isMember = holds(nodes, shell.b);
    shell.members = withMember(shell.members, i, isMember);
    let isLower = isMember && sizeOf(nodes) < shell.carrierSize + i32(IS_SURFACE && shell.carrier == NONE);
    shell.carrierSize = select(shell.carrierSize, sizeOf(nodes), isLower);
    shell.carrier = select(shell.carrier, i32(member), isLower);
  }
  origin = positionOf(shell.a);
  return shell;
}

/** Whether a shell of `width` vertices must stay: it has a frozen member, or another part has its edge. */
fn isFrozen(shell: Cavity, width: i32) -> bool {
  if (shell.ball.freedom > 0 || ballOf(shell.b).freedom > 0) {
    return false;
  }
  var kinds = 0u;
  var count = 0;
  for (var cursor = cursorOf(shell); isLeft(cursor); count++) {
    kinds |= states[nextMember(shell, &cursor)].kind;
  }
  // By Euler's formula, the cells of a shell that goes all the way round its edge.
  let closed = select(select(2, width, WIDTH == 4), 2 * width - 4, WIDTH == 5);
  let ends = vec2(flagsOf(shell.a), flagsOf(shell.b));
  let isOpen = shell.carrier != NONE || count < closed || ((ends.x | ends.y) & IS_CUT) != 0;
  return (kinds & FROZEN) != 0 || (isOpen && all((ends & vec2(IS_SHARED | IS_CUT)) != vec2u()));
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
        let alignment = alignmentOf(s, patchOf(member));
        outcome.areaPenalty += select(1.0, -1.0, variant == 0) * areaPenaltyOfSimplex(s, patchOf(member));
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

/** Whether the boundary stays manifold and near its curves, with the cavity joined to one of its vertices. */
fn keepsBoundary(cavity: Cavity, point: i32) -> bool {
  if (!IS_SURFACE && cavity.carrierSize == WIDTH) {
    return true;
  }
  // What it would pinch may be in another part.
  isUnsure |= hasFlag(point, IS_SHARED | IS_CUT);
  return !isUnsure && !wouldDeform(cavity, point);
}

/** Ends an edge's scoring. A fit one enters the first contest, and an unsure one goes to the host. */
fn conclude(item: u32, edge: vec2i, cavity: Cavity, point: i32, isFit: bool) {
  let at = proposalAt(item);
  lists[at + FATE] = REFUSED;
  if (!isFit && !isUnsure) {
    return;
  }
  // An edge that has had no turn when the stage ends is looked at in the next.
  let flags = settings.work * select(1, DECLINED, isUnsure);
  raise(edge.x, flags);
  raise(edge.y, flags);
  if (isUnsure) {
    return;
  }
  origin = positionOf(edge.x);
  let rank = u32(max(0, rankOf(lengthTo(Vector(), factorOf(edge.x), edge.y), false)));
  var fresh = 0u;
  for (var cursor = cursorOf(cavity); cavity.b != NONE && isLeft(cursor);) {
    fresh += u32(!holds(nodesOf(nextMember(cavity, &cursor)), point));
  }
  let claimsPoint = settings.work != SPLIT && (IS_SURFACE || (HAS_CURVES && cavity.carrierSize < WIDTH));
  let claimsVertices = settings.work == SWAP && settings.valenceWeight > 0;
  let fate = rank | select(0, CLAIMS_POINT, claimsPoint) | select(0, CLAIMS_VERTICES, claimsVertices) | (fresh << FRESH_SHIFT);
  lists[at] = u32(cavity.a);
  lists[at + 1] = u32(cavity.b);
  lists[at + POINT] = u32(point);
  lists[at + FATE] = fate;
  storeMembers(at + MEMBERS, cavity.members);
  claim(Proposal(item, cavity, point, fate));
}
