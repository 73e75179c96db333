// Copies the rows that a list names between a table and the lists. A row has `channels` words.

const GATHER: u32 = 0;
const SCATTER: u32 = 1;

/** Its rows start at `countsAt`. */
@group(0) @binding(3) var<storage, read_write> table: array<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn copyRows(@builtin(global_invocation_id) id: vec3u) {
  let item = threadOf(id);
  if (item >= settings.count) {
    return;
  }
  let words = settings.channels;
  let packed = settings.otherAt + words * item;
  let rows = (arrayLength(&table) - settings.countsAt) / words;
  // The host may ask for more rows than a kernel has named, and passes over the rest.
  let row = settings.countsAt + words * min(lists[settings.itemsAt + item], rows - 1);
  for (var k = 0u; k < words; k++) {
    if (settings.phase == GATHER) {
      lists[packed + k] = table[row + k];
    } else {
      table[row + k] = lists[packed + k];
    }
  }
}
