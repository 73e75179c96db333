// What remeshing and morphing both start from: a mesh on one model, and the next version of that.
import { gluedNetworkOf, networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { product, transpose, type Matrix } from '../../math/dense.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import { withPoints } from '../../mesh/simplices.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import { compare, refuseIfUnrelated, type Comparison } from '../compare/compare.js';
import { placedPoints, type Placement } from '../compare/motion.js';
import { FacetClassification } from './facet-classification.js';

export interface Revision {
  cells: Cells;
  boundary: BoundaryFacets;
  comparison: Comparison;
  /** The old model, where the mesh now is. */
  before: BrepTopology;
  /** Facets from all over the boundary. */
  samples: number[];
  notes: string[];
}

/** About this many facets tell whether a mesh is of a model, and a few more for each tag. */
const SAMPLES = 150;
const SAMPLES_A_TAG = 3;

/** A mesh follows a model that was moved, unless it has a far field, within which the model moves. */
export function revisionOf(input: Mesh, from: Surrogate, to: Surrogate): Revision {
  const { cells: mended, notes } = mendedCells(input);
  let cells = mended;
  const [old, fresh] = [from, to].map(
    (surrogate) => (cells.space !== 'surface' && gluedNetworkOf(surrogate)) || networkOf(surrogate),
  );
  const comparison = compare(old, fresh);
  refuseIfUnrelated(comparison);
  const { given, placement } = comparison;
  let boundary = new BoundaryFacets(cells);
  let samples = samplesOf(cells, boundary);
  const hasFarfield = new FacetClassification(given, cells.points, boundary, samples).checkShells();
  if (!placement || hasFarfield)
    return { cells, boundary, comparison, before: given, samples, notes };

  notes.push('the new model lies elsewhere, so the mesh was moved there first');
  cells = mendedCells(placedMesh(placement, cells)).cells;
  boundary = new BoundaryFacets(cells);
  samples = samplesOf(cells, boundary);
  return { cells, boundary, comparison, before: comparison.old, samples, notes };
}

function samplesOf(cells: Cells, { facets }: BoundaryFacets): number[] {
  const stride = Math.ceil(facets.length / SAMPLES);
  const counts = new Map<number, number>();
  return [...facets.keys()].filter((i) => {
    const key = (facets[i].tag ?? 0) + 2 ** 20 * cells.facets.tagOf(facets[i].behind);
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    return count < SAMPLES_A_TAG || i % stride === 0;
  });
}

/** Vectors and tensors turn with it. */
function placedMesh(placement: Placement, { mesh, points, space }: Cells): Mesh {
  const images = placedPoints(placement, points);
  // Rounding must not make a surface of a planar mesh.
  if (space === 'plane' && Math.abs(placement.rotation[2][2]) > 1 - 1e-9)
    for (let at = 5; at < images.length; at += 3) images[at] = images[2];
  const placed = withPoints(mesh, images);
  if (!mesh.fields) return placed;
  const fields = Object.entries(mesh.fields).map(([name, field]) => [
    name,
    turnedField(placement.rotation, field),
  ]);
  return { ...placed, fields: Object.fromEntries(fields) };
}

function turnedField(rotation: Matrix, field: Field): Field {
  const { kind, components } = field;
  const axes = kind === 'vector' ? components : (Math.sqrt(8 * components + 1) - 1) / 2;
  if (kind === 'scalar' || (axes !== 2 && axes !== 3)) return field;
  const turn = rotation.slice(0, axes).map((row) => row.slice(0, axes));
  const values = new Float64Array(field.values.length);
  for (let at = 0; at < values.length; at += components) {
    const own = [...field.values.subarray(at, at + components)];
    const turned = kind === 'vector' ? product([own], transpose(turn))[0] : turnedTensor(turn, own);
    values.set(turned, at);
  }
  return { ...field, values };
}

function turnedTensor(turn: Matrix, lower: number[]): number[] {
  const entry = (i: number, j: number): number => lower[(i * (i + 1)) / 2 + j];
  const full = turn.map((row, i) => row.map((_, j) => entry(Math.max(i, j), Math.min(i, j))));
  return product(product(turn, full), transpose(turn)).flatMap((row, i) => row.slice(0, i + 1));
}
