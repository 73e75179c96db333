// Chooses proposals whose cavities share no simplex. Each contest of claiming and deciding takes
// those that outrank all their rivals, and a few come near a maximal set. The outcome depends on
// the keys alone, never on the order of the threads.

const CLAIM: u32 = 0;
const DECIDE: u32 = 1;

fn claimAgain(proposal: Proposal) {
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    if (isTaken(nextMember(proposal.cavity, &cursor))) {
      lists[proposalAt(proposal.item) + FATE] = proposal.fate | LOST;
      return;
    }
  }
  claim(proposal);
}

fn outranksRivals(proposal: Proposal) -> bool {
  let key = keyOf(proposal);
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    let member = nextMember(proposal.cavity, &cursor);
    if (atomicLoad(&states[member].claim) != key) {
      return false;
    }
    for (var k = 0; (proposal.fate & CLAIMS_POINT) != 0 && k < sizeOf(nodesOf(member)); k++) {
      if (scratchOf(nodeAt(nodesOf(member), k)) > key) {
        return false;
      }
    }
  }
  return true;
}

/** Returns its fate. */
fn decide(proposal: Proposal) -> u32 {
  if (!outranksRivals(proposal)) {
    return proposal.fate;
  }
  for (var cursor = cursorOf(proposal.cavity); isLeft(cursor);) {
    atomicStore(&states[nextMember(proposal.cavity, &cursor)].claim, settings.takenEpoch << EPOCH_SHIFT);
  }
  lists[proposalAt(proposal.item) + FATE] = proposal.fate | WON;
  return proposal.fate | WON;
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
    if (settings.phase == CLAIM) {
      claimAgain(proposal);
    } else {
      fate = decide(proposal);
    }
  } else if (settings.phase == CLAIM && (fate & (WON | CLAIMS_POINT)) == (WON | CLAIMS_POINT)) {
    // Not when it is decided, since its rivals are reading this then.
    atomicMax(&control.marks[lists[proposalAt(item) + POINT]].scratch, settings.takenEpoch << EPOCH_SHIFT);
  }
  // After the last contest: the slots that it takes, whether it has won, and whether it tries again.
  if (settings.phase == DECIDE && settings.epoch + 1 == settings.takenEpoch) {
    lists[countAt(item, 0)] = select(0, fate >> FRESH_SHIFT, (fate & WON) != 0);
    lists[countAt(item, 1)] = u32((fate & WON) != 0);
    lists[countAt(item, 2)] = u32((fate & (WON | REFUSED)) == 0);
  }
}
