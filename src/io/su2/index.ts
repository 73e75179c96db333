// SU2's .su2 meshes, and its restart files: .csv in text and .dat in binary.
import { CavitasError } from '../../core/error.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { splitTimeLevels } from '../../mesh/time-levels.js';
import { looksLikeMedit, type FieldCodec, type Layout, type MeshCodec } from '../format.js';
import { readMeditFields } from '../medit/read-fields.js';
import { refuse4D } from '../reductions.js';
import { splitAdjoint } from './adjoint.js';
import { readBinaryRestart, writeBinaryRestart } from './binary-restart.js';
import { columnsOf, pointsOf, restartFieldsOf } from './columns.js';
import { readSu2Mesh } from './read-mesh.js';
import { readTextRestart, writeTextRestart } from './text-restart.js';
import { writeZones } from './write-mesh.js';
import { inOwnDimension, nodalFields, solverMesh, splitZones } from './zones.js';

function encodeRestart(mesh: Mesh, layout: Layout, notes: string[]): Uint8Array[] {
  const columns = columnsOf(mesh, notes);
  if (layout.encoding === 'text') return writeTextRestart(columns, nodeCount(mesh), notes);
  return writeBinaryRestart(columns, nodeCount(mesh), layout.byteOrder !== 'big', notes);
}

function hasFields({ fields = {} }: Mesh): boolean {
  return Object.keys(fields).length > 0;
}

/** SU2 reads an adjoint and each time level from a file of its own. Its names count zones from 0. */
function restartsOf(
  { fields: all }: Mesh,
  zone: string,
  { goalSuffix = '_cd' }: Layout,
): { suffix: string; fields: Mesh['fields'] }[] {
  const { levels, timeless } = splitTimeLevels(all);
  return [['', timeless] as const, ...levels].flatMap(([step, fields]) => {
    const ending = zone + (step && `_${step}`);
    const { flow, adjoint } = splitAdjoint(fields);
    const isBoth = Object.keys(flow).length > 0 && Object.keys(adjoint).length > 0;
    if (!isBoth) return Object.keys(fields).length > 0 ? [{ suffix: ending, fields }] : [];
    return [
      { suffix: ending, fields: flow },
      { suffix: `_adj${goalSuffix}${ending}`, fields: adjoint },
    ];
  });
}

export const su2Codec: MeshCodec = {
  read: readSu2Mesh,
  write(mesh, layout) {
    const notes: string[] = [];
    const zones = splitZones(solverMesh(mesh, notes), notes);
    const chunks = writeZones(zones, notes);
    // Binary is what SU2 reads unless told otherwise.
    const extension = layout.encoding === 'text' ? '.csv' : '.dat';
    const sideFiles = zones.flatMap((zone, index) =>
      restartsOf(zone, zones.length > 1 ? `_${index}` : '', layout).map(({ suffix, fields }) => ({
        suffix: suffix + extension,
        chunks: encodeRestart({ ...zone, fields }, layout, notes),
      })),
    );
    return { chunks, sideFiles, notes: [...new Set(notes)] };
  },
};

/** Reading tells text from binary by the first bytes. */
export function restartCodec(encoding: 'text' | 'binary'): FieldCodec {
  return {
    read(bytes, name) {
      // Many programs use these extensions, so the first bytes decide.
      if (looksLikeMedit(bytes)) return readMeditFields(bytes, name);
      const { table, notes } = readBinaryRestart(bytes, name) ?? readTextRestart(bytes, name);
      const fields = restartFieldsOf(table);
      const points = pointsOf(table);
      if (Object.keys(fields).length) return { fields, ...(points && { points }), notes };
      throw new CavitasError('bad-file', `${name}: the header names coordinates, but no fields`);
    },
    write(input, layout) {
      refuse4D(input, 'SU2');
      const notes: string[] = [];
      const mesh = inOwnDimension({ ...input, fields: nodalFields(input, notes) }, notes);
      if (!hasFields(mesh)) {
        throw new CavitasError('invalid-mesh', 'the mesh has no fields at its nodes');
      }
      const chunks = encodeRestart(mesh, { ...layout, encoding }, notes);
      return { chunks, sideFiles: [], notes: [...new Set(notes)] };
    },
  };
}
