import { CavitasError } from '../../core/error.js';
import { placeName } from '../../core/words.js';
import { emptyBounds, growBounds } from '../../math/bounds.js';
import { gatherRows } from '../../mesh/blocks.js';
import { matchNodes } from '../../mesh/locate/match-nodes.js';
import { cellDimension, DIMENSION_OF_TYPE, isCurved, nodeCount } from '../../mesh/mesh.js';
import type { Field, Mesh, Points } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { nodesPerElement } from '../../mesh/shapes.js';
import { isMixed, whyNotSimplices } from '../../mesh/simplices.js';
import { interpolatedFields } from './between-meshes.js';

/** Two meshes of one domain have boxes this near, as a share of their size. */
const SAME_BOX = 0.05;

type MatchedFields = { fields: Record<string, Field>; notes: string[] };

/** A solution's fields on a mesh: as they are if it is the solution's own, or else interpolated. */
export function fieldsOnto(
  mesh: Mesh,
  solution: Mesh,
  { conservative }: { conservative?: boolean } = {},
): MatchedFields {
  const { fields = {} } = solution;
  const match = matchNodes(mesh, solution, Object.values(fields));
  const cells = match ? matchCells(mesh, solution, match.rowOfNode) : undefined;
  if (match && cells !== undefined) return reordered(fields, match, cells);
  const differs = `its ${nodeCount(solution)} vertices are not the mesh's ${nodeCount(mesh)}`;
  const obstacle = whyNotLinear(solution) ?? whyNotLinear(mesh) ?? whyNotOneDomain(mesh, solution);
  if (obstacle) {
    const message = `${differs}, and its fields cannot be interpolated, since ${obstacle}.`;
    throw new CavitasError('invalid-mesh', message);
  }
  // A solver's file often has no regions, or numbers them its own way.
  const [own, other] = [mesh, solution].map((one) => regionMeasures(one).map(({ tag }) => tag));
  const asCompared = (one: Mesh): Mesh => (own.join() === other.join() ? one : asOneRegion(one));
  const onto = interpolatedFields(asCompared(solution), asCompared(mesh), Boolean(conservative));
  return { fields: onto, notes: [`${differs}, so its fields were interpolated`] };
}

/**
 * The fields of a file with coordinates and no cells, such as a restart file, in the order of the
 * mesh's nodes. A wrong count of values is left for the caller to name.
 */
export function fieldsAtNodes(
  mesh: Mesh,
  { fields, points }: { fields: Record<string, Field>; points?: Points },
): MatchedFields {
  const all = Object.values(fields);
  const hasAllNodes = points && points.coordinates.length === points.dimension * nodeCount(mesh);
  if (!hasAllNodes || all.every(({ at }) => at === 'cells')) return { fields, notes: [] };
  const match = matchNodes(mesh, points, all);
  if (match) return reordered(fields, match, null);
  const node = furthestMoved(mesh, points);
  const [theirs, own] = [points, mesh].map(({ coordinates, dimension }) =>
    placeName(coordinates.subarray(dimension * node, dimension * (node + 1)), dimension, 9),
  );
  const message = `it belongs to another mesh: its points are not this one's vertices, in any order. Point ${node + 1} is at ${theirs}, and that vertex at ${own}.`;
  throw new CavitasError('invalid-mesh', message);
}

function furthestMoved(mesh: Mesh, points: Points): number {
  let [furthest, most] = [0, 0];
  for (let node = 0; node < nodeCount(mesh); node++) {
    for (let axis = 0; axis < Math.min(mesh.dimension, points.dimension); axis++) {
      const gap = Math.abs(coordinateOf(mesh, node, axis) - coordinateOf(points, node, axis));
      if (Number.isNaN(gap)) return node;
      if (gap > most) [furthest, most] = [node, gap];
    }
  }
  return furthest;
}

function reordered(
  fields: Record<string, Field>,
  { rowOfNode, notes }: { rowOfNode: Uint32Array | null; notes: string[] },
  rowOfCell: Uint32Array | null,
): MatchedFields {
  const entries = Object.entries(fields).map(([name, field]) => {
    const rows = field.at === 'nodes' ? rowOfNode : rowOfCell;
    const values = rows ? gatherRows(field.values, field.components, rows) : field.values;
    return [name, { ...field, values }];
  });
  return { fields: Object.fromEntries(entries), notes };
}

function asOneRegion(mesh: Mesh): Mesh {
  const elements = mesh.elements.map((block) => ({ ...block, tags: block.tags.map(() => 0) }));
  return { ...mesh, elements };
}

function coordinateOf({ coordinates, dimension }: Points, node: number, axis: number): number {
  return axis < dimension ? coordinates[dimension * node + axis] : 0;
}

/** The solution's cell for each of the mesh's: null if no field needs them, undefined if one is missing. */
function matchCells(
  mesh: Mesh,
  solution: Mesh,
  rowOfNode: Uint32Array | null,
): Uint32Array | null | undefined {
  if (!Object.values(solution.fields ?? {}).some(({ at }) => at === 'cells')) return null;
  const keysOf = (one: Mesh, numbers: Uint32Array | null): string[] =>
    one.elements
      .filter(({ type }) => DIMENSION_OF_TYPE[type] === cellDimension(one))
      .flatMap(({ type, order, nodes, tags }) => {
        const size = nodesPerElement(type, order);
        const all = numbers ? gatherRows(numbers, 1, nodes) : nodes;
        const nodesOf = (e: number): Uint32Array => all.slice(size * e, size * (e + 1));
        return Array.from(tags, (_, e) => nodesOf(e).sort().join());
      });
  const cellOfKey = new Map(keysOf(solution, null).map((key, cell) => [key, cell]));
  const rows = keysOf(mesh, rowOfNode).map((key) => cellOfKey.get(key) ?? -1);
  return rows.includes(-1) ? undefined : Uint32Array.from(rows);
}

function whyNotLinear(mesh: Mesh): string | null {
  return isMixed(mesh) && !isCurved(mesh) ? null : whyNotSimplices(mesh);
}

function whyNotOneDomain(mesh: Mesh, solution: Mesh): string | null {
  if (cellDimension(mesh) !== cellDimension(solution)) return 'its cells have another dimension';
  const [own, other] = [mesh, solution].map(({ coordinates, dimension }) => {
    const bounds = growBounds(emptyBounds(dimension), coordinates, dimension);
    return [0, 1, 2, 3].map((k) => (k < dimension ? [bounds[k], bounds[dimension + k]] : [0, 0]));
  });
  const size = Math.max(...own.map(([low, high]) => high - low));
  const isNear = own.flat().every((x, k) => Math.abs(x - other.flat()[k]) <= SAME_BOX * size);
  return isNear ? null : 'it covers another domain';
}
