// STL: triangles with no shared vertices, as text or binary.
import { counted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { Mesh } from '../../mesh/mesh.js';
import { firstAtSamePlace, numberSurvivors } from '../coincident.js';
import { asUtf8 } from '../encoding.js';
import type { MeshCodec } from '../format.js';
import { withoutUnusedNodes } from '../reductions.js';
import { Groups } from '../surface/groups.js';
import { binaryLength, HEADER_BYTES, readBinary } from './binary.js';
import { dropDegenerate } from './degenerate.js';
import { mergeNearVertices } from './near-vertices.js';
import { readText } from './read-text.js';
import { writeStl } from './write.js';

export const stlCodec: MeshCodec = { read: readStl, write: writeStl };

function readStl(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const groups = new Groups();
  const { corners, places, notes } = (isText(bytes) ? readText : readBinary)(bytes, name, groups);
  const welded = weld(corners, places, notes);
  return { mesh: { ...welded, ...groups.applyTo(welded.elements) }, notes };
}

/** The first word tells nothing, since many binary headers also start with "solid". */
function isText(bytes: Uint8Array): boolean {
  if (bytes.length === binaryLength(bytes)) return false;
  const head = asUtf8(bytes.subarray(0, 8 * HEADER_BYTES));
  return !head.some((byte) => byte < '\t'.charCodeAt(0));
}

/** Triangles that share their vertices, from nine coordinates and a tag for each. */
function weld(corners: Float64Array, tags: Int32Array, notes: string[]): Mesh {
  const { kept, newOfOld: nodes } = numberSurvivors(firstAtSamePlace(corners));
  const coordinates = gatherRows(corners, 3, kept);
  const { mergedInto, merged, widestGap } = mergeNearVertices(coordinates, nodes);
  const triangles = dropDegenerate(coordinates, gatherRows(mergedInto, 1, nodes), tags, notes);
  const vertices = counted(kept.length - merged, 'vertex');
  const gaps = `, closing ${counted(merged, 'gap')} of at most ${widestGap.toPrecision(2)}`;
  notes.unshift(`welded ${nodes.length} corners into ${vertices}${merged ? gaps : ''}`);
  return withoutUnusedNodes({ dimension: 3, coordinates, elements: [triangles] });
}
