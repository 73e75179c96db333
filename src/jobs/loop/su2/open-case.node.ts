// Reads an SU2 case and the files that it names. None of them is ever written.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { CavitasError } from '../../../core/error.js';
import { readBytes } from '../../../io/disk.node.js';
import { headOf } from '../../../io/format.js';
import { readMesh } from '../../../io/read.js';
import type { Mesh } from '../../../mesh/mesh.js';
import { readSolutionFiles } from '../../files/solutions.node.js';
import { INPUT_KEYS, markersOf, refuseIfUnsupported, type Markers } from './case.js';
import { Su2Config } from './config.js';

export interface Su2Case {
  config: Su2Config;
  /** With the solution to restart from, if the case has one. */
  mesh: Mesh;
  meshHead: string;
  meshDigest: string;
  markers: Markers;
  /** The files that each cycle needs a copy of. */
  sideInputs: string[];
  /** Every file that is read. */
  inputs: string[];
}

export async function openCase(path: string, notes: string[]): Promise<Su2Case> {
  const config = new Su2Config(await readBytes(path), path);
  refuseIfUnsupported(config);
  // SU2 is run from its case's folder, and from version 8.3 adds the extension itself.
  const pathOf = (name: string, extension: string): string => {
    const given = resolve(dirname(path), name);
    return !name.endsWith(extension) && existsSync(given + extension) ? given + extension : given;
  };
  const [meshName] = config.words('MESH_FILENAME');
  if (!meshName) throw new CavitasError('bad-file', `${path}: it has no MESH_FILENAME`);
  const meshPath = pathOf(meshName, config.choice('MESH_FORMAT') === 'CGNS' ? '.cgns' : '.su2');
  const bytes = await readBytes(meshPath);
  const read = await readMesh(bytes, { name: meshPath });
  // Each cycle's case has those angles added to its own.
  notes.push(...read.notes.filter((note) => !/AO[AS]_OFFSET/.test(note)));
  let mesh: Mesh = { ...read.mesh, fields: undefined };
  const sideInputs = INPUT_KEYS.flatMap((key) => config.words(key))
    .map((name) => pathOf(name, '.dat'))
    .filter((one) => existsSync(one));
  const inputs = [path, meshPath, ...sideInputs];
  if (config.choice('RESTART_SOL') === 'YES') {
    const [name = 'solution'] = config.words('SOLUTION_FILENAME');
    const extension = config.choice('READ_BINARY_RESTART') === 'NO' ? '.csv' : '.dat';
    inputs.push(pathOf(name.replace(/\.(dat|csv)$/, '') + extension, extension));
    const solved = await readSolutionFiles(mesh, inputs.slice(-1));
    mesh = solved.mesh;
    notes.push(...solved.notes);
  }
  const meshDigest = createHash('sha256').update(bytes).digest('hex');
  const markers = markersOf(config, mesh);
  return { config, mesh, meshHead: headOf(bytes), meshDigest, markers, sideInputs, inputs };
}
