import { box } from '../../mesh/box.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';

/**
 * The aspect ratio in the middle of the layer, which falls to 1 at the top and the bottom. With much
 * more, a large case would need wide positions, and so shaders that a small warm-up does not compile.
 */
const STRETCH = 30;
/** The mean over the cube of that aspect ratio. */
const MEAN_STRETCH = (STRETCH - 1) / Math.log(STRETCH);
/** The input has about this share of the result's cells. */
const INPUT_SHARE = 1 / 4;

/** A uniform unit cube, and at its nodes the metric of a plane layer of about this many cells. */
export function layerCase(cells: number): { mesh: Mesh; metric: Field } {
  // An even number puts nodes in the middle of the layer.
  const divisions = 2 * Math.ceil(Math.cbrt((INPUT_SHARE * cells) / 6) / 2);
  const mesh = box(divisions, divisions, divisions);
  const along = ((cells * UNIT_VOLUME[3]) / MEAN_STRETCH) ** (2 / 3);
  const values = new Float64Array(2 * mesh.coordinates.length);
  for (let node = 0; 6 * node < values.length; node++) {
    // Metrics are interpolated by their logarithms, so this one is the same on any input.
    const stretch = STRETCH ** (1 - Math.abs(2 * mesh.coordinates[3 * node + 2] - 1));
    values.set([along, 0, along, 0, 0, along * stretch ** 2], 6 * node);
  }
  return { mesh, metric: { at: 'nodes', kind: 'symmetric', components: 6, values } };
}
