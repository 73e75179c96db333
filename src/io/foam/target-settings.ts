// A mesh that has been through another format has lost its settings, which the target may still hold.
import { CavitasError } from '../../core/error.js';
import { listed, quoted } from '../../core/words.js';
import { cellDimension, type Field, type Mesh } from '../../mesh/mesh.js';
import type { CaseFolder } from './case-folder.js';
import { readCase } from './read-case.js';

/** The mesh, where its patches and fields with no settings have those of their names in the target. */
export async function withSettingsOf(
  target: CaseFolder,
  mesh: Mesh,
  notes: string[],
): Promise<Mesh> {
  const dimension = cellDimension(mesh);
  const { tagNames = [], fields = {} } = mesh;
  const patches = tagNames.filter((entry) => entry.dimension === dimension - 1);
  if ([...patches, ...Object.values(fields)].every(({ foam }) => foam)) return mesh;
  const old = await readCase(target, '').then(
    (read) => read.mesh,
    (error: unknown) => {
      // No mesh there, or none that can be read, only means that there is nothing to keep.
      if (!(error instanceof CavitasError)) throw error;
    },
  );
  if (!old || cellDimension(old) !== dimension) return mesh;

  const kept: string[] = [];
  const typed = tagNames.map((entry) => {
    const like = old.tagNames!.find(({ name, foam }) => foam && name === entry.name);
    if (!like || !patches.includes(entry) || entry.foam || entry.condition) return entry;
    kept.push(quoted(entry.name));
    return { ...entry, condition: like.condition, foam: like.foam };
  });
  const oldFields = new Map(Object.entries(old.fields ?? {}));
  const settled = Object.entries(fields).map(([name, field]): [string, Field] => {
    const like = oldFields.get(name);
    if (field.foam || like?.kind !== field.kind || (like.at === 'nodes' && field.at !== 'nodes'))
      return [name, field];
    kept.push(quoted(name));
    return [name, { ...field, foam: like.foam }];
  });
  if (kept.length)
    notes.push(`kept the types and conditions that the case had for ${listed(kept)}`);
  return { ...mesh, tagNames: typed, fields: Object.fromEntries(settled) };
}
