// Finds a mesh's nodes among the points that a solution was written at.
import { growBox } from '../../math/bounds.js';
import { nodeCount, type Field, type Mesh, type Points } from '../mesh.js';
import { writtenErrorOf } from '../precision.js';
import { pointsInSpace } from '../simplices.js';
import { BoxTree } from './box-tree.js';
import { breakTies } from './node-ties.js';

/** Of a coordinate: what sixteen digits and a change of units leave. */
const EXACT = 1e-14;
/** Of a point's coordinates, or the mesh's size if less: a solver may compute in single precision. */
const SAME_PLACE = 2e-6;
/** Of the mesh's size: the least that is allowed for rounding, and the most for the mesh's own. */
const LEAST_ROUNDING = 1e-9;
const MOST_OWN_ROUNDING = 5e-4;
/** Under SYSTEM_MEASUREMENTS= US, SU2 reads a mesh in inches and writes its solution in feet. */
const FEET_PER_INCH = 1 / 12;

const NONE = -1;

export interface NodeMatch {
  /** Null if the points are in the mesh's order. */
  rowOfNode: Uint32Array | null;
  notes: string[];
}

/** The nodes in the solution's units, and how far each of their coordinates may be from its own. */
interface Targets {
  places: Float64Array;
  reaches: Float64Array;
}

/**
 * Null if the points are another mesh's. `fields` tell apart points in one place, as on the two
 * sides of a slit.
 */
export function matchNodes(mesh: Mesh, points: Points, fields: Field[]): NodeMatch | null {
  if (points.coordinates.length !== points.dimension * nodeCount(mesh)) return null;
  for (const scale of [1, FEET_PER_INCH]) {
    const notes = scale === 1 ? [] : ["its coordinates are in feet, and the mesh's in inches"];
    // Exact places come first: under rounding, a wall's layers may fit in the wrong order too.
    for (const isRounded of [false, true]) {
      const targets = targetsOf(mesh, points, scale, isRounded);
      const isInOrder = (node: number): boolean => gapBetween(targets, node, points, node) >= 0;
      let node = 0;
      while (node < nodeCount(mesh) && isInOrder(node)) node++;
      if (node === nodeCount(mesh)) return { rowOfNode: null, notes };
      const rowOfNode = renumbering(mesh, targets, points, fields, notes);
      if (rowOfNode) return { rowOfNode, notes };
    }
  }
  return null;
}

/** An axis that only one of the two has does not count: a planar mesh may be saved in 3D. */
function targetsOf(mesh: Mesh, points: Points, scale: number, isRounded: boolean): Targets {
  const { coordinates, dimension } = mesh;
  let extent = 0;
  for (let at = 0; at < coordinates.length; at++)
    extent = Math.max(extent, Math.abs(coordinates[at] - coordinates[at % dimension]));
  const ofMesh = isRounded && writtenErrorOf(coordinates, extent);
  const ofPoints = isRounded && writtenErrorOf(points.coordinates, scale * extent);
  const places = new Float64Array(points.coordinates.length);
  const reaches = new Float64Array(places.length).fill(Infinity);
  const axes = Math.min(dimension, points.dimension);
  for (let node = 0; node < nodeCount(mesh); node++) {
    let largest = 0;
    for (let k = 0; k < axes; k++)
      largest = Math.max(largest, Math.abs(coordinates[dimension * node + k]));
    for (let k = 0, at = points.dimension * node; k < axes; k++, at++) {
      const x = coordinates[dimension * node + k];
      places[at] = scale * x;
      reaches[at] = scale * EXACT * largest;
      if (!ofMesh || !ofPoints) continue;
      const own = Math.min(ofMesh(x), MOST_OWN_ROUNDING * extent);
      const least = SAME_PLACE * Math.min(largest, extent) + LEAST_ROUNDING * extent;
      reaches[at] += scale * (own + least) + ofPoints(scale * x);
    }
  }
  return { places, reaches };
}

/** The squared distance from a node to a row, or NONE if that is out of its reach. */
function gapBetween(
  { places, reaches }: Targets,
  node: number,
  points: Points,
  row: number,
): number {
  const { coordinates, dimension } = points;
  let squared = 0;
  for (let k = 0; k < dimension; k++) {
    const gap = Math.abs(coordinates[dimension * row + k] - places[dimension * node + k]);
    if (!(gap <= reaches[dimension * node + k])) return NONE;
    if (reaches[dimension * node + k] < Infinity) squared += gap * gap;
  }
  return squared;
}

function renumbering(
  mesh: Mesh,
  targets: Targets,
  points: Points,
  fields: Field[],
  notes: string[],
): Uint32Array | null {
  const count = nodeCount(mesh);
  const { dimension } = points;
  const inSpace = pointsInSpace({ ...points, elements: [] });
  const tree = new BoxTree(
    new Uint32Array(count).map((_, row) => row),
    (row, box, at) => growBox(box, at, inSpace, Math.max(3, dimension) * row),
  );
  const rowOfNode = new Int32Array(count).fill(NONE);
  const isTaken = new Uint8Array(count);
  const nearestFreeRows = (node: number): number[] => {
    let [rows, least]: [number[], number] = [[], Infinity];
    const isNear = (box: number): boolean => {
      for (let k = 0, at = dimension * node; k < Math.min(3, dimension); k++, at++) {
        const [x, reach] = [targets.places[at], targets.reaches[at]];
        if (tree.boxes[box + k] - x > reach || x - tree.boxes[box + 3 + k] > reach) return false;
      }
      return true;
    };
    tree.search(isNear, (row) => {
      const gap = isTaken[row] ? NONE : gapBetween(targets, node, points, row);
      if (gap === NONE || gap > least) return;
      if (gap < least) [rows, least] = [[], gap];
      rows.push(row);
    });
    return rows.sort((a, b) => a - b);
  };

  const tied: number[] = [];
  for (let node = 0; node < count; node++) {
    const rows = nearestFreeRows(node);
    if (rows.length === 0) return null;
    if (rows.length > 1) tied.push(node);
    else isTaken[(rowOfNode[node] = rows[0])] = 1;
  }
  const isAlike = (node: number, row: number, other: number): boolean =>
    gapBetween(targets, node, points, row) === gapBetween(targets, node, points, other);
  const candidates = { rowOfNode, isTaken, nearestFreeRows, isAlike };
  if (tied.length > 0 && !breakTies(mesh, tied, fields, candidates)) return null;
  notes.push('its points are in another order than the vertices, and were matched by position');
  if (tied.length > 0)
    notes.push(`${tied.length} of them share their places, and were told apart by their values`);
  return new Uint32Array(rowOfNode);
}
