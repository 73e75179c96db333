import { IntList } from '../../math/int-list.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import type { Background } from '../../mesh/background.js';
import { gatherRows } from '../../mesh/blocks.js';
import { SIMPLEX_OF_DIMENSION, type Field } from '../../mesh/mesh.js';
import { blocksUpTo, type Simplices, type Space } from '../../mesh/simplices.js';
import type { LocalBackground } from './messages.js';

/** Of a box's diagonal: room for the vertices that a curved boundary puts outside its chords. */
const MARGIN = 0.01;

export interface Sampled {
  metrics: { field: Field; rowOfNode: Uint32Array | null }[];
  fields: Field[];
}

/** The input's cells that may reach into some bounds. */
export function backgroundWithin(
  { points, blocks, dimension }: Simplices,
  { metrics, fields }: Sampled,
  bounds: Float64Array,
): LocalBackground {
  const axes = bounds.length / 2;
  const { nodes, tags } = blocks[dimension];
  const width = dimension + 1;
  const margin = MARGIN * Math.hypot(...bounds.subarray(axes).map((high, k) => high - bounds[k]));
  const sides = new Uint8Array(points.length / axes);
  for (let at = 0; at < points.length; at++) {
    const k = at % axes;
    const side = +(points[at] < bounds[k] - margin) + 2 * +(points[at] > bounds[axes + k] + margin);
    sides[(at - k) / axes] |= side << (2 * k);
  }
  const [chosen, used] = [new IntList(), new IntList()];
  const newOfOld = new Int32Array(sides.length).fill(-1);
  for (let cell = 0; cell < tags.length; cell++) {
    let beyond = 255;
    for (let at = width * cell; at < width * (cell + 1); at++) beyond &= sides[nodes[at]];
    if (beyond === 0) chosen.push(cell);
  }
  const cells = new Uint32Array(chosen.view());
  const own = gatherRows(nodes, width, cells).map((old) => {
    if (newOfOld[old] < 0) {
      newOfOld[old] = used.length;
      used.push(old);
    }
    return newOfOld[old];
  });
  const vertices = new Uint32Array(used.view());
  const cutOut = ({ at, kind, components, values }: Field, rows: Uint32Array): Field => {
    const exact = values instanceof Float64Array ? values : Float64Array.from(values);
    return { at, kind, components, values: gatherRows(exact, components, rows) };
  };
  return {
    cells,
    vertices,
    nodes: own,
    tags: gatherRows(tags, 1, cells),
    points: gatherRows(points, axes, vertices),
    metrics: metrics.map(({ field, rowOfNode }) =>
      cutOut(field, rowOfNode ? gatherRows(rowOfNode, 1, vertices) : vertices),
    ),
    fields: fields.map((field) => cutOut(field, field.at === 'nodes' ? vertices : cells)),
  };
}

/** With no local background, one of no cells: enough for sizes and functions. */
export function backgroundFrom(
  localBackground: LocalBackground | null,
  space: Space,
  dimension: number,
): Background {
  const nodes = localBackground?.nodes ?? new Uint32Array(0);
  const tags = localBackground?.tags ?? new Int32Array(0);
  const points = localBackground?.points ?? new Float64Array(0);
  const elements = [{ type: SIMPLEX_OF_DIMENSION[dimension], order: 1, nodes, tags }];
  const blocks = blocksUpTo({ dimension: 3, coordinates: points, elements }, dimension);
  const count = points.length / Math.max(3, dimension);
  const neighbours = facetNeighbours(nodes, dimension + 1, count);
  const mesh = { space, dimension, points, blocks };
  return { mesh, neighbours, oldNodeOfNew: null, oldNodeCount: count };
}
