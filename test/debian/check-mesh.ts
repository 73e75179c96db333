// What OpenFOAM's `checkMesh` finds in a mesh.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeMeshFile } from '../../src/index.node.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { scratchFolder } from '../support/scratch.js';
import { run } from './programs.js';

/** With fewer digits, `gmshToFoam` would flatten thin layers as it writes their points. */
const DICTIONARIES = {
  controlDict: 'deltaT 1; writeInterval 1; writeFormat binary; writePrecision 17;',
  fvSchemes: ['ddt', 'grad', 'div', 'laplacian', 'interpolation', 'snGrad']
    .map((kind) => `${kind}Schemes {}`)
    .join('\n'),
  fvSolution: '',
};

/** Debian's programs do not find their own settings. */
const foam = (folder: string, ...command: string[]) =>
  run(folder, 'env', 'WM_PROJECT_DIR=/usr/share/openfoam', ...command);

/** Takes a linear solid mesh as it is, with no cell turned over. `empty` names the sides of a 2D case. */
export async function checkMesh(mesh: Mesh, empty: string[] = []) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'system'));
  for (const [name, text] of Object.entries(DICTIONARIES)) {
    const header = `FoamFile { version 2.0; format ascii; class dictionary; object ${name}; }`;
    writeFileSync(join(folder, 'system', name), `${header}\n${text}\n`);
  }
  const bare = { ...mesh, fields: undefined, periodic: undefined };
  await writeMeshFile(join(folder, 'mesh.msh'), bare, { version: 2.2, encoding: 'text' });
  foam(folder, 'gmshToFoam', '-keepOrientation', 'mesh.msh');
  const boundary = join(folder, 'constant', 'polyMesh', 'boundary');
  for (const name of empty) {
    const type = new RegExp(`(\\s${name}\\s*\\{\\s*type\\s+)patch`);
    writeFileSync(boundary, readFileSync(boundary, 'utf8').replace(type, '$1empty'));
  }
  const log = foam(folder, 'checkMesh', '-allGeometry');

  /** A fault that is not there has no line. */
  const after = (words: string, ifAbsent?: number) => {
    const found = new RegExp(`${words}\\s*(-?\\d+(\\.\\d+)?(e[-+]?\\d+)?)`).exec(log);
    if (!found && ifAbsent === undefined) throw new Error(`no "${words}" in:\n${log}`);
    return found ? Number(found[1]) : ifAbsent!;
  };
  return {
    cells: after(' cells:'),
    innerFaces: after('internal faces:'),
    negativeVolumes: after('Number of negative volume cells:', 0),
    wronglyOrientedFaces: after('Error in face pyramids:', 0),
    /** With those past 90 degrees, which `checkMesh` counts apart. */
    facesPast70: after('degrees\\) faces:', 0) + after('non-orthogonality errors:', 0),
    largestNonOrthogonality: after('non-orthogonality Max:'),
    meanNonOrthogonality: after('non-orthogonality Max: \\S+ average:'),
    largestSkewness: after('Max skewness ='),
    facesPastSkewness4: after('Max skewness = \\S+,', 0),
    largestVolumeRatio: 1 / after('Face volume ratio : minimum:'),
    log,
  };
}
