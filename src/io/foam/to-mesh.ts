import { counted, quoted } from '../../core/words.js';
import type { FoamCase } from '../../mesh/foam-settings.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { BlockLists } from '../block-lists.js';
import { cellsOf } from './cell-shapes.js';
import { tagsOfNames } from './names.js';
import { cornersOfFace, type PolyMesh } from './poly-mesh.js';
import type { ReadPatch } from './read-poly-mesh.js';

/** The solid mesh that the faces make, and the case's cell for each of its own. `name` is for messages. */
export function toMesh(
  poly: PolyMesh<ReadPatch>,
  foamCase: FoamCase,
  name: string,
  notes: string[],
): { mesh: Mesh; cellOfRow: Uint32Array } {
  const { patches, zones } = poly;
  const patchTags = tagsOfNames(
    patches.map((patch) => patch.name),
    'patch',
  );
  const zoneTags = tagsOfNames(
    zones.map((zone) => zone.name),
    'zone',
  );
  const { blocks, cellOfRow } = cellsOf(poly, cellTagsOf(poly, zoneTags, notes), name);
  const tagNames = [
    ...patches.map(({ name, type: condition, entries }, k) => ({
      dimension: 2,
      tag: patchTags[k],
      name,
      condition,
      foam: { case: foamCase, entries },
    })),
    ...zones.map(({ name }, k) => ({ dimension: 3, tag: zoneTags[k], name })),
  ];
  const elements = [...facetsOf(poly, patchTags), ...blocks];
  const mesh: Mesh = { dimension: 3, coordinates: poly.points, elements, tagNames };
  const periodic = patches.flatMap((_, k) => cyclicPairs(poly, k, notes) ?? []);
  return { mesh: periodic.length ? { ...mesh, periodic } : mesh, cellOfRow };
}

/** Cells in no zone have the tag 0. */
function cellTagsOf({ zones, cellCount }: PolyMesh, tags: number[], notes: string[]): Int32Array {
  const tagOfCell = new Int32Array(cellCount);
  zones.forEach(({ name, cells }, k) => {
    let taken = 0;
    for (let at = 0; at < cells.length; at++)
      if ((tagOfCell[cells[at]] ||= tags[k]) !== tags[k]) taken++;
    if (taken)
      notes.push(`left ${counted(taken, 'cell')} of the zone ${quoted(name)} in an earlier zone`);
  });
  return tagOfCell;
}

function facetsOf({ patches, offsets, corners }: PolyMesh, tags: number[]): ElementBlock[] {
  const lists = new BlockLists();
  const [triangles, quadrilaterals] = [lists.of('triangle'), lists.of('quadrilateral')];
  const [three, four] = [3, 4].map((length) => Array.from({ length }, (_, k) => k));
  patches.forEach(({ start, count }, k) => {
    for (let face = start; face < start + count; face++) {
      if (offsets[face + 1] - offsets[face] === 3)
        triangles.add(corners, offsets[face], three, tags[k]);
      else quadrilaterals.add(corners, offsets[face], four, tags[k]);
    }
  });
  return lists.blocks();
}

/**
 * The pairs of points of a cyclic patch and a later one. Their faces match in order. Each starts at
 * the image of its match's first point, and runs the other way.
 */
function cyclicPairs(
  poly: PolyMesh<ReadPatch>,
  index: number,
  notes: string[],
): Uint32Array | undefined {
  const own = poly.patches[index];
  if (own.type !== 'cyclic' || own.count === 0) return undefined;
  const otherIndex = poly.patches.findIndex(({ name }) => name === own.neighbour);
  const other: ReadPatch | undefined = poly.patches[otherIndex];
  const passOver = (cause: string): undefined =>
    void notes.push(`read no periodic pairs from the cyclic patch ${quoted(own.name)}: ${cause}`);
  if (other?.type !== 'cyclic' || other === own) return passOver('it has no cyclic neighbourPatch');
  if (otherIndex < index) return undefined;
  const unlike = `its faces do not match those of ${quoted(other.name)} in order`;
  if (other.count !== own.count) return passOver(unlike);

  const imageOf = new Int32Array(poly.points.length / 3).fill(-1);
  const pairs: number[] = [];
  for (let k = 0; k < own.count; k++) {
    const face = cornersOfFace(poly, own.start + k);
    const match = cornersOfFace(poly, other.start + k);
    if (face.length !== match.length) return passOver(unlike);
    for (let corner = 0; corner < face.length; corner++) {
      const image = match[(face.length - corner) % face.length];
      if (imageOf[face[corner]] < 0) pairs.push(face[corner], (imageOf[face[corner]] = image));
      else if (imageOf[face[corner]] !== image) return passOver(unlike);
    }
  }
  return Uint32Array.from(pairs);
}
