// Prefix sums of the counts of a range's items, in place. `sumBefore` reads them.

var<workgroup> shares: array<u32, GROUP_SIZE>;

/** Replaces each count by the sum of those before it and `start`, and returns the sum of all. */
fn accumulate(at: u32, first: u32, end: u32, start: u32) -> u32 {
  var sum = start;
  for (var i = first; i < end; i++) {
    let count = lists[at + settings.channels * i];
    lists[at + settings.channels * i] = sum;
    sum += count;
  }
  return sum;
}

@compute @workgroup_size(GROUP_SIZE)
fn sumBlocks(@builtin(global_invocation_id) id: vec3u) {
  let block = threadOf(id);
  let end = min(itemCount(), BLOCK * (block + 1));
  for (var channel = 0u; channel < settings.channels && BLOCK * block < end; channel++) {
    lists[settings.channels * block + channel] = accumulate(countAt(0, channel), BLOCK * block, end, 0);
  }
}

/** One workgroup for each channel. */
@compute @workgroup_size(GROUP_SIZE)
fn sumTotals(@builtin(local_invocation_index) lane: u32, @builtin(workgroup_id) group: vec3u) {
  let blocks = (itemCount() + BLOCK - 1) / BLOCK;
  let each = (blocks + GROUP_SIZE - 1) / GROUP_SIZE;
  let end = min(blocks, each * (lane + 1));
  var own = 0u;
  for (var block = each * lane; block < end; block++) {
    own += lists[settings.channels * block + group.x];
  }
  shares[lane] = own;
  workgroupBarrier();
  var start = 0u;
  for (var other = 0u; other < lane; other++) {
    start += shares[other];
  }
  let total = accumulate(group.x, each * lane, end, start);
  if (lane == GROUP_SIZE - 1) {
    control.totals[group.x] = total;
  }
}
