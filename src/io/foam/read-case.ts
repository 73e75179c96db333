import { CavitasError } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import type { FoamCase } from '../../mesh/foam-settings.js';
import type { Mesh } from '../../mesh/mesh.js';
import { processorsIn, timesIn, type CaseFolder } from './case-folder.js';
import { MESH_FOLDER } from './case-paths.js';
import { readDictionaries } from './dictionaries.js';
import { flatten, layerOf } from './flatten.js';
import type { PolyMesh } from './poly-mesh.js';
import { readTimeFields } from './read-fields.js';
import { readPolyMesh } from './read-poly-mesh.js';
import { toMesh } from './to-mesh.js';

/** Reads a case's mesh, with the fields of its latest time. `name` is for messages. */
export async function readCase(
  folder: CaseFolder,
  name: string,
): Promise<{ mesh: Mesh; notes: string[] }> {
  const notes: string[] = [];
  const times = await timesIn(folder);
  await refuseIfElsewhere(folder, times, name);
  const poly = await readPolyMesh(folder, times, notes);
  refusePatches(poly, name);
  const layer = layerOf(poly);
  if (!layer && poly.patches.some(({ type, count }) => type === 'empty' && count > 0))
    notes.push(
      'read the case as 3D: its empty patches are not the two sides of one layer across an axis',
    );

  const dictionaries = await readDictionaries(folder, notes);
  const foamCase: FoamCase = { time: times.at(-1) ?? '0', dictionaries, ...(layer && { layer }) };
  const { mesh, cellOfRow } = toMesh(poly, foamCase, name, notes);
  const fields = await readTimeFields(folder, foamCase, poly, cellOfRow, notes);
  if (fields.length) mesh.fields = Object.fromEntries(fields);
  if (layer && layer.axis !== 2) {
    const [empty, first] = layer.axis === 0 ? 'xy' : 'yx';
    notes.push(`the case is empty along ${empty}, so its ${first} and z are read as x and y`);
  }
  return { mesh: layer ? flatten(mesh, layer) : mesh, notes };
}

/** Refuses a case whose mesh, or whose latest results, lie in the folders of processors or regions. */
async function refuseIfElsewhere(folder: CaseFolder, times: string[], name: string): Promise<void> {
  const hasMesh = async (place: string): Promise<boolean> =>
    (await folder.list(place)).some((entry) => /^faces(\.gz)?$/.test(entry.name));
  let isWhole = await hasMesh(MESH_FOLDER);
  for (const time of times) isWhole ||= await hasMesh(`${time}/polyMesh`);

  const [processor] = await processorsIn(folder);
  const latest = processor && (await timesIn(folder, processor)).at(-1);
  if (processor && (!isWhole || Number(latest) > Number(times.at(-1) ?? 0))) {
    const commands = `${isWhole ? '' : '"reconstructParMesh -constant" and '}"reconstructPar -latestTime"`;
    throw new CavitasError(
      'unsupported',
      `${name}: the case is decomposed. Run ${commands} in it first`,
    );
  }
  if (isWhole) return;
  for (const { name: region } of await folder.list('constant')) {
    if (!(await hasMesh(`constant/${region}/polyMesh`))) continue;
    const cause = `the case has a mesh for each region, such as ${quoted(region)}, and only one in ${MESH_FOLDER} can be read`;
    throw new CavitasError('unsupported', `${name}: ${cause}`);
  }
  const cause = `there is no mesh in ${folder.nameOf(MESH_FOLDER)}`;
  throw new CavitasError('file-access', `${name} cannot be read: ${cause}`);
}

function refusePatches({ patches }: PolyMesh, name: string): void {
  for (const patch of patches.filter(({ count }) => count > 0)) {
    const refuse = (cause: string): never => {
      throw new CavitasError('unsupported', `${name}, patch ${quoted(patch.name)}: ${cause}`);
    };
    if (patch.type === 'wedge')
      refuse(
        'it is a wedge, and axisymmetric cases are not supported. Work on the planar mesh, and make the wedge from that with "extrudeMesh"',
      );
    if (patch.type.startsWith('processor'))
      refuse(
        'this is one part of a decomposed case. Run "reconstructPar -latestTime" in the whole case, and read that',
      );
  }
}
