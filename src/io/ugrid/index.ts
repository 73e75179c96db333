// AFLR's .ugrid, in text and in each binary encoding that a second suffix names.
import { CavitasError } from '../../core/error.js';
import { cellDimension, DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import type { Encoded, Layout, MeshCodec } from '../format.js';
import { fieldCodec } from '../medit/index.js';
import { noteLoneName } from '../medit/write-fields.js';
import { linearPart, refuse4D } from '../reductions.js';
import { flavourOfName, type Flavour } from './layout.js';
import { mapbcFiles } from './mapbc.js';
import { readUgridMesh } from './read-mesh.js';
import { writeUgrid } from './write-mesh.js';

/** Null for text. */
function chooseFlavour({ name, encoding, byteOrder }: Layout, notes: string[]): Flavour | null {
  const named = flavourOfName(name ?? '');
  if (named) {
    if (encoding !== 'text' && byteOrder !== (named.isLittle ? 'big' : 'little')) return named;
    const cause = `.${named.suffix}.ugrid means ${named.isLittle ? 'little' : 'big'}-endian binary`;
    throw new CavitasError('invalid-option', `${cause}; change the name or the options`);
  }
  if (encoding !== 'binary') return null;
  const suffix = byteOrder === 'big' ? '.b8.ugrid' : '.lb8.ugrid';
  notes.push(`other programs need this file's name to end in ${suffix}`);
  return flavourOfName(suffix) as Flavour;
}

function checkSinglePrecision({ coordinates }: Mesh, notes: string[]): void {
  if (!coordinates.every((x) => Number.isFinite(Math.fround(x)))) {
    throw new CavitasError('unsupported', 'a coordinate is too large for 32 bits; use .lb8.ugrid');
  }
  if (coordinates.some((x) => Math.fround(x) !== x)) notes.push('rounded coordinates to 32 bits');
}

/** UGRID holds no fields. The solvers that read it take Medit's solution files. */
function solutionFiles(mesh: Mesh, isText: boolean, notes: string[]): Encoded['sideFiles'] {
  if (!Object.keys(mesh.fields ?? {}).length) return [];
  const solution = fieldCodec(isText ? 'text' : 'binary').write(mesh, {});
  notes.push(...solution.notes);
  noteLoneName(mesh, notes);
  return [{ suffix: isText ? '.sol' : '.solb', chunks: solution.chunks }];
}

export const ugridCodec: MeshCodec = {
  read: readUgridMesh,
  write(input, layout) {
    refuse4D(input, 'UGRID');
    if (cellDimension(input) < 2) {
      const cause = 'UGRID files hold surfaces and volumes; this mesh has neither';
      throw new CavitasError('unsupported', cause);
    }
    const notes: string[] = [];
    const flavour = chooseFlavour(layout, notes);
    const mesh = linearPart(input, ({ type }) => DIMENSION_OF_TYPE[type] >= 2, notes);
    if (mesh.dimension === 2) notes.push('wrote the 2D mesh as a surface in 3D, at z = 0');
    if (flavour?.realBytes === 4) checkSinglePrecision(mesh, notes);
    const sideFiles = [...mapbcFiles(mesh, notes), ...solutionFiles(mesh, !flavour, notes)];
    return { chunks: writeUgrid(mesh, flavour), sideFiles, notes };
  },
};
