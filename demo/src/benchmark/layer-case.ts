// The adaptation that the benchmark tab times, and that bench/tab.mjs repeats in Node.
import type { Mesh } from 'cavitas';
import { box } from 'cavitas';
import type { Preset } from '../presets.js';

/** A run of this size goes first, untimed, so that the JavaScript is compiled. */
export const WARM_UP_CELLS = 1000;
/** At a fineness of 1. */
const LAYER_CELLS = 40_000;

/** The unit cube of 162 tetrahedra, and a plane layer that makes about this many of them. */
export function layerCase(cells: number): { mesh: Mesh; preset: Preset } {
  const fineness = Math.cbrt(cells / LAYER_CELLS);
  const preset: Preset = { name: 'layer', box: { low: [0, 0, 0], high: [1, 1, 1] }, fineness };
  return { mesh: box(3, 3, 3), preset };
}
