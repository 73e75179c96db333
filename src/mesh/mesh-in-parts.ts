import { concatenate, mergeBlocks, selectNodes } from './blocks.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from './mesh.js';

/** Some cells of a mesh, with the other elements that lie on them but for points. */
export interface MeshPart {
  mesh: Mesh;
  /** Each node's number in the whole. */
  global: Uint32Array;
  /** The nodes that no earlier part has. Their numbers in the whole run on from those parts'. */
  own: Uint32Array;
}

/** A mesh with one kind of cell that need not fit in memory. */
export interface MeshInParts {
  count: number;
  vertices: number;
  cells: number;
  points?: ElementBlock;
  tagNames?: Mesh['tagNames'];
  read(part: number): Promise<MeshPart>;
}

/** A part as a stretch of the whole: its own nodes only, and elements by the whole's numbers. */
export function stretchOf({ mesh, global, own }: MeshPart): Mesh {
  return selectNodes(mesh, own, global);
}

/** One block of each type, the lowest dimension first. */
export function mergedInOrder(
  dimension: Mesh['dimension'],
  blocks: ElementBlock[],
): ElementBlock[] {
  const elements = blocks.toSorted(
    (one, other) => DIMENSION_OF_TYPE[one.type] - DIMENSION_OF_TYPE[other.type],
  );
  return mergeBlocks({ dimension, coordinates: new Float64Array(0), elements }).elements;
}

export async function gather({ count, points, tagNames, read }: MeshInParts): Promise<Mesh> {
  const stretches: Mesh[] = [];
  for (let part = 0; part < count; part++) stretches.push(stretchOf(await read(part)));
  const [{ dimension, fields }] = stretches;
  const joined = Object.entries(fields ?? {}).map(([name, field]) => [
    name,
    { ...field, values: concatenate(stretches.map((stretch) => stretch.fields![name].values)) },
  ]);
  return {
    dimension,
    coordinates: concatenate(stretches.map(({ coordinates }) => coordinates)),
    elements: mergedInOrder(dimension, [
      ...(points ? [points] : []),
      ...stretches.flatMap(({ elements }) => elements),
    ]),
    ...(fields && { fields: Object.fromEntries(joined) }),
    ...(tagNames && { tagNames }),
  };
}
