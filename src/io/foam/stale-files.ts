// What a case holds of an older mesh, and would be misread with a new one.
import { withoutGz } from '../format.js';
import { openFile, processorsIn, timesIn, type CaseFolder } from './case-folder.js';
import { MESH_FOLDER } from './case-paths.js';
import { isFieldName } from './names.js';

/** Those that OpenFOAM reads with a mesh. Old cases keep `blockMeshDict` among them. */
const MESH_FILES =
  /^(points0?|faces|owner|neighbour|boundary|cells|(cell|face|point)Zones|sets|meshModifiers|parallelData|tetBasePtIs|(cell|point)Level|level0Edge|refinementHistory|surfaceIndex|(cell|face|point|patch)Map|\w+Addressing)$/;

export interface StaleFiles {
  /** Of the old mesh itself, by their paths in the case. */
  mesh: string[];
  /** Files and folders of values on it. */
  results: string[];
}

/** `written` are the paths of the new files. Their fields, if there are any, are at `time`. */
export async function staleFilesIn(
  folder: CaseFolder,
  written: string[],
  time: string | undefined,
): Promise<StaleFiles> {
  const mesh = (await folder.list(MESH_FOLDER))
    .filter(({ name }) => MESH_FILES.test(withoutGz(name)))
    .map(({ name }) => `${MESH_FOLDER}/${name}`);
  const replaced = new Set(written.map(withoutGz));
  const results = await processorsIn(folder);
  for (const own of await timesIn(folder)) {
    // Initial conditions are written by hand, and those that are uniform suit any mesh.
    const isInitial = Number(own) === 0 && Number(time ?? 0) >= 0;
    const isTwin = own !== time && Number(own) === Number(time);
    if (isTwin || (own !== time && !isInitial)) {
      results.push(own);
      continue;
    }
    for (const { name, isFolder } of await folder.list(own)) {
      const path = `${own}/${name}`;
      const isStale = isFolder
        ? name === 'polyMesh' || name === 'lagrangian'
        : replaced.has(withoutGz(path)) ||
          (isFieldName(withoutGz(name)) && (await hasLists(folder, path)));
      if (isStale) results.push(path);
    }
  }
  return { mesh, results };
}

async function hasLists(folder: CaseFolder, path: string): Promise<boolean> {
  const { bytes } = (await openFile(folder, path)) ?? { bytes: new Uint8Array(0) };
  const word = new TextEncoder().encode('nonuniform');
  for (let at = bytes.indexOf(word[0]); at >= 0; at = bytes.indexOf(word[0], at + 1))
    if (word.every((byte, k) => bytes[at + k] === byte)) return true;
  return false;
}
