// A solution has only scalar arrays. Their names say which belong together.
import type { Field } from '../../mesh/mesh.js';

/** The suffixes of the arrays that make one field, longest first. */
export const COMPONENT_SUFFIXES: [Field['kind'], string[]][] = [
  ['symmetric', ['XX', 'XY', 'YY', 'XZ', 'YZ', 'ZZ']],
  ['symmetric', ['XX', 'XY', 'YY']],
  ['vector', ['X', 'Y', 'Z']],
  ['vector', ['X', 'Y']],
];

/** The state of a compressible flow, by SU2's names and in its order. */
export const CONSERVED = ['Density', 'Momentum', 'Energy'];

/** The standard's name for SU2's `Energy`. */
export const TOTAL_ENERGY = 'EnergyStagnationDensity';
