// Sorts the boundary's faces into patches, with their names and types.
import { listed, quoted } from '../../core/words.js';
import type { CellFacets } from '../../mesh/cell-facets.js';
import type { Mesh } from '../../mesh/mesh.js';
import { conditionIn } from '../conditions.js';
import { boundaryFacesOf } from './boundary-faces.js';
import { cyclicEntries, matchFaces, type FaceList } from './cyclic.js';
import { wordsFor } from './names.js';

export interface PatchFaces extends FaceList {
  name: string;
  /** The name that the mesh has for it, under which fields keep their conditions. */
  ownName: string;
  type: string;
  entries: string;
}

/** These types cannot do without further entries, such as the patch that they are coupled to. */
const NEEDS_ENTRIES = /^(cyclic.|mapped|processor|nonuniformTransformCyclic)/;

/** The patches in the order of their tags, and which facets of the cells are in one. */
export function patchesOf(
  mesh: Mesh,
  facets: CellFacets,
  notes: string[],
): { patches: PatchFaces[]; isOnBoundary: Uint8Array } {
  const named = (mesh.tagNames ?? []).filter(({ dimension }) => dimension === 2);
  const baffles = named.filter(
    ({ foam, condition }) => foam || conditionIn('foam', condition) === 'wall',
  );
  const { slotsOfTag, isOnBoundary } = boundaryFacesOf(
    mesh,
    facets,
    new Set(baffles.map(({ tag }) => tag)),
    notes,
  );
  const wordFor = wordsFor('patch', notes);
  const untyped: string[] = [];
  const plain = [...slotsOfTag].map(([tag, slots]): PatchFaces => {
    const entry = named.find((one) => one.tag === tag);
    const ownName = entry?.name ?? (tag === undefined ? 'defaultFaces' : `patch${tag}`);
    const name = wordFor(ownName);
    const given = conditionIn('foam', entry?.condition) ?? '';
    const isUsable = /^[a-z]\w*$/i.test(given) && (entry?.foam || !NEEDS_ENTRIES.test(given));
    const type = isUsable ? given : given === 'mappedWall' ? 'wall' : 'patch';
    if (!isUsable && type === 'patch') untyped.push(name);
    return { name, ownName, type, entries: entry?.foam?.entries ?? '', slots };
  });
  const patches = withCyclics(mesh, facets, plain, wordFor, notes);
  const left = patches.filter(({ name, type }) => type === 'patch' && untyped.includes(name));
  if (left.length) {
    const names = listed(left.map(({ name }) => quoted(name)));
    notes.push(`gave ${names} the type patch: set that of a wall in constant/polyMesh/boundary`);
  }
  return { patches, isOnBoundary };
}

/** Faces that periodic pairs match go into cyclic patches. One that is all of a patch keeps its name. */
function withCyclics(
  mesh: Mesh,
  facets: CellFacets,
  plain: PatchFaces[],
  wordFor: (name: string) => string,
  notes: string[],
): PatchFaces[] {
  const { matches, isMatched } = matchFaces(mesh, facets, plain);
  const cyclics = plain.map((): PatchFaces[] => []);
  let parts = 0;
  for (const { sides, motion } of matches) {
    const pair = sides.map(({ patch, ...faces }): PatchFaces => {
      const whole = plain[patch];
      const entries = whole.type === 'cyclic' ? whole.entries : '';
      if (faces.slots.length === whole.slots.length)
        return { ...whole, ...faces, type: 'cyclic', entries };
      const name = wordFor(`${whole.name}_cyclic${++parts}`);
      notes.push(`wrote periodic faces of ${quoted(whole.name)} as the patch ${quoted(name)}`);
      return { ...faces, name, ownName: name, type: 'cyclic', entries };
    });
    pair.forEach((patch, side) => {
      patch.entries += cyclicEntries(pair[1 - side].name, motion);
      cyclics[sides[side].patch].push(patch);
    });
  }
  if (!matches.length && mesh.periodic?.some(({ length }) => length > 0))
    notes.push('left out the periodic pairs, which match no faces');
  return plain.flatMap((patch, k) => {
    const rest = { ...patch, slots: patch.slots.filter((slot) => !isMatched[slot]) };
    if (rest.slots.length === 0) return cyclics[k];
    if (rest.type !== 'cyclic') return [rest, ...cyclics[k]];
    notes.push(
      `gave ${quoted(rest.name)} the type patch, not cyclic: no periodic pairs match its faces`,
    );
    return [{ ...rest, type: 'patch', entries: '' }, ...cyclics[k]];
  });
}
