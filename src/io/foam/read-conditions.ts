import { listed, quoted } from '../../core/words.js';
import type { FoamCondition } from '../../mesh/foam-settings.js';
import type { Field } from '../../mesh/mesh.js';
import { isUnresolved, joined, partsOf, unquoted } from './dictionary.js';
import type { Dictionary, Value } from './dictionary.js';
import { isConstraint, sitesOf, type PolyMesh } from './poly-mesh.js';
import type { ReadPatch } from './read-poly-mesh.js';

type ConditionsReader = (
  boundaryField: Value | Dictionary | undefined,
  at: Field['at'],
  file: string,
) => Record<string, FoamCondition>;

/** Gives the function that finds each patch's condition in a field's `boundaryField`. */
export function conditionsReader(poly: PolyMesh<ReadPatch>, notes: string[]): ConditionsReader {
  const knownSites = {
    cells: new Map<string, Float64Array>(),
    nodes: new Map<string, Float64Array>(),
  };
  const sitesAt = (patch: ReadPatch, at: Field['at']): Float64Array => {
    const sites = knownSites[at].get(patch.name) ?? sitesOf(poly, patch, at === 'nodes');
    knownSites[at].set(patch.name, sites);
    return sites;
  };
  return (boundaryField, at, file) => {
    const entries = boundaryField instanceof Map ? [...boundaryField].reverse() : [];
    const conditions: [string, FoamCondition][] = [];
    const lost: string[] = [];
    for (const patch of poly.patches) {
      if (patch.type === 'empty' || patch.count === 0) continue;
      const entry = entryFor(patch, entries);
      if (!entry) continue;
      const parts = partsOf(entry, ' '.repeat(8));
      const lists = parts
        .filter((part) => typeof part === 'object')
        .filter((list) => list.isNonuniform);
      const sites = lists.length ? sitesAt(patch, at) : undefined;
      const fits = lists.every(({ values, width }) => 3 * values.length === width * sites!.length);
      if (!fits || !entry.has('type') || parts.some(isUnresolved)) lost.push(quoted(patch.name));
      else
        conditions.push([
          patch.name,
          { patchType: patch.type, parts: joined(parts), ...(sites && { sites }) },
        ]);
    }
    if (lost.length) {
      const cause = 'which cannot be resolved or do not fit the patch';
      notes.push(`${file}: passed over the conditions on ${listed(lost)}, ${cause}`);
    }
    return Object.fromEntries(conditions);
  };
}

/** As in OpenFOAM: by the patch's name, else by a group, else by a pattern. The last entry leads. */
function entryFor(
  { name, type, groups }: ReadPatch,
  lastFirst: [string, Value | Dictionary][],
): Dictionary | undefined {
  const find = (matches: (keyword: string) => boolean): Dictionary | undefined =>
    lastFirst.find(
      (pair): pair is [string, Dictionary] => pair[1] instanceof Map && matches(pair[0]),
    )?.[1];
  // A wall or a constraint is in the group of its type, whether or not `boundary` says so.
  const own = type === 'wall' || isConstraint(type) ? [...groups, type] : groups;
  const found = find((keyword) => keyword === name) ?? find((keyword) => own.includes(keyword));
  if (found) return found;
  const matched = find((keyword) => keyword[0] === '"' && matchesPattern(name, unquoted(keyword)));
  // `setConstraintTypes` is not read, but would have come before a pattern such as ".*".
  const isFit =
    !isConstraint(type) || matched?.has('patchType') || `${matched?.get('type')}` === type;
  return isFit ? matched : undefined;
}

function matchesPattern(name: string, pattern: string): boolean {
  const plain = pattern.replace(/^\(\?i\)/, '');
  try {
    return new RegExp(`^(?:${plain})$`, plain === pattern ? '' : 'i').test(name);
  } catch {
    // The patch is then written with a default, and a note.
    return false;
  }
}
