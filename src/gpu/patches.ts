import type { Atlas } from '../kernel/surrogate/patches.js';
import { PATCH_OFFSETS } from '../math/bezier.js';
import type { Frame } from './frame.js';
import type { Session } from './session.js';

/** The size of `Chart` in `charts.wgsl`. */
const CHART_WORDS = 52;

export function uploadCharts(session: Session, atlas: Atlas, frame: Frame): GPUBuffer {
  const buffer = session.createBuffer('charts', CHART_WORDS * atlas.chartCount);
  const words = new Int32Array(CHART_WORDS * atlas.chartCount);
  const floats = new Float32Array(words.buffer);
  for (let chart = 0; chart < atlas.chartCount; chart++) {
    const at = CHART_WORDS * chart;
    frame.encode(atlas.anchors, 3 * chart, words, at, at + 4);
    words[at + 3] = atlas.entityOfChart[chart];
    words[at + 7] = atlas.isCurved[chart];
    floats[at + 15] = atlas.bulges[chart] / frame.size;
    words[at + 11] = Number(chart < atlas.patchCount);
    for (let k = 0; k < 3; k++) {
      floats[at + 8 + k] = atlas.directions[3 * chart + k];
      words[at + 12 + k] = atlas.neighbours[3 * chart + k];
      for (let control = 0; control < PATCH_OFFSETS / 3; control++) {
        const offset = atlas.offsets[PATCH_OFFSETS * chart + 3 * control + k];
        floats[at + 16 + 4 * control + k] = offset / frame.size;
      }
    }
  }
  session.write(buffer, 0, words);
  return buffer;
}
