// A zone's elements. The file numbers them through all its sections, whatever their dimension.
import { counted, quoted } from '../../core/words.js';
import { DIMENSION_OF_TYPE, type ElementBlock } from '../../mesh/mesh.js';
import { GrowingList } from '../growing-list.js';
import { KIND_OF_CODE, MIXED, TYPE_NAMES, type CgnsKind } from './element-types.js';
import type { Numbers, StoredNode } from './read-tree.js';
import { cellSizesOf, isRange, placesInRange, productOf, type ZoneGrid } from './zone-grid.js';

export interface Section {
  name: string;
  /** The file's number of the first element. */
  first: number;
  count: number;
  /** One for each type. */
  blocks: ElementBlock[];
  /** For a MIXED section, each element's block and its place there. */
  mixed?: { blockOf: Uint8Array; placeOf: Uint32Array };
}

export function dimensionOf({ type }: ElementBlock): number {
  return DIMENSION_OF_TYPE[type];
}

/** In the order of their elements' numbers. `version` is that of the library which wrote them. */
export function readSections(grid: ZoneGrid, version: number): Section[] {
  if (grid.isStructured) return structuredCells(grid);
  const sections = grid.node.children('Elements_t').flatMap((node) => {
    const [first, last] = node.required('ElementRange').integers(2);
    const count = last - first + 1;
    if (count < 0) node.fail(`the ElementRange runs backward, from ${first} to ${last}`);
    if (count === 0) return [];
    return { name: node.name, first, count, ...readBlocks(node, count, grid, version) };
  });
  return sections.sort((a, b) => a.first - b.first);
}

/** A zone that is one vertex thick has cells of a lower dimension. */
function structuredCells({ sizes, node, vertexCount }: ZoneGrid): Section[] {
  const steps = sizes.flatMap((size, axis) => (size > 1 ? productOf(sizes.slice(0, axis)) : []));
  if (!vertexCount || !steps.length) return [];
  const ones = sizes.map(() => 1);
  const origins = placesInRange(sizes, ones, cellSizesOf(sizes));
  const [i, j = 0, k = 0] = steps;
  const offsets = [0, i, i + j, j, k, i + k, i + j + k, j + k];
  const size = 2 ** steps.length;
  const nodes = new Uint32Array(size * origins.length);
  for (let at = 0; at < nodes.length; at++)
    nodes[at] = origins[Math.floor(at / size)] + offsets[at % size];
  const type = (['line', 'quadrilateral', 'hexahedron'] as const)[steps.length - 1];
  const blocks = [{ type, order: 1, nodes, tags: new Int32Array(origins.length) }];
  return [{ name: node.name, first: 1, count: origins.length, blocks }];
}

/** CGNS 3.0 put PYRA_13 among the older types, and 3.1 moved it behind them. */
function currentCode(code: number, version: number): number {
  if (version < 3000 || version >= 3100 || code < 13 || code > 21) return code;
  return code === 13 ? 21 : code - 1;
}

function kindOfCode(node: StoredNode, code: number): CgnsKind {
  const kind = KIND_OF_CODE.get(code);
  if (kind) return kind;
  const name = TYPE_NAMES[code];
  if (!name?.includes('_')) return node.fail(`${code} is not a type of element`);
  const cause = name.endsWith('_n')
    ? 'export the mesh with standard elements, not as polygons and polyhedra'
    : 'a curved element needs all its inner nodes, and above order 2 must be a simplex';
  return node.fail(`${name} elements are not read: ${cause}`, 'unsupported');
}

