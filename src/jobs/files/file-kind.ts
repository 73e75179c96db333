import { splitName } from '../../io/format.js';
import { FIELD_FORMATS, MESH_FORMATS } from '../../io/formats.js';
import { cadFormatOfBytes, cadFormatOfName } from '../../kernel/occt/cad-text.js';
import { isSurrogateFile } from '../../kernel/surrogate/surrogate-file.js';

/**
 * What a file holds, by its name and, if they are given, its first bytes. `format` is its extension
 * without any `.gz`, or for CAD the format that the extension stands for.
 *
 * @example
 * const { kind } = fileKindOf(file.name, new Uint8Array(await file.slice(0, 65536).arrayBuffer()));
 */
export function fileKindOf(
  name: string,
  head: Uint8Array = new Uint8Array(0),
): { kind?: 'mesh' | 'fields' | 'cad' | 'surrogate'; stem: string; format: string } {
  const { stem, extension: format } = splitName(name);
  const cadFormat = cadFormatOfName(`.${format}`);
  if (format === 'surrogate' || isSurrogateFile(head)) return { kind: 'surrogate', stem, format };
  if (format === 'foam' || Object.hasOwn(MESH_FORMATS.loaders, format))
    return { kind: 'mesh', stem, format };
  if (cadFormatOfBytes(head)) return { kind: 'cad', stem, format: cadFormat ?? format };
  if (Object.hasOwn(FIELD_FORMATS.loaders, format)) return { kind: 'fields', stem, format };
  if (MESH_FORMATS.recognise(head)) return { kind: 'mesh', stem, format };
  return cadFormat ? { kind: 'cad', stem, format: cadFormat } : { stem, format };
}
