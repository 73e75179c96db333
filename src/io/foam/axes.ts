// A 2D case may be empty along any axis, but a planar mesh lies in x and y.
import { flip } from '../../mesh/mend/orient.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { pickColumns } from '../tables.js';

/** For each empty axis, the case's axes that become x, y and z. Those in the plane keep their order. */
const PLANE_AXES = [
  [1, 2, 0],
  [0, 2, 1],
  [0, 1, 2],
];

/** The solid mesh with its empty axis as z. */
export function toPlaneAxes(mesh: Mesh, emptyAxis: number): Mesh {
  return withAxes(mesh, PLANE_AXES[emptyAxis]);
}

/** The solid mesh with its z as the empty axis. */
export function toCaseAxes(mesh: Mesh, emptyAxis: number): Mesh {
  return withAxes(
    mesh,
    [0, 1, 2].map((axis) => PLANE_AXES[emptyAxis].indexOf(axis)),
  );
}

function withAxes(mesh: Mesh, axes: number[]): Mesh {
  if (axes[2] === 2) return mesh;
  const isMirrored = (axes[0] + 1) % 3 !== axes[1];
  const placeOf = (i: number, j: number): number => (i < j ? placeOf(j, i) : (i * (i + 1)) / 2 + j);
  const tensorPlaces = axes.flatMap((i, row) => axes.slice(0, row + 1).map((j) => placeOf(i, j)));
  const turned = (field: Field): Field => {
    const places = { scalar: [], vector: axes, symmetric: tensorPlaces }[field.kind];
    if (places.length !== field.components) return field;
    return { ...field, values: pickColumns(field.values, places.length, places) };
  };
  const fields = Object.entries(mesh.fields ?? {}).map(([name, field]) => [name, turned(field)]);
  return {
    ...mesh,
    coordinates: pickColumns(mesh.coordinates, 3, axes),
    elements: mesh.elements.map((block) =>
      flip(block, new Uint8Array(block.tags.length).fill(+isMirrored)),
    ),
    ...(mesh.fields && { fields: Object.fromEntries(fields) }),
  };
}
