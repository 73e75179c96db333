import { CavitasError } from '../../core/error.js';
import { checkOptions } from '../../core/options.js';
import { assertWellFormed } from '../../mesh/mend/validate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { TRANSFER_OPTIONS, type TransferOptions } from './options.js';

/**
 * Gives a mesh the fields of another mesh of the same domain, in place of its own. Values stay
 * within their ranges, and those on a wall come from the other mesh's wall.
 *
 * @example
 * const { mesh: restart } = await transfer(solved, finer);
 */
export async function transfer(
  source: Mesh,
  mesh: Mesh,
  options: TransferOptions = {},
): Promise<{ mesh: Mesh; notes: string[] }> {
  const ignored = checkOptions(TRANSFER_OPTIONS, options);
  [source, mesh].forEach((one) => assertWellFormed(one));
  if (Object.keys(source.fields ?? {}).length === 0)
    throw new CavitasError(
      'invalid-mesh',
      'there are no fields to transfer. Give them with --solution (mesh.fields).',
    );
  const { fieldsOnto } = await import('../../engine/transfer/fields-onto.js');
  const { fields, notes } = fieldsOnto(mesh, source, options);
  return { mesh: { ...mesh, fields }, notes: [...ignored, ...notes] };
}
