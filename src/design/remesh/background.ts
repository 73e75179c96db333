import { edgeSpreads, impliedAxes, tensorField } from '../../cpu/nodal-metric.js';
import { transferFields, type Destination } from '../../engine/transfer/node-values.js';
import { sumOf } from '../../math/numbers.js';
import { PACKED, Spectrum } from '../../math/symmetric.js';
import { addScaled } from '../../math/vector.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { gatherRows, simplexBlock } from '../../mesh/blocks.js';
import { Locator } from '../../mesh/locate/locator.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { simplicesOfFacet, type Cells } from '../../mesh/mixed-cells.js';
import { Nodes } from '../../mesh/nodes.js';
import { blocksUpTo, type Simplices } from '../../mesh/simplices.js';
import type { MetricFunction } from '../../metric/metric.js';
import { metricSource } from '../../metric/source.js';
import type { RemeshCavity } from './cavity.js';

/** Cells of an even mesh imply metrics stretched by about 1.3. Under this, nine in ten are even. */
const EVEN_STRETCH = 2.2;

/** What a cavity held: its sizes and its fields, anywhere. */
export class CavityBackground {
  /** Whether the cells were about as long every way. */
  readonly isIsotropic: boolean;
  readonly cellCount: number;
  readonly largestSize: number;
  readonly metric: MetricFunction;
  private readonly mesh: Simplices;
  private readonly neighbours: Int32Array;
  private readonly nodes: Uint32Array;
  private readonly cellOfSimplex: number[] = [];

  /** `origins` has the nodes where the cells had the sizes that they were meant to. */
  constructor(cavity: RemeshCavity, origins: Float64Array = cavity.cells.points) {
    const { cells } = cavity;
    const { dimension, space } = cells;
    this.cellCount = cavity.removed.length;
    // With the cells around it, so that the sizes at its walls are those of both sides.
    const around = new Set([...cavity.nodes].flatMap((node) => [...cells.at(node)]));
    const corners: number[] = [];
    for (const cell of around.size > 0 ? around : cavity.isRemoved.keys()) {
      for (const simplex of simplicesOfCell(cells, cell)) {
        corners.push(...simplex);
        this.cellOfSimplex.push(cell);
      }
    }
    const nodes = (this.nodes = Uint32Array.from(new Set(corners)));
    const places = new Uint32Array(cells.nodeCount);
    nodes.forEach((node, place) => (places[node] = place));
    const renumbered = corners.map((node) => places[node]);
    const block = simplexBlock(dimension, renumbered, new Int32Array(this.cellOfSimplex.length));
    const blocks = blocksUpTo({ ...cells.mesh, elements: [block] }, dimension);
    this.mesh = { space, dimension, points: gatherRows(cells.points, 3, nodes), blocks };
    this.neighbours = facetNeighbours(block.nodes, dimension + 1, nodes.length);

    const meant = new Nodes({ ...this.mesh, points: gatherRows(origins, 3, nodes) });
    const tensors = tensorField(meant, impliedAxes(meant, edgeSpreads(meant), 1));
    const sizes = principalSizes(tensors, dimension);
    const stretches = sizes.map((own) => own.at(-1)! / own[0]).sort((a, b) => a - b);
    this.isIsotropic = stretches[Math.floor(0.9 * stretches.length)] < EVEN_STRETCH;
    this.largestSize = sizes.reduce((most, own) => Math.max(most, own.at(-1)!), 0);
    const means = sizes.map((own) => own.reduce((all, size) => all * size) ** (1 / own.length));
    const values = Float64Array.from(means);
    const scalars: Field = { at: 'nodes', kind: 'scalar', components: 1, values };
    this.metric = this.interpolated(this.isIsotropic ? scalars : tensors);
  }

  /** The values of a field at new points, or in new cells with these middles. */
  valuesAt(field: Field, points: Float64Array): Float64Array {
    const { mesh, neighbours, nodes } = this;
    const locator = new Locator(mesh, neighbours);
    let near = 0;
    const hostCells = new Int32Array(points.length / 3).map(
      (_, i) => (near = locator.locate(points.subarray(3 * i, 3 * i + 3), near)),
    );
    const { values, components } = field;
    if (field.at === 'cells') {
      const cells = Uint32Array.from(hostCells, (simplex) => this.cellOfSimplex[simplex]);
      return gatherRows(values, components, cells);
    }
    const own = { ...field, values: gatherRows(values, components, nodes) };
    const to: Destination = { mesh: { ...mesh, points }, hostCells };
    return transferFields({ own }, mesh, neighbours, to).own.values;
  }

  private interpolated(field: Field): MetricFunction {
    const { mesh, neighbours, nodes } = this;
    const background = { mesh, neighbours, oldNodeOfNew: null, oldNodeCount: nodes.length };
    const source = metricSource(field, background);
    const [point, tensor] = [new Float64Array(3), new Float64Array(PACKED)];
    let near = 0;
    return (x, y, z) => {
      point[0] = x;
      point[1] = y;
      point[2] = z;
      near = source.atPoint(point, near, tensor);
      return tensor;
    };
  }
}

/** Fans from the cell's least node, which neighbouring cells agree on. */
function simplicesOfCell(cells: Cells, cell: number): number[][] {
  const corners = [...cells.cornersOf(cell)];
  if (corners.length === cells.dimension + 1) return [corners];
  if (cells.dimension === 2) return simplicesOfFacet(corners);
  const apex = Math.min(...corners);
  const facets = cells.slotsOf(cell).map((slot) => cells.facets.cornersOfSlot(slot));
  const opposite = facets.filter((facet) => !facet.includes(apex));
  return opposite.flatMap(simplicesOfFacet).map((facet) => [apex, ...facet]);
}

/** From the smallest, at each node. Across a surface the size repeats the longer one. */
function principalSizes({ values, components }: Field, dimension: number): number[][] {
  const spectrum = new Spectrum();
  const tensor = new Float64Array(PACKED);
  return Array.from({ length: values.length / components }, (_, node) => {
    tensor.set(values.subarray(components * node, components * (node + 1)));
    spectrum.decompose(tensor);
    const sizes = Array.from(spectrum.values, (value) => value ** -0.5);
    return sizes.sort((a, b) => a - b).slice(0, dimension);
  });
}

/** x, y, z of the middle of each element of some blocks. */
export function elementMiddles(points: Float64Array, blocks: Mesh['elements']): Float64Array {
  const middles = new Float64Array(3 * sumOf(blocks, ({ tags }) => tags.length));
  let first = 0;
  for (const { nodes, tags } of blocks) {
    const size = nodes.length / tags.length;
    nodes.forEach((node, at) =>
      addScaled(middles, 3 * (first + Math.floor(at / size)), 1 / size, points, 3 * node),
    );
    first += tags.length;
  }
  return middles;
}
