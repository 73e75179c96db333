// The surface of what a threshold keeps.
import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import { facetsBetween } from '../../jobs/level-set/sides.js';
import { asSimplices } from '../../jobs/level-set/split-cells.js';
import { heightsOf, threshold } from '../../jobs/level-set/threshold.js';
import { UncutBoundary } from '../../jobs/level-set/walls.js';
import { medianOf, sumOf } from '../../math/numbers.js';
import { areaVector, dot3, norm, plusScaled, subtract, unit, ZERO } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import { flagged, gatherRows, selectElements } from '../../mesh/blocks.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellBlocks, cellDimension, type Field, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { RECONSTRUCT_OPTIONS, type ReconstructOptions } from './options.js';

/** Taubin's two steps: the second swells what the first has shrunk. */
const STEPS = [0.5, -0.53];

/** Rings of void cells that are kept around the solid. The rest is most of the mesh, and of no use. */
const MARGIN = 2;

export interface Shell {
  points: Vector[];
  /** Anticlockwise from outside. */
  triangles: number[][];
}

export interface IsoSurface extends Shell {
  /** Of a field on cells: the solid cells as they are, with their steps and their sharp edges. */
  stepped?: Shell;
  /** The side of a typical cell, were it a cube of six. */
  cellSize: number;
  volume: number;
  area: number;
  iso: number;
}

export function isoSurfaceOf(
  input: Mesh,
  options: ReconstructOptions,
  notes: string[],
): IsoSurface {
  const { field: name, below = false, smooth } = withDefaults(RECONSTRUCT_OPTIONS, options);
  const { mesh: whole } = asSimplices(input);
  if (cellDimension(whole) < 3) {
    const message =
      'beams are found in a mesh of three dimensions, and this has two. Cut it with "cavitas adapt --level-set" (adaptToLevelSet).';
    throw new CavitasError('unsupported', message);
  }
  const allNodes = new Nodes(simplicesOf(whole));
  const { heights, iso, field } = heightsOf(allNodes, whole.fields, name, options.iso);
  const isSolid = Uint8Array.from(heights, (height) => +(below ? height < 0 : height > 0));
  const mesh = cropped(whole, name, field, isSolid);
  const nodes = new Nodes(simplicesOf(mesh));
  const walls = new UncutBoundary(nodes.mesh, undefined, []);
  const cut = threshold(mesh, nodes, walls, { ...mesh, field: name, iso });
  const sided = { ...cut, isAbove: below ? cut.isAbove : cut.isAbove.map((is) => 1 - is) };

  const corners = facetsBetween(sided, true);
  const { placeOf, points, triangles } = shellOf(cut.mesh, corners);
  // A vertex with more facets than the contour gives it is on a wall of the mesh, and stays there.
  const onWalls = new Int32Array(points.length);
  for (const node of corners) onWalls[placeOf.get(node)!]++;
  for (const node of facetsBetween(sided)) onWalls[placeOf.get(node)!]--;
  if (onWalls.filter(Boolean).length > 0.9 * points.length)
    notes.push('the solid fills the mesh to its walls: --below (below) takes the other side');
  const { at, values, components } = mesh.fields![name];
  const isVoid = Uint8Array.from(values, (value) => +(below ? value >= iso : value < iso));
  const stepped =
    at === 'cells' && components === 1
      ? shellOf(mesh, facetsBetween({ mesh, isAbove: isVoid }, true))
      : undefined;
  const cellSize = Math.cbrt(6 * medianOf(nodes.volumes));
  const rough = { points, triangles, stepped, cellSize, iso, ...measuresOf(points, triangles) };
  return smooth > 0 ? smoothed(rough, smooth, onWalls) : rough;
}

function shellOf(
  { coordinates }: Mesh,
  corners: Uint32Array,
): Shell & { placeOf: Map<number, number> } {
  const used = [...new Set(corners)];
  const placeOf = new Map(used.map((node, k) => [node, k]));
  const points = used.map((node) => [...coordinates.subarray(3 * node, 3 * node + 3)] as Vector);
  const triangles = Array.from({ length: corners.length / 3 }, (_, t) =>
    [0, 1, 2].map((k) => placeOf.get(corners[3 * t + k])!),
  );
  return { placeOf, points, triangles };
}

function cropped(mesh: Mesh, name: string, field: Field, isNear: Uint8Array): Mesh {
  const [cells] = cellBlocks(mesh);
  const isKept = new Uint8Array(cells.tags.length);
  for (let ring = 0; ring < MARGIN; ring++) {
    cells.nodes.forEach((node, at) => (isKept[at >> 2] |= isNear[node]));
    cells.nodes.forEach((node, at) => (isNear[node] |= isKept[at >> 2]));
  }
  const kept = flagged(isKept);
  const values =
    field.at === 'cells' ? gatherRows(field.values, field.components, kept) : field.values;
  const elements = [{ ...selectElements(cells, kept), tags: new Int32Array(kept.length) }];
  const fields = { [name]: { ...field, values } };
  return mendMesh({ dimension: 3, coordinates: mesh.coordinates, elements, fields }).mesh;
}

function normalOf(points: Vector[], [a, b, c]: number[]): Vector {
  return areaVector(points[a], points[b], points[c]);
}

function measuresOf(points: Vector[], triangles: number[][]): { volume: number; area: number } {
  const measures = { volume: 0, area: 0 };
  for (const triangle of triangles) {
    const normal = normalOf(points, triangle);
    measures.volume += dot3(normal, subtract(points[triangle[0]], points[0])) / 6;
    measures.area += norm(normal) / 2;
  }
  return measures;
}

/** With the volume that it had. */
function smoothed(rough: IsoSurface, passes: number, isPinned: Int32Array): IsoSurface {
  const { triangles } = rough;
  const rings = rough.points.map((): number[] => []);
  for (const triangle of triangles)
    triangle.forEach((v, k) => rings[v].push(triangle[(k + 1) % 3]));
  let { points } = rough;
  for (let step = 0; step < 2 * passes; step++) {
    const old = points;
    points = old.map((point, v) => {
      const share = isPinned[v] ? 0 : STEPS[step % 2] / rings[v].length;
      const sum = rings[v].reduce((pull, other) => plusScaled(pull, 1, old[other]), ZERO);
      return plusScaled(point, share, plusScaled(sum, -rings[v].length, point));
    });
  }
  const normals = points.map(() => ZERO);
  for (const triangle of triangles)
    for (const v of triangle)
      if (!isPinned[v]) normals[v] = plusScaled(normals[v], 1 / 6, normalOf(points, triangle));
  const freeArea = sumOf(normals, norm);
  const offset = (rough.volume - measuresOf(points, triangles).volume) / freeArea || 0;
  points = points.map((point, v) => plusScaled(point, offset, unit(normals[v])));
  return { ...rough, points, area: measuresOf(points, triangles).area };
}
