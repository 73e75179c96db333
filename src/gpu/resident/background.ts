import { algebraFor } from '../../math/metric-algebra.js';
import type { Background } from '../../mesh/background.js';
import type { DeviceMesh } from './device-mesh.js';
import { METRIC_AXES } from './kernels.js';

/** A metric as the device can interpolate it: the finest of some fields and of one size. */
export interface NodalMetric {
  /** Null if there are no fields. */
  background: Pick<Background, 'mesh' | 'neighbours'> | null;
  fields: ((node: number, out: Float64Array) => void)[];
  size: number;
  /** Whether the fields near a point must be looked up somewhere else, which only the host can do. */
  isMapped?(point: Float64Array): boolean;
}

/** The words of `Background` in `sample.wgsl` before its array. */
const HEADER_WORDS = 5;

/** Returns false if there is no background, or it does not fit a binding. */
export function uploadBackground(device: DeviceMesh, metric: NodalMetric): boolean {
  const { background, fields, isMapped } = metric;
  if (!background) return false;
  const { frame, commands } = device;
  const { mesh, neighbours } = background;
  const { SIZE: axes, PACKED, logarithm } = algebraFor(mesh.dimension);
  const metricAxes = METRIC_AXES[mesh.space];
  const nodeWords = 1 + 2 * axes + (fields.length * metricAxes * (metricAxes + 1)) / 2;
  const nodeCount = mesh.points.length / axes;
  const cellsAt = nodeWords * nodeCount;
  const size = HEADER_WORDS + cellsAt + 2 * neighbours.length;
  if (size > device.session.mostWords) return false;

  const words = new Int32Array(HEADER_WORDS + cellsAt);
  const floats = new Float32Array(words.buffer);
  words.set([fields.length, nodeWords, cellsAt, cellsAt + neighbours.length]);
  floats[4] = Math.min(metric.size / frame.size, 1e30);
  const [point, tensor] = [new Float64Array(axes), new Float64Array(PACKED)];
  const unit = Math.log(frame.size);
  for (let node = 0, at = HEADER_WORDS; node < nodeCount; node++) {
    for (let k = 0; k < axes; k++) point[k] = mesh.points[axes * node + k];
    words[at] = Number(isMapped?.(point) ?? false);
    frame.encode(point, 0, words, at + 1, at + 1 + axes);
    at += 1 + 2 * axes;
    for (const atNode of fields) {
      atNode(node, tensor);
      logarithm(tensor);
      // Of the sizes, in units of the frame.
      for (let j = 0, entry = 0; j < metricAxes; j++)
        for (let k = 0; k <= j; k++) floats[at++] = -tensor[entry++] / 2 - (j === k ? unit : 0);
    }
  }
  commands.reserve('background', size);
  commands.write('background', 0, words);
  commands.write('background', words.length, mesh.blocks[mesh.dimension].nodes);
  commands.write('background', words.length + neighbours.length, neighbours);
  return true;
}
