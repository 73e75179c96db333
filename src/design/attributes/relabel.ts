// Gives elements the tags, the names and the frozen state of the entities that they lie on.
import type { Marks } from '../../kernel/occt/marks.js';
import { requiredFlags } from '../../mesh/blocks.js';
import { cellDimension, DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { isLevel } from '../../mesh/simplices.js';

/** The marks of an element, which is given by its block and its place there. */
export type MarksOf = (block: ElementBlock, element: number) => Marks | undefined;

/** The elements of one dimension that have one old tag and the same marks. */
interface TagGroup {
  old: number;
  marks: Marks;
  tag: number;
}

export interface Relabelled {
  mesh: Mesh;
  groups: (TagGroup & { dimension: number })[];
  notes: string[];
}

const UNMARKED: Marks = {};

/**
 * Elements that are named, or are a wall, get a tag of their own if they shared one, and a boundary
 * that is given one name gets one tag. If `areOurs`, the mesh's tags are only the CAD's numbers, and
 * give way to those that marks ask for.
 */
export function relabel(mesh: Mesh, marksOf: MarksOf, areOurs: boolean): Relabelled {
  const isSurface = cellDimension(mesh) === 2 && !isLevel(mesh);
  const markerDimensions = isSurface ? [1, 2] : [cellDimension(mesh) - 1];
  const groups = [0, 1, 2, 3].map(() => new Map<Marks, Map<number, TagGroup>>());
  const members = mesh.elements.map((block) => {
    const known = groups[DIMENSION_OF_TYPE[block.type]];
    return Array.from(block.tags, (old, e) => {
      const marks = marksOf(block, e) ?? UNMARKED;
      const byTag = known.get(marks) ?? known.set(marks, new Map()).get(marks)!;
      return byTag.get(old) ?? byTag.set(old, { old, marks, tag: old }).get(old)!;
    });
  });
  const result: Relabelled = { mesh, groups: [], notes: [] };
  const tagNames = groups.flatMap((known, dimension) => {
    const all = [...known.values()].flatMap((byTag) => [...byTag.values()]);
    const oldNames = (mesh.tagNames ?? []).filter((entry) => entry.dimension === dimension);
    const oldNameOf = ({ old }: TagGroup): string | undefined =>
      oldNames.find((entry) => entry.tag === old)?.name;
    const noteOfTag = chooseTags(all, areOurs);
    if (markerDimensions.includes(dimension))
      result.notes.push(...mergeNamesakes(all, oldNameOf, areOurs));
    for (const [tag, note] of noteOfTag)
      if (all.some((group) => group.tag === tag)) result.notes.push(note);
    for (const group of all) result.groups.push({ ...group, dimension });
    return [...new Set(all.map(({ tag }) => tag))].flatMap((tag) => {
      const own = all.filter((group) => group.tag === tag);
      const inherited = new Set(own.map(oldNameOf));
      const name =
        own.findLast(({ marks }) => marks.name)?.marks.name ??
        (inherited.size === 1 ? [...inherited][0] : undefined);
      // A boundary that keeps its name keeps its condition.
      return name ? { ...oldNames.find((entry) => entry.name === name), dimension, tag, name } : [];
    });
  });
  const elements = mesh.elements.map((block, k) => {
    const required = requiredFlags(block).map((is, e) => +(members[k][e].marks.frozen ?? is));
    const tags = Int32Array.from(members[k], ({ tag }) => tag);
    return { ...block, tags, ...((block.required || required.includes(1)) && { required }) };
  });
  result.mesh = { ...mesh, elements, ...((mesh.tagNames || tagNames.length > 0) && { tagNames }) };
  return result;
}

/** Returns a note for each tag that needs one. */
function chooseTags(groups: TagGroup[], areOurs: boolean): Map<number, string> {
  const notes = new Map<number, string>();
  const asked = new Set(groups.flatMap(({ marks }) => marks.tag ?? []));
  let largest = groups.reduce((most, { old, marks }) => Math.max(most, old, marks.tag ?? 0), 0);
  const free = groups.filter(({ marks }) => marks.tag === undefined);
  const roleOf = ({ marks }: TagGroup): string => JSON.stringify([marks.name, marks.wall]);
  const plain = roleOf({ old: 0, marks: UNMARKED, tag: 0 });
  const moves = new Map<string, number>();
  for (const group of groups) group.tag = group.marks.tag ?? group.old;
  for (const group of free) {
    const { old, marks } = group;
    const role = roleOf(group);
    const isRival = (other: TagGroup): boolean => other.old === old && roleOf(other) !== role;
    const isShared = role !== plain && (asked.has(old) || free.some(isRival));
    if (!isShared && !asked.has(old)) continue;
    const key = `${old} ${role}`;
    const isMoved = isShared || areOurs;
    if (!moves.has(key)) {
      moves.set(key, isMoved ? ++largest : old);
      const unnamed = marks.wall ? 'a wall' : `what had the tag ${old}`;
      const what = marks.name ? `"${marks.name}"` : unnamed;
      if (isMoved) notes.set(largest, `${what} has the tag ${largest}, since ${old} is another's`);
      else notes.set(old, `the tag ${old} also marks elements that no rule selects`);
    }
    group.tag = moves.get(key)!;
  }
  return notes;
}

/**
 * Gives all that bears a name from the marks the lowest of its tags, unless marks ask for a tag.
 * Layers that are still to be made are found by their walls' tags, so unlike ones stay apart.
 */
function mergeNamesakes(
  groups: TagGroup[],
  oldNameOf: (group: TagGroup) => string | undefined,
  areLayersMade: boolean,
): string[] {
  const asked = new Set(groups.map(({ marks }) => marks.tag));
  const free = groups.filter(({ tag }) => !asked.has(tag));
  const layerOf = ({ marks }: TagGroup): string =>
    areLayersMade ? '' : JSON.stringify(marks.wall ?? null);
  return [...new Set(free.flatMap(({ marks }) => marks.name ?? []))].flatMap((name) => {
    const namesakes = free
      .filter((group) => (group.marks.name ?? oldNameOf(group)) === name)
      .sort((one, other) => one.tag - other.tag);
    const tagOfLayer = new Map<string, number>();
    for (const group of namesakes) {
      group.tag = tagOfLayer.get(layerOf(group)) ?? group.tag;
      tagOfLayer.set(layerOf(group), group.tag);
    }
    const tags = [...tagOfLayer.values()].join(', ');
    return tagOfLayer.size > 1
      ? `"${name}" has the tags ${tags}, since its wall layers differ`
      : [];
  });
}
