// Periodic pairs as connections of vertices, each with the motion that takes one side to the other.
import { counted } from '../../core/words.js';
import type { RigidMotion } from '../../math/rigid-motion.js';
import { gatherRows } from '../../mesh/blocks.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { Periodicity } from '../../mesh/periodicity.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import type { Zone } from '../su2/zones.js';
import { pickColumns, placesByKey } from '../tables.js';
import { indexNode, standardNode, treeNode, type TreeNode } from './write-tree.js';

const AXES = [0, 1, 2];

/** For each zone its ZoneGridConnectivity, if it needs one. The standard wants both directions. */
export function connectionNodes(
  mesh: Mesh,
  zones: Zone[],
  zoneNames: string[],
  notes: string[],
): TreeNode[][] {
  const lists = mesh.periodic?.filter(({ length }) => length > 0) ?? [];
  if (!lists.length) return zones.map(() => []);
  const points = pointsInSpace(mesh);
  const [zoneOf, indexOf] = [0, 1].map(() => new Int32Array(nodeCount(mesh)));
  zones.forEach(({ nodes }, zone) =>
    nodes.forEach((node, k) => ([zoneOf[node], indexOf[node]] = [zone, k + 1])),
  );
  const connections = zones.map((): TreeNode[] => []);
  const connect = (own: Uint32Array, other: Uint32Array, property: TreeNode): void => {
    const keys = Int32Array.from(own, (node, k) => zoneOf[node] * zones.length + zoneOf[other[k]]);
    for (const places of placesByKey(keys).values()) {
      const [from, to] = [own, other].map((nodes) => gatherRows(nodes, 1, places));
      const siblings = connections[zoneOf[from[0]]];
      const name = `Periodic${siblings.length + 1}`;
      siblings.push(
        treeNode(name, 'GridConnectivity_t', zoneNames[zoneOf[to[0]]], [
          standardNode('GridConnectivityType', 'Abutting1to1'),
          indexNode('PointList', gatherRows(indexOf, 1, from)),
          indexNode('PointListDonor', gatherRows(indexOf, 1, to)),
          property,
        ]),
      );
    }
  };
  for (const pairs of lists) {
    const [{ motion }] = new Periodicity(points, [pairs]).crossings;
    const [sources, images] = [0, 1].map((end) => pickColumns(pairs, 2, [end]));
    if (motion) {
      connect(sources, images, propertyNode(motion, mesh.dimension));
      connect(images, sources, propertyNode(motion.inverse(), mesh.dimension));
    } else {
      const what = counted(sources.length, 'periodic pair');
      notes.push(`left out ${what}: no rotation and translation matches them`);
    }
  }
  return connections.map((own) =>
    own.length ? [standardNode('ZoneGridConnectivity', undefined, own)] : [],
  );
}

function propertyNode(motion: RigidMotion, dimension: number): TreeNode {
  const { centre, angles, translation } = screwOf(motion);
  const array = (name: string, values: number[]): TreeNode =>
    treeNode(name, 'DataArray_t', Float32Array.from(values));
  const units = ['Null', 'Null', 'Null', 'Null', 'Radian'].map((unit) => unit.padEnd(32)).join('');
  const periodic = standardNode('Periodic', undefined, [
    array('RotationCenter', centre.slice(0, dimension)),
    // In a plane the standard has two entries for the one angle.
    array('RotationAngle', angles.slice(3 - dimension)),
    array('Translation', translation.slice(0, dimension)),
    { ...standardNode('DimensionalUnits', units), shape: [5, 32] },
  ]);
  return standardNode('GridConnectivityProperty', undefined, [periodic]);
}

/** Turns about x, y and z in that order, round a centre, and then a shift along the axis of turning. */
function screwOf(motion: RigidMotion): Record<'centre' | 'angles' | 'translation', number[]> {
  const imageOf = (point: number[]): number[] => {
    const image = Float64Array.from(point);
    motion.apply(image);
    return [...image];
  };
  const shift = imageOf([0, 0, 0]);
  const columns = AXES.map((axis) =>
    imageOf(AXES.map((k) => Number(k === axis))).map((x, k) => x - shift[k]),
  );
  const [x, y, z] = columns;
  // 2 - 2 cos(angle): how much I - R stretches, squared, at right angles to the axis.
  const stretch = 3 - x[0] - y[1] - z[2];
  if (stretch < 1e-12) return { centre: [0, 0, 0], angles: [0, 0, 0], translation: shift };
  const centre = columns.map(
    (column, k) => (shift[k] - column.reduce((sum, r, i) => sum + r * shift[i], 0)) / stretch,
  );
  const level = Math.hypot(x[0], x[1]);
  const pitch = Math.atan2(-x[2], level);
  // After a quarter turn about y the other two axes coincide, and one angle serves for both.
  const angles =
    level < 1e-9
      ? [Math.atan2(-z[1], y[1]), pitch, 0]
      : [Math.atan2(y[2], z[2]), pitch, Math.atan2(x[1], x[0])];
  return { centre, angles, translation: imageOf(centre).map((moved, k) => moved - centre[k]) };
}
