// Pairs the nodes of two boundaries, for the formats that do not record which of them match.
import { CavitasError, refuseOption } from '../core/error.js';
import { boxAround, boxDiagonal, growBox } from '../math/bounds.js';
import { greatestBy, sumOf } from '../math/numbers.js';
import { RigidMotion } from '../math/rigid-motion.js';
import { addScaled, distance, dot, triangleNormal } from '../math/vector.js';
import { gatherRows } from './blocks.js';
import { BoundaryFacets, facetNormal } from './boundary-facets.js';
import { BoxTree } from './locate/box-tree.js';
import type { Mesh } from './mesh.js';
import { mendedCells } from './mixed-cells.js';
import { MATCH } from './periodicity.js';
import { tagNumbers } from './tags.js';

export type MarkerPair = readonly [number | string, number | string];

interface Marker {
  name: string;
  facets: number[][];
  nodes: Uint32Array;
  /** x, y, z of those nodes, and last of their mean. */
  places: Float64Array;
}

/** The mesh with a list of matched nodes for each pair of markers, after those that it has. */
export function withPeriodicMarkers(input: Mesh, pairs: readonly MarkerPair[] = []): Mesh {
  if (pairs.length === 0) return input;
  const { cells, oldNodeOfNew } = mendedCells(input);
  if (cells.space === 'surface')
    throw new CavitasError('unsupported', 'periodic markers need a planar or a solid mesh.');
  const { facets: all } = new BoundaryFacets(cells);
  const markerOf = (wanted: number | string): Marker => {
    const tags = tagNumbers(cells.mesh, [wanted], [cells.dimension - 1]);
    const facets = all.filter(({ tag }) => tags.includes(tag!)).map((facet) => facet.nodes);
    if (facets.length === 0)
      refuseOption(`no boundary element has the tag ${wanted}, so it cannot be periodic.`);
    const nodes = Uint32Array.from(new Set(facets.flat()));
    const places = new Float64Array(3 * nodes.length + 3);
    places.set(gatherRows(cells.points, 3, nodes));
    for (let k = 0; k < nodes.length; k++)
      addScaled(places, 3 * nodes.length, 1 / nodes.length, places, 3 * k);
    return { name: JSON.stringify(wanted), facets, nodes, places };
  };
  const lists = pairs.map(([source, image]) => {
    if (source === image)
      refuseOption(`a boundary cannot be periodic with itself, as ${source} is.`);
    const list = matched(cells.points, markerOf(source), markerOf(image));
    return oldNodeOfNew ? gatherRows(oldNodeOfNew, 1, list) : list;
  });
  return { ...input, periodic: [...(input.periodic ?? []), ...lists] };
}

function matched(points: Float64Array, source: Marker, image: Marker): Uint32Array {
  const refuse = (cause: string): never => {
    const message = `the boundaries ${source.name} and ${image.name} cannot be periodic: ${cause}.`;
    throw new CavitasError('invalid-mesh', message);
  };
  if (source.nodes.length !== image.nodes.length)
    refuse(`one has ${source.nodes.length} vertices, and the other ${image.nodes.length}`);
  const tolerance = MATCH * boxDiagonal(boxAround(points));
  const tree = new BoxTree(image.nodes, (node, box, at) => growBox(box, at, points, 3 * node));
  const imagesUnder = (motion: RigidMotion): Map<number, number> | null => {
    const images = new Map<number, number>();
    for (const node of source.nodes) {
      const point = points.slice(3 * node, 3 * node + 3);
      motion.apply(point);
      let least = tolerance;
      const visit = (other: number): number => {
        const gap = distance(point, 0, points, 3 * other);
        if (gap < least) images.set(node, other);
        return (least = Math.min(least, gap));
      };
      tree.nearest(point, visit, tolerance);
      if (!images.has(node)) return null;
    }
    return new Set(images.values()).size === images.size ? images : null;
  };
  for (const motion of candidateMotions(source, image, tolerance)) {
    const images = imagesUnder(motion);
    if (
      images &&
      facesInward(
        points,
        source.facets[0].map((node) => images.get(node)!),
        image,
      )
    )
      return Uint32Array.from([...images].flat());
  }
  return refuse(
    `no translation or rotation takes the vertices of one to within ${tolerance.toPrecision(2)} of the other's`,
  );
}

/** Those that take the mean and two far nodes to their likes. The least turned come first. */
function candidateMotions(source: Marker, image: Marker, tolerance: number): RigidMotion[] {
  const rows = [...source.nodes.keys()].map((k) => 3 * k);
  const mean = 3 * rows.length;
  const gapIn = ({ places }: Marker, a: number, b: number): number =>
    distance(places, a, places, b);
  const far = greatestBy(rows, (row) => gapIn(source, mean, row));
  const normal = new Float64Array(3);
  const wide = greatestBy(rows, (row) => {
    triangleNormal(source.places, mean, far, row, normal);
    return dot(normal, 0, normal, 0);
  });
  const isAsFar = (a: number, b: number, from: number, to: number): boolean =>
    Math.abs(gapIn(source, a, b) - gapIn(image, from, to)) <= 2 * tolerance;
  const motions = rows
    .filter((first) => isAsFar(mean, far, mean, first))
    .flatMap((first) =>
      rows
        .filter((second) => isAsFar(mean, wide, mean, second) && isAsFar(far, wide, first, second))
        .flatMap((second) => {
          const from = gatherRows(source.places, 3, Uint32Array.of(mean / 3, far / 3, wide / 3));
          const to = gatherRows(image.places, 3, Uint32Array.of(mean / 3, first / 3, second / 3));
          const pairs = Uint32Array.of(0, 3, 1, 4, 2, 5);
          return RigidMotion.through(Float64Array.of(...from, ...to), pairs, tolerance) ?? [];
        }),
    );
  return motions.sort((one, other) => traceOf(other) - traceOf(one));
}

/** Of its rotation: 3 for a translation, and -1 for half a turn. */
function traceOf(motion: RigidMotion): number {
  const origin = new Float64Array(3);
  motion.apply(origin);
  return sumOf([0, 1, 2], (axis) => {
    const end = new Float64Array(3).with(axis, 1);
    motion.apply(end);
    return end[axis] - origin[axis];
  });
}

/** What leaves through one side comes in through the other. A flat side also fits when turned over. */
function facesInward(points: Float64Array, moved: number[], image: Marker): boolean {
  const there = image.facets.find((nodes) => nodes.includes(moved[0]) && nodes.includes(moved[1]));
  return (
    there !== undefined && dot(facetNormal(points, moved), 0, facetNormal(points, there), 0) < 0
  );
}
