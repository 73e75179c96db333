import { checkOptions, type OptionsOf } from '../../core/options.js';
import { assertWellFormed } from '../../mesh/mend/validate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { gzip } from '../gzip.js';
import { WRITE_OPTIONS } from '../options.js';
import type { CaseFolder } from './case-folder.js';
import { isTimeName } from './case-paths.js';
import { missingDictionaries, noteControls } from './dictionaries.js';
import type { CaseFile } from './foam-writer.js';
import { fromMesh } from './from-mesh.js';
import { staleFilesIn, type StaleFiles } from './stale-files.js';
import { withSettingsOf } from './target-settings.js';
import { toSolid } from './to-solid.js';
import { writeTimeFields } from './write-fields.js';
import { writePolyMesh } from './write-poly-mesh.js';

/** The files that put a mesh and its fields in a case, and those there that must make way. It changes nothing. */
export async function encodeCase(
  target: CaseFolder,
  input: Mesh,
  options: OptionsOf<typeof WRITE_OPTIONS> = {},
): Promise<{ files: CaseFile[]; stale: StaleFiles; notes: string[] }> {
  assertWellFormed(input);
  const notes = checkOptions(WRITE_OPTIONS, options);
  const mesh = await withSettingsOf(target, input, notes);
  const cases = [...Object.values(mesh.fields ?? {}), ...(mesh.tagNames ?? [])].flatMap(
    ({ foam }) => foam?.case ?? [],
  );
  const source = cases.at(0);
  const time = source && isTimeName(source.time) ? source.time : '0';
  const isBinary = options.encoding === 'binary';

  const solid = toSolid(mesh, source?.layer, notes);
  const poly = fromMesh(solid, notes);
  const fields = writeTimeFields(solid, poly, time, isBinary, notes);
  const data = [...writePolyMesh(poly, isBinary), ...fields].map(({ path, chunks }) =>
    options.gzip ? { path: `${path}.gz`, chunks: gzip(chunks) } : { path, chunks },
  );
  const dictionaries = await missingDictionaries(target, source, notes);
  if (fields.length) await noteControls(target, dictionaries, time, notes);
  const paths = data.map(({ path }) => path);
  const stale = await staleFilesIn(target, paths, fields.length ? time : undefined);
  return { files: [...data, ...dictionaries], stale, notes };
}
