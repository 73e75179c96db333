import type { FacetLocator } from '../../kernel/project/input-boundary.js';
import { dotOf } from '../../math/vector.js';
import { Locator } from '../../mesh/locate/locator.js';
import type { Field } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import type { Simplices } from '../../mesh/simplices.js';
import { isLinear, linearTrend } from '../../metric/solution/linear-trend.js';
import type { WallMap } from '../deform/wall-map.js';
import { transferCellValues } from './cell-values.js';

/** A mesh to transfer fields to, and for each of its nodes a cell of the old mesh near it, or -1. */
export interface Destination {
  mesh: Simplices;
  hostCells: Int32Array;
  walls?: WallTransfer;
  /** Whether it is one part of the new mesh, whose cell fields are balanced later. */
  isPart?: boolean;
  /** The old mesh's node for one of the input's, or -1, where it is only a part of the input. */
  oldNodeOf?(node: number): number;
}

/** How the new mesh's boundary lies to the old one's. */
export interface WallTransfer {
  map: Pick<WallMap, 'toInput'> & { locator: FacetLocator };
  /** The old boundary's simplex under a node, with the weights in the map's locator; or -1. */
  onBoundary(node: number, point: Float64Array): number;
}

/** A field that strays from its linear trend by this share of its range is not extrapolated. */
const NONLINEAR = 0.01;

/** Where each new node lies in the old mesh. */
export interface Places {
  corners: Uint32Array;
  weights: Float64Array;
  /** From the nearest point of the old mesh, which a node on a curved boundary may be outside of. */
  gaps: Float64Array;
  isOnBoundary?: Uint8Array;
}

export function transferFields(
  fields: Record<string, Field>,
  from: Simplices,
  neighbours: Int32Array,
  to: Destination,
): Record<string, Field> {
  const locator = new Locator(from, neighbours);
  const [old, fresh] = [new Nodes(from), new Nodes(to.mesh)];
  const places = placesOf(fresh, to, old, locator);
  const onCells = Object.values(fields).filter(({ at }) => at === 'cells');
  const cellValues = transferCellValues(onCells, old, fresh, locator, to, places.mapped);
  const valuesOf = (field: Field): Float64Array =>
    field.at === 'nodes'
      ? transferNodeValues(field, from.points, old.stride, places)
      : cellValues[onCells.indexOf(field)];
  return Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, { ...field, values: valuesOf(field) }]),
  );
}

function placesOf(
  { count, stride, mesh }: Nodes,
  { hostCells, walls, oldNodeOf = (node) => node }: Destination,
  old: Nodes,
  locator: Locator,
): Places & { mapped?: Float64Array } {
  const { size } = locator;
  const corners = new Uint32Array(size * count);
  const weights = new Float64Array(size * count);
  const gaps = mesh.points.slice();
  const isOnBoundary = new Uint8Array(count);
  let mapped: Float64Array | undefined;
  const [point, shifted] = [new Float64Array(stride), new Float64Array(stride)];
  const placeInCell = (v: number, at: Float64Array): void => {
    const cell = (hostCells[v] = locator.locate(at, hostCells[v]));
    for (let k = 0; k < size; k++) {
      corners[size * v + k] = locator.nodes[size * cell + k];
      weights[size * v + k] = locator.weights[k];
    }
  };
  const placeOnBoundary = (v: number, at: Float64Array): boolean => {
    const simplex = walls?.onBoundary(v, at) ?? -1;
    if (simplex < 0) return false;
    const { boundary, weights: own } = walls!.map.locator;
    const nodes = boundary.nodes.subarray(3 * simplex, 3 * simplex + 3);
    if (nodes.some((node) => oldNodeOf(node) < 0)) return false;
    for (let k = 0; k < size; k++) {
      corners[size * v + k] = oldNodeOf(nodes[k % 3]);
      weights[size * v + k] = own[k] ?? 0;
    }
    return true;
  };
  const isAt = (node: number): boolean =>
    point.every((x, k) => x === old.mesh.points[stride * node + k]);
  for (let v = 0; v < count; v++) {
    for (let k = 0; k < stride; k++) point[k] = mesh.points[stride * v + k];
    const near = locator.nodes.subarray(size * hostCells[v], size * (hostCells[v] + 1));
    // A node that has not moved keeps its values.
    const back = !walls || near.some(isAt) ? point : walls.map.toInput(point, shifted);
    if (back !== point) (mapped ??= mesh.points.slice()).set(back, stride * v);
    placeInCell(v, back);
    isOnBoundary[v] = +placeOnBoundary(v, back);
    for (let at = size * v; at < size * (v + 1); at++) {
      for (let k = 0; k < stride; k++)
        gaps[stride * v + k] -= weights[at] * old.mesh.points[stride * corners[at] + k];
    }
  }
  return { corners, weights, gaps, isOnBoundary, mapped };
}

/** Interpolation, held within the field's range, that is exact for linear data and on uniform walls. */
export function transferNodeValues(
  { values, components }: Field,
  points: Float64Array,
  stride: number,
  { corners, weights, gaps, isOnBoundary }: Places,
): Float64Array {
  const count = gaps.length / stride;
  const size = corners.length / count;
  const transferred = new Float64Array(components * count);
  for (let k = 0; k < components; k++) {
    const trend = linearTrend(points, stride, values, components, k);
    const { gradient, misfit, least, most } = trend;
    const trust = Math.max(0, 1 - misfit / (NONLINEAR * (most - least))) || 0;
    const trustOnBoundary = isLinear(trend) ? trust : 0;
    for (let v = 0; v < count; v++) {
      let [value, shared] = [0, NaN];
      let isUniform = true;
      for (let at = size * v; at < size * (v + 1); at++) {
        // A value that is not finite spreads only to the nodes that it has a share in.
        if (weights[at] === 0) continue;
        const own = values[components * corners[at] + k];
        isUniform &&= Number.isNaN(shared) || own === shared;
        shared = own;
        value += weights[at] * own;
      }
      if (isUniform && !Number.isNaN(value)) value = shared;
      const share = isUniform && isOnBoundary?.[v] ? trustOnBoundary : trust;
      if (share > 0) value += share * dotOf(stride, gradient, 0, gaps, stride * v);
      transferred[components * v + k] = value < least ? least : value > most ? most : value;
    }
  }
  return transferred;
}
