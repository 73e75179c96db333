/** Union-find over the integers below `count`. Each set is named by its least member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, item) => item);
  }

  find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }

  /** Numbers the sets from 0. */
  number(): { setOfItem: Uint32Array; count: number } {
    const setOfItem = new Uint32Array(this.parents.length);
    let count = 0;
    for (let item = 0; item < setOfItem.length; item++) {
      const root = this.find(item);
      setOfItem[item] = root === item ? count++ : setOfItem[root];
    }
    return { setOfItem, count };
  }
}

/** The groups that `next` joins, each in breadth-first order. Other neighbours are ignored. */
export function connectedGroups<Item>(items: Item[], next: (item: Item) => unknown[]): Item[][] {
  const left = new Set<unknown>(items);
  return items.flatMap((seed) => {
    if (!left.delete(seed)) return [];
    const group = [seed];
    for (const item of group)
      for (const other of next(item)) if (left.delete(other)) group.push(other as Item);
    return [group];
  });
}
