import { counted } from '../../core/words.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import type { ElementBlock } from '../../mesh/mesh.js';
import { firstAtSamePlace, numberSurvivors } from '../coincident.js';
import { dropDegenerate } from './degenerate.js';
import { nearStandIns } from './near-vertices.js';

/** Triangles that share their vertices, from nine coordinates and a tag for each. */
export function weld(
  corners: Float64Array,
  tags: Int32Array,
  notes: string[],
): { coordinates: Float64Array; triangles: ElementBlock } {
  const { kept, newOfOld: nodes } = numberSurvivors(firstAtSamePlace(corners));
  const points = gatherRows(corners, 3, kept);
  const { standIn, merged, widestGap } = nearStandIns(points, nodes);
  const triangles = dropDegenerate(
    points,
    nodes.map((v) => standIn[v]),
    tags,
    notes,
  );

  const isUsed = new Uint8Array(kept.length);
  for (const v of triangles.nodes) isUsed[v] = 1;
  const used = flagged(isUsed);
  const newOfOld = new Uint32Array(kept.length);
  used.forEach((v, k) => (newOfOld[v] = k));
  const gaps = merged
    ? `, closing ${counted(merged, 'gap')} of at most ${widestGap.toPrecision(2)}`
    : '';
  notes.unshift(
    `welded ${nodes.length} corners into ${counted(kept.length - merged, 'vertex')}${gaps}`,
  );
  return {
    coordinates: gatherRows(points, 3, used),
    triangles: { ...triangles, nodes: triangles.nodes.map((v) => newOfOld[v]) },
  };
}
