// The files of `system` and `constant`, which go from the case that was read to one that lacks them.
import { listed } from '../../core/words.js';
import type { FoamCase } from '../../mesh/foam-settings.js';
import { withoutGz } from '../format.js';
import type { CaseFolder } from './case-folder.js';
import { isInsideCase } from './case-paths.js';
import { FoamWriter, type CaseFile } from './foam-writer.js';

/** Larger files are data, which a mesh should not drag through every job. */
const LARGEST_BYTES = 1 << 20;
const DEEPEST = 4;
/** Meshes, and the geometry that they were made from. */
const MESH_DATA = /^(polyMesh|triSurface|geometry|extendedFeatureEdgeMesh)$/;
const CONTROLS = 'system/controlDict';

const SCHEMES = ['ddt', 'grad', 'div', 'laplacian', 'interpolation', 'snGrad'];
/** The least that OpenFOAM's utilities start with. */
const MINIMAL: Record<string, string[]> = {
  controlDict: [
    'startFrom       latestTime;',
    'startTime       0;',
    'stopAt          endTime;',
    'endTime         1;',
    'deltaT          1;',
    'writeControl    timeStep;',
    'writeInterval   1;',
    // With fewer digits, a utility that rewrites the mesh would flatten thin layers.
    'writePrecision  17;',
  ],
  fvSchemes: SCHEMES.map((kind) => `${kind}Schemes {}`),
  fvSolution: ['solvers {}'],
};

export async function readDictionaries(
  folder: CaseFolder,
  notes: string[],
): Promise<FoamCase['dictionaries']> {
  const found: FoamCase['dictionaries'] = {};
  const large: string[] = [];
  const visit = async (place: string, depth: number): Promise<void> => {
    for (const { name, isFolder, bytes } of await folder.list(place)) {
      const path = `${place}/${name}`;
      if (name[0] === '.' || MESH_DATA.test(name)) continue;
      if (isFolder && depth < DEEPEST) await visit(path, depth + 1);
      else if (isFolder || bytes > LARGEST_BYTES) large.push(path);
      else found[path] = new Uint8Array((await folder.read(path)) ?? []);
    }
  };
  for (const place of ['system', 'constant']) await visit(place, 0);
  if (large.length) notes.push(`passed over ${listed(large)}, which a new case needs a copy of`);
  return found;
}

/** The dictionaries that the target lacks: those of the case that was read, or else minimal ones. */
export async function missingDictionaries(
  target: CaseFolder,
  source: FoamCase | undefined,
  notes: string[],
): Promise<CaseFile[]> {
  const isMissing = async (path: string): Promise<boolean> => {
    const cut = path.lastIndexOf('/');
    const name = withoutGz(path.slice(cut + 1));
    return !(await target.list(path.slice(0, cut))).some((one) => withoutGz(one.name) === name);
  };
  const files: CaseFile[] = [];
  for (const [path, bytes] of Object.entries(source?.dictionaries ?? {})) {
    if (!/^(system|constant)\//.test(path) || !isInsideCase(path)) continue;
    if (await isMissing(path))
      files.push({ path, chunks: [path === CONTROLS ? startingFromLatest(bytes) : bytes] });
  }
  if (files.length)
    notes.push(`copied ${listed(files.map(({ path }) => path))} from the case that was read`);
  for (const [name, lines] of Object.entries(MINIMAL)) {
    const path = `system/${name}`;
    if (files.some((file) => withoutGz(file.path) === path) || !(await isMissing(path))) continue;
    const out = new FoamWriter(path, 'dictionary', false);
    for (const line of lines) out.line(line);
    files.push(out.file());
  }
  return files;
}

/** The new case has one time, which need not be the old one's first. */
function startingFromLatest(controls: Uint8Array): Uint8Array {
  const text = new TextDecoder().decode(controls);
  const changed = text.replace(
    /(?<=(?:^|;)[ \t]*startFrom\s{1,40})(startTime|firstTime)\b/gm,
    'latestTime',
  );
  return changed === text ? controls : new TextEncoder().encode(changed);
}

/** Says what in the target's own controls, or in those among `added`, would keep a solver from `time`. */
export async function noteControls(
  target: CaseFolder,
  added: CaseFile[],
  time: string,
  notes: string[],
): Promise<void> {
  const bytes =
    added.find(({ path }) => path === CONTROLS)?.chunks[0] ?? (await target.read(CONTROLS));
  const text = new TextDecoder().decode(bytes).replace(/\/\/.*/g, '');
  const [from, start, end] = ['startFrom', 'startTime', 'endTime'].map(
    (keyword) => new RegExp(`(?:^|;)[ \\t]*${keyword}\\s+([^\\s;]+)`, 'm').exec(text)?.[1],
  );
  const where = `the fields are at time ${time}, so`;
  if (from === 'startTime' && Number(start) !== Number(time))
    notes.push(`${where} set startFrom to latestTime in ${target.nameOf(CONTROLS)}`);
  if (Number(end) <= Number(time))
    notes.push(`${where} raise endTime above that in ${target.nameOf(CONTROLS)}`);
}
