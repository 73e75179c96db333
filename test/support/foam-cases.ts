// OpenFOAM cases as people and programs write them, in memory or in a folder.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CaseFolder } from '../../src/io/foam/case-folder.js';

export type Files = Record<string, string | Uint8Array>;

export const foamFile = (className: string, body: string, format = 'ascii') =>
  `FoamFile\n{\n  version 2.0;\n  format ${format};\n  class ${className};\n  object any;\n}\n${body}\n`;

export const dictionary = (body: string) => foamFile('dictionary', body);

export function inMemory(files: Files): CaseFolder {
  return {
    nameOf: (path) => `case/${path}`,
    read: async (path) => (Object.hasOwn(files, path) ? Buffer.from(files[path]) : undefined),
    async list(folder) {
      const start = folder && `${folder}/`;
      const inside = Object.keys(files).filter((path) => path.startsWith(start));
      const names = new Set(inside.map((path) => path.slice(start.length).split('/')[0]));
      return [...names].map((name) => {
        const isFolder = !Object.hasOwn(files, start + name);
        return { name, isFolder, bytes: isFolder ? 0 : files[start + name].length };
      });
    },
  };
}

export function putFiles(folder: string, files: Files): string {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return join(folder, 'case.foam');
}

/** The text of each file under a folder, and null for each folder. */
export function contentsOf(folder: string): Record<string, string | null> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return Object.fromEntries(
    paths.map((path) => [
      path.replaceAll('\\', '/'),
      statSync(join(folder, path)).isFile() ? readFileSync(join(folder, path), 'latin1') : null,
    ]),
  );
}

export const BOUNDARY = `4
(
  inlet { type patch; nFaces 1; startFace 1; }
  outlet { type patch; nFaces 1; startFace 2; }
  walls { type wall; inGroups List<word> 2(solid wall); nFaces 4; startFace 3; }
  sides { type empty; inGroups 1(empty); nFaces 4; startFace 7; }
)`;

/** Two unit squares in a row, from z = -0.25 to 0.25. */
export const TWO_CELLS: Record<string, string> = {
  'constant/polyMesh/points': foamFile(
    'vectorField',
    `12 /* a count */ (
(0 0 -0.25) (1 0 -0.25) (2 0 -0.25) (0 1 -0.25) (1 1 -0.25) (2 1 -0.25) // the back
(0 0 0.25) (1 0 0.25) (2 0 0.25) (0 1 0.25) (1 1 0.25) (2.0e+00 1 2.5e-1)
)`,
  ),
  'constant/polyMesh/faces': foamFile(
    'faceList',
    `11
(
4(1 4 10 7) 4(0 6 9 3) 4(2 5 11 8)
4(0 1 7 6) 4(1 2 8 7) 4(3 9 10 4) 4(4 10 11 5)
4(0 3 4 1) 4(1 4 5 2) 4(6 7 10 9) (7 8 11 10)
)`,
  ),
  'constant/polyMesh/owner': foamFile('labelList', '11(0 0 1 0 1 0 1 0 1 0 1)'),
  'constant/polyMesh/neighbour': foamFile('labelList', '1{1}'),
  'constant/polyMesh/boundary': foamFile('polyBoundaryMesh', BOUNDARY),
};

export const volField = (type: string, internal: string, boundary = '', dimensions = '0 0 0 0 0') =>
  foamFile(
    `vol${type}Field`,
    `dimensions [${dimensions}];\ninternalField ${internal};\nboundaryField\n{\n${boundary}\n}`,
  );
