// What of a mesh goes into a format for surfaces, and the notes on the rest.
import { CavitasError } from '../../core/error.js';
import { counted, quoted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { cornerNodes, noteLostMarks } from '../reductions.js';
import { placesByKey } from '../tables.js';
import { labelOf, tagsOfLabels } from './groups.js';

/** The elements of one dimension and one tag. */
export interface SurfacePart {
  dimension: number;
  tag: number;
  /** For each type, `size` corners an element. */
  runs: { size: number; corners: Uint32Array }[];
}

/** By dimension, highest first, and then by tag. The format holds `dimensions` and no others. */
export function partsOf(
  mesh: Mesh,
  format: string,
  dimensions: number[],
  notes: string[],
): SurfacePart[] {
  const blocks = mesh.elements.filter(({ tags }) => tags.length > 0);
  const held = blocks.filter(({ type }) => dimensions.includes(DIMENSION_OF_TYPE[type]));
  if (!held.length) {
    const advice = blocks.some(({ type }) => DIMENSION_OF_TYPE[type] === 3)
      ? ': mend it, to list its boundary'
      : '';
    const cause = `${format} files hold surfaces, and the mesh lists none${advice}`;
    throw new CavitasError('unsupported', cause);
  }
  for (const { type, order, tags } of blocks) {
    const elements = counted(tags.length, type);
    if (!dimensions.includes(DIMENSION_OF_TYPE[type])) notes.push(`left out ${elements}`);
    else if (order > 1) notes.push(`wrote only the corners of ${elements} of order ${order}`);
  }
  const { dimension, fields = {}, periodic = [] } = mesh;
  if (dimension === 2) notes.push('wrote the 2D mesh in 3D, at z = 0');
  for (const name of Object.keys(fields)) notes.push(`left out the field ${name}`);
  if (periodic.length) notes.push('left out the periodic pairs');
  noteLostMarks({ ...mesh, elements: held }, notes);

  const parts = new Map<string, SurfacePart>();
  for (const block of held) {
    const dimension = DIMENSION_OF_TYPE[block.type];
    const size = SHAPES[block.type].corners;
    const corners = cornerNodes(block);
    for (const [tag, elements] of placesByKey(block.tags)) {
      const part = parts.get(`${dimension} ${tag}`) ?? { dimension, tag, runs: [] };
      part.runs.push({ size, corners: gatherRows(corners, size, elements) });
      parts.set(`${dimension} ${tag}`, part);
    }
  }
  return [...parts.values()].sort((a, b) => b.dimension - a.dimension || a.tag - b.tag);
}

/** The label of each part, with notes on the names and numbers that a reader will not get back. */
export function labelsOf(parts: SurfacePart[], { tagNames = [] }: Mesh, notes: string[]): string[] {
  const unused = new Map(tagNames.map(({ dimension, tag, name }) => [`${dimension} ${tag}`, name]));
  const taken = [0, 1, 2].map(() => new Set<string>());
  const labels = parts.map(({ dimension, tag }) => {
    const name = unused.get(`${dimension} ${tag}`);
    unused.delete(`${dimension} ${tag}`);
    const label = labelOf(tag, name, taken[dimension]);
    if (name && label !== name) notes.push(`wrote the name ${quoted(name)} as ${quoted(label)}`);
    return label;
  });
  if (unused.size) notes.push(`left out the names of ${counted(unused.size, 'tag')}`);

  // A reader numbers the labels as they first appear, in whichever dimension.
  const rank = new Map([...new Set(labels)].map((label, k) => [label, k]));
  const isRenumbered = [0, 1, 2].some((dimension) => {
    const own = parts
      .map((part, k) => ({ ...part, label: labels[k] }))
      .filter((part) => part.dimension === dimension)
      .sort((a, b) => (rank.get(a.label) ?? 0) - (rank.get(b.label) ?? 0));
    return tagsOfLabels(own.map(({ label }) => label)).some((tag, k) => tag !== own[k].tag);
  });
  if (isRenumbered) notes.push('left out the numbers of the tags that have names');
  return labels;
}
