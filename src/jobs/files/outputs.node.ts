import { basename, join } from 'node:path';
import { CavitasError, refuseOption } from '../../core/error.js';
import { probeWriting, replaceFiles } from '../../io/disk.node.js';
import { chooseFormat, FIELD_FORMATS, MESH_FORMATS, type MeshFormat } from '../../io/formats.js';
import { existingFolderOf, isCaseName, isIndexName } from '../../io/paths.node.js';
import { cadFormatOfName } from '../../kernel/occt/cad-text.js';

/** The other formats hold corners alone. */
const HIGHEST_ORDER: Partial<Record<MeshFormat | 'foam', number>> = {
  mesh: 4,
  meshb: 4,
  msh: 10,
  vtu: 10,
  vtk: 10,
};

/**
 * Refuses, before a long job, a path that could not be written after it. With `holds`, the
 * extension must name a format of that kind, and with `order` one that holds such elements.
 *
 * @example
 * await assertWritable('wing.msh', { holds: 'mesh', order: 3 });
 */
export async function assertWritable(
  path: string,
  { holds, order = 1 }: { holds?: 'mesh' | 'fields' | 'cad'; order?: number } = {},
): Promise<void> {
  if (holds === 'fields') chooseFormat(FIELD_FORMATS, { name: path });
  if (holds === 'cad' && !cadFormatOfName(path)) {
    const message = `${path}: name it .step, .iges or .brep, to say which format to write`;
    throw new CavitasError('unknown-format', message);
  }
  if (holds === 'mesh') {
    const ofFolder = isCaseName(path) ? 'foam' : isIndexName(path) ? 'vtu' : undefined;
    const format = ofFolder ?? chooseFormat(MESH_FORMATS, { name: path });
    if (order > (HIGHEST_ORDER[format] ?? 1))
      refuseOption(
        `${path}: this format holds no elements of order ${order}; write a .msh or .vtu file`,
      );
  }
  await probeWriting(isCaseName(path) ? join(existingFolderOf(path), basename(path)) : path);
}

/**
 * Writes bytes beside their target and then renames them, so a failure leaves what was there.
 *
 * @example
 * await writeBytes('wing.surrogate', writeSurrogate(surrogate));
 */
export function writeBytes(
  path: string,
  bytes: Uint8Array,
  { signal }: { signal?: AbortSignal } = {},
): Promise<void> {
  return replaceFiles([{ path, chunks: [bytes] }], signal);
}
