import { sumOf } from '../../math/numbers.js';
import { mapFields, mergeBlocks } from '../../mesh/blocks.js';
import { cellDimension, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, ElementType, Field, Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { ENTITY_TYPES, type Lattice } from './lattice.js';
import { bestTurn } from './templates.js';

/** Elements are split in parts of about this many new nodes, with a pause between. */
const NODES_PER_PART = 1 << 18;

/** Values at the nodes: coordinates, or a field. */
interface SplitColumn {
  width: number;
  coarse: Float64Array;
  fine: Float64Array;
}

/** Splits every element, with straight sides. `pause` is told the share that is done. */
export async function splitMesh(
  mesh: Mesh,
  lattice: Lattice,
  pause: (share: number) => Promise<void>,
): Promise<Mesh> {
  const bodyNodesOf = ({ type }: ElementBlock): number => lattice.templateFor(type).bodyNodes;
  const inBodies = sumOf(mesh.elements, (block) => bodyNodesOf(block) * block.tags.length);
  const count = lattice.sharedCount + inBodies;
  const columns: SplitColumn[] = [];
  const columnOf = ({ values, components }: Pick<Field, 'values' | 'components'>): Float64Array => {
    const fine = new Float64Array(components * count);
    fine.set(values);
    columns.push({ width: components, coarse: values, fine });
    return fine;
  };
  const coordinates = columnOf({ values: mesh.coordinates, components: mesh.dimension });
  const withNodes = mapFields(mesh, 'nodes', columnOf);
  const isPlaced = new Uint8Array(count).fill(1, 0, nodeCount(mesh));
  placeShared(lattice, columns, isPlaced);
  const points = pointsInSpace(mesh);
  const total = sumOf(mesh.elements, ({ tags }) => tags.length);

  const elements: ElementBlock[] = [];
  /** For each new block of cells: the first of its coarse cells, their count, and the pieces of each. */
  const cellRuns: number[][] = [];
  let [firstInBody, firstCell, done] = [lattice.sharedCount, 0, 0];
  for (const block of mesh.elements) {
    const { type, nodes, tags } = block;
    const { weights, pieces, bodyNodes } = lattice.templateFor(type);
    const patterns = [...pieces.values()];
    const made = Array.from(pieces, ([own, pattern]) =>
      piecesOf(block, own, pattern.length / SHAPES[own].corners),
    );
    const corners = new Uint32Array(SHAPES[type].corners);
    const numbers = new Uint32Array(weights.length);
    const partSize = Math.ceil(NODES_PER_PART / weights.length);
    for (let e = 0; e < tags.length; e++, firstInBody += bodyNodes, done++) {
      if (e % partSize === 0) await pause(done / total);
      const own = nodes.subarray(corners.length * e, corners.length * (e + 1));
      corners.set(type === 'tetrahedron' ? bestTurn(points, own).map((k) => own[k]) : own);
      lattice.number(type, corners, firstInBody, numbers);
      for (let k = 0; k < numbers.length; k++) {
        if (isPlaced[numbers[k]]) continue;
        isPlaced[numbers[k]] = 1;
        for (const column of columns) interpolate(column, corners, weights[k], numbers[k]);
      }
      for (let p = 0; p < made.length; p++) {
        const pattern = patterns[p];
        const out = made[p].nodes;
        for (let k = 0, at = pattern.length * e; k < pattern.length; k++)
          out[at++] = numbers[pattern[k]];
      }
    }
    elements.push(...made);
    if (DIMENSION_OF_TYPE[type] !== cellDimension(mesh)) continue;
    for (const one of made) cellRuns.push([firstCell, tags.length, one.tags.length / tags.length]);
    firstCell += tags.length;
  }
  const fine = { ...withNodes, coordinates, elements };
  return mergeBlocks(mapFields(fine, 'cells', (field) => repeated(field, cellRuns)));
}

/** Fills in the nodes within the shared entities, with the sums that every other part makes for them. */
function placeShared(lattice: Lattice, columns: SplitColumn[], isPlaced: Uint8Array): void {
  lattice.shared.forEach(({ nodes, ranks }, k) => {
    const { weights } = lattice.templateFor(ENTITY_TYPES[k]);
    const size = k + 2;
    const inner = [...weights.keys()].filter((node) => !weights[node].includes(0));
    const numbers = new Uint32Array(weights.length);
    const order = [...weights[0].keys()];
    const ranked = new Uint32Array(size);
    const rankedWeights = [...weights[0]];
    for (let at = 0; at < nodes.length; at += size) {
      lattice.number(ENTITY_TYPES[k], nodes.subarray(at, at + size), 0, numbers);
      order.sort((one, other) => ranks[at + one] - ranks[at + other]);
      for (let j = 0; j < size; j++) ranked[j] = nodes[at + order[j]];
      for (const node of inner) {
        isPlaced[numbers[node]] = 1;
        for (let j = 0; j < size; j++) rankedWeights[j] = weights[node][order[j]];
        for (const column of columns) interpolate(column, ranked, rankedWeights, numbers[node]);
      }
    }
  });
}

/** With the tags and marks, and room for the nodes. */
function piecesOf(block: ElementBlock, type: ElementType, each: number): ElementBlock {
  const { tags, required, sharp } = block;
  const count = each * tags.length;
  const spread = <Values extends Int32Array | Uint8Array>(values: Values, out: Values): Values => {
    values.forEach((value, e) => out.fill(value, each * e, each * (e + 1)));
    return out;
  };
  return {
    type,
    order: 1,
    nodes: new Uint32Array(SHAPES[type].corners * count),
    tags: spread(tags, new Int32Array(count)),
    ...(required && { required: spread(required, new Uint8Array(count)) }),
    ...(sharp && { sharp: spread(sharp, new Uint8Array(count)) }),
  };
}

/** From one of its corners, so that a value which they share is kept exactly. */
function interpolate(
  { width, coarse, fine }: SplitColumn,
  corners: Uint32Array,
  weights: number[],
  node: number,
): void {
  let origin = 0;
  while (weights[origin] === 0) origin++;
  for (let j = 0; j < width; j++) {
    const base = coarse[width * corners[origin] + j];
    let shift = 0;
    for (let k = origin + 1; k < corners.length; k++)
      if (weights[k] > 0) shift += weights[k] * (coarse[width * corners[k] + j] - base);
    fine[width * node + j] = base + shift;
  }
}

function repeated({ values, components }: Field, runs: number[][]): Float64Array {
  const out = new Float64Array(components * sumOf(runs, ([, count, each]) => count * each));
  let at = 0;
  for (const [first, count, each] of runs) {
    for (let from = components * first; from < components * (first + count); from += components) {
      for (let k = 0; k < components * each; k++) out[at++] = values[from + (k % components)];
    }
  }
  return out;
}
