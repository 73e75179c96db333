// Chooses proposals whose cavities share no simplex. Each contest of claiming and deciding takes
// those that outrank all their rivals, and a few come near a maximal set. The outcome depends on
// the keys alone, never on the order of the threads.

const CLAIM: u32 = 0;
const DECIDE: u32 = 1;

const VERTEX_CLAIMS: u32 = CLAIMS_POINT | CLAIMS_VERTICES;

/** The highest claim on anything that the proposal needs. */
fn highestClaim(proposal: Proposal) -> u32 {
  // A winner marks its point while the others claim, so they must not look at that then.
  let reach = select(CLAIMS_VERTICES, VERTEX_CLAIMS, settings.phase == DECIDE);
  var highest = 0u;
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    let member = nextMember(proposal.cavity, &cursor);
    highest = max(highest, atomicLoad(&states[member].claim));
    for (var k = 0; (proposal.fate & reach) != 0 && k < sizeOf(nodesOf(member)); k++) {
      highest = max(highest, scratchOf(nodeAt(nodesOf(member), k)));
    }
  }
  return highest;
}

fn takeSimplices(proposal: Proposal) {
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    atomicStore(&states[nextMember(proposal.cavity, &cursor)].claim, settings.takenEpoch << EPOCH_SHIFT);
  }
}

@compute @workgroup_size(GROUP_SIZE)
fn contest(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= itemCount()) {
    return;
  }
  var fate = lists[proposalAt(item) + FATE];
  if ((fate & (WON | LOST | REFUSED)) == 0) {
    let proposal = proposalOf(item);
    let highest = highestClaim(proposal);
    if (settings.phase == CLAIM && highest >> EPOCH_SHIFT == settings.takenEpoch) {
      fate |= LOST;
    } else if (settings.phase == CLAIM) {
      claim(proposal);
    } else if (highest == keyOf(proposal)) {
      // No rival that needs one of these has as high a key, so none is misled.
      takeSimplices(proposal);
      fate |= WON;
      if ((fate & CLAIMS_VERTICES) != 0) {
        claimVertices(proposal, settings.takenEpoch << EPOCH_SHIFT);
      }
    }
    lists[proposalAt(item) + FATE] = fate;
  } else if (settings.phase == CLAIM && (fate & (WON | VERTEX_CLAIMS)) == (WON | CLAIMS_POINT)) {
    atomicMax(&control.marks[lists[proposalAt(item) + POINT]].scratch, settings.takenEpoch << EPOCH_SHIFT);
  }
  // After the last contest: the slots that it takes, whether it has won, and whether it tries again.
  if (settings.phase == DECIDE && settings.epoch + 1 == settings.takenEpoch) {
    lists[countAt(item, 0)] = select(0, fate >> FRESH_SHIFT, (fate & WON) != 0);
    lists[countAt(item, 1)] = u32((fate & WON) != 0);
    lists[countAt(item, 2)] = u32((fate & (WON | REFUSED)) == 0);
  }
}
