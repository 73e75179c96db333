import { toggle, type OptionsOf } from '../../core/options.js';

export const TRANSFER_OPTIONS = {
  conservative: toggle(
    'keep the integral of each field at the nodes, as that of a field on the cells always is',
  ),
};

/**
 * How fields go to another mesh.
 *
 * @example
 * await transfer(solved, other, { conservative: true });
 */
export type TransferOptions = OptionsOf<typeof TRANSFER_OPTIONS>;
