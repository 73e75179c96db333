import { CavitasError } from '../../core/error.js';
import { figure, placeName } from '../../core/words.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { distance } from '../../math/vector.js';

/** Ratios between units, with an example of each. */
const UNIT_RATIOS: [number, string][] = [
  [10, 'millimetres and centimetres'],
  [12, 'inches and feet'],
  [25.4, 'millimetres and inches'],
  [2.54, 'centimetres and inches'],
  [1 / 0.3048, 'feet and metres'],
  [1 / 0.0254, 'inches and metres'],
  [100, 'centimetres and metres'],
  [304.8, 'millimetres and feet'],
  [1000, 'millimetres and metres'],
  [1e6, 'microns and metres'],
];
/** A coarse mesh's box falls this much short of a curved model's. */
const BOX_SLACK = 0.04;

/** The error for a mesh whose vertex lies `gap` from the geometry, with the likely cause. */
export function misplacement(
  mesh: Float64Array,
  geometry: Float64Array,
  vertex: number,
  gap: number,
): CavitasError {
  const place = placeName(mesh.subarray(3 * vertex, 3 * vertex + 3));
  const fact = `the mesh does not lie on the geometry: its boundary vertex at ${place} is ${figure(gap)} away.`;
  const cause = likelyCause(boxAround(mesh), boxAround(geometry));
  return new CavitasError('invalid-geometry', `${fact} ${cause}`);
}

function likelyCause(mesh: Float64Array, geometry: Float64Array): string {
  const ratio = boxDiagonal(mesh) / boxDiagonal(geometry);
  const factor = Math.max(ratio, 1 / ratio);
  const comparison = ratio > 1 ? 'larger' : 'smaller';
  const units = UNIT_RATIOS.find(([known]) => Math.abs(factor / known - 1) < BOX_SLACK);
  if (units) {
    return `The mesh is ${figure(units[0], 4)} times ${comparison}, as between ${units[1]}: give the mesh's unit with --unit.`;
  }
  if (factor > 1 + BOX_SLACK) {
    return `The mesh is ${figure(factor)} times ${comparison}: it may be scaled, or have boundaries, such as a symmetry plane, that the geometry lacks.`;
  }
  const shift = Math.min(distance(mesh, 0, geometry, 0), distance(mesh, 3, geometry, 3));
  if (shift > 0.1 * BOX_SLACK * boxDiagonal(geometry)) {
    return `Their boxes are about ${figure(shift)} apart: one may have been moved or turned.`;
  }
  return 'Their boxes agree, so the mesh may be of another version of the model.';
}