function readBlocks(
  node: StoredNode,
  count: number,
  { vertexCount, physicalDimension }: ZoneGrid,
  version: number,
): Pick<Section, 'blocks' | 'mixed'> {
  const code = currentCode(node.integers(2)[0], version);
  const only = code === MIXED ? undefined : kindOfCode(node, code);
  const list = node.required('ElementConnectivity').integers();
  const blockFrom = (kind: CgnsKind, length: number, starts?: Uint32Array): ElementBlock => {
    const { type, order, places } = kind;
    if (DIMENSION_OF_TYPE[type] > physicalDimension)
      node.fail(`a ${type} does not fit in the base's two dimensions`);
    const nodes = new Uint32Array(length * places.length);
    for (let element = 0, to = 0; element < length; element++, to += places.length) {
      const from = starts ? starts[element] : to;
      for (let k = 0; k < places.length; k++) {
        const vertex = list[from + k];
        if (vertex < 1 || vertex > vertexCount)
          node.fail(`vertex ${vertex} is out of range; the zone has ${vertexCount}`);
        nodes[to + places[k]] = vertex - 1;
      }
    }
    return { type, order, nodes, tags: new Int32Array(length) };
  };
  if (count * (only?.places.length ?? 2) > list.length) failAsShort(node, count, list);
  if (only) return { blocks: [blockFrom(only, count)] };
  const { startsOfKind, ...mixed } = splitMixed(node, count, list, version);
  const blocks = Array.from(startsOfKind, ([kind, { starts }]) =>
    blockFrom(kind, starts.length, starts.values),
  );
  return { blocks, mixed };
}

function failAsShort(node: StoredNode, count: number, { length }: Numbers): never {
  const has = `the ElementConnectivity has only ${counted(length, 'number')}`;
  return node.fail(`the ElementRange counts ${counted(count, 'element')}, but ${has}`);
}

/** Each element starts with its type in every version, so CGNS 4's ElementStartOffset adds nothing. */
function splitMixed(
  node: StoredNode,
  count: number,
  list: Numbers,
  version: number,
): NonNullable<Section['mixed']> & {
  startsOfKind: Map<CgnsKind, { starts: GrowingList<Uint32Array> }>;
} {
  const startsOfKind = new Map<CgnsKind, { block: number; starts: GrowingList<Uint32Array> }>();
  const [blockOf, placeOf] = [new Uint8Array(count), new Uint32Array(count)];
  for (let element = 0, at = 0; element < count; element++) {
    if (at >= list.length) failAsShort(node, count, list);
    const kind = kindOfCode(node, currentCode(list[at++], version));
    if (!startsOfKind.has(kind))
      startsOfKind.set(kind, { block: startsOfKind.size, starts: new GrowingList(Uint32Array) });
    const { block, starts } = startsOfKind.get(kind)!;
    blockOf[element] = block;
    placeOf[element] = starts.length;
    starts.push(at);
    at += kind.places.length;
    if (at > list.length) failAsShort(node, count, list);
  }
  return { startsOfKind, blockOf, placeOf };
}

/** Calls `visit` for each element of a range or a list, in its order. */
export function forEachElement(
  sections: Section[],
  set: StoredNode,
  visit: (block: ElementBlock, place: number) => void,
): void {
  const shared = sections.find(
    ({ first, count }, k) => first + count > (sections[k + 1]?.first ?? Infinity),
  );
  if (shared) set.fail(`the section ${quoted(shared.name)} shares its numbers with another`);
  let section: Section | undefined;
  const visitNumber = (number: number): void => {
    if (!section || number < section.first || number >= section.first + section.count)
      section = sections.find(({ first, count }) => number >= first && number < first + count);
    if (!section) set.fail(`no section has element ${number}`);
    const { first, blocks, mixed } = section;
    const k = number - first;
    visit(blocks[mixed?.blockOf[k] ?? 0], mixed?.placeOf[k] ?? k);
  };
  if (!isRange(set)) return set.integers().forEach(visitNumber);
  const [first, last] = set.integers(2);
  for (let k = 0; k <= Math.abs(last - first); k++)
    visitNumber(first + k * Math.sign(last - first));
}

/** For each cell in the order of the blocks, its place in a solution: its rank by element number. */
export function cellRanks(sections: Section[], dimension: number): Uint32Array[] {
  let rank = 0;
  return sections.flatMap(({ count, blocks, mixed }) => {
    const ranks = blocks.map((block) =>
      dimensionOf(block) === dimension ? new Uint32Array(block.tags.length) : undefined,
    );
    for (let k = 0; k < count; k++) {
      const own = ranks[mixed?.blockOf[k] ?? 0];
      if (own) own[mixed?.placeOf[k] ?? k] = rank++;
    }
    return ranks.filter((own) => own !== undefined);
  });
}
