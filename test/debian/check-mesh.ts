// What OpenFOAM's `checkMesh` finds in a mesh.
import { join } from 'node:path';
import { writeMeshFile } from '../../src/index.node.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { scratchFolder } from '../support/scratch.js';
import { run } from './programs.js';

/** Debian's programs do not find their own settings. */
export const foam = (folder: string, ...command: string[]) =>
  run(folder, 'env', 'WM_PROJECT_DIR=/usr/share/openfoam', ...command);

/** Takes a solid mesh as it is, with no cell turned over. Its periodic sides stay plain patches. */
export async function checkMesh(mesh: Mesh) {
  const folder = scratchFolder();
  const bare = { ...mesh, fields: undefined, periodic: undefined };
  await writeMeshFile(join(folder, 'case.foam'), bare);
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
