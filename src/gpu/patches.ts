import type { Patches } from '../kernel/surrogate/patches.js';
import { PATCH_OFFSETS } from '../math/bezier.js';
import type { Frame } from './frame.js';
import type { Session } from './session.js';

/** The size of `Patch` in `patches.wgsl`. */
const PATCH_WORDS = 52;

export function uploadPatches(session: Session, patches: Patches, frame: Frame): GPUBuffer {
  const buffer = session.createBuffer('patches', PATCH_WORDS * patches.patchCount);
  const words = new Int32Array(PATCH_WORDS * patches.patchCount);
  const floats = new Float32Array(words.buffer);
  for (let patch = 0; patch < patches.patchCount; patch++) {
    const at = PATCH_WORDS * patch;
    frame.encode(patches.anchors, 3 * patch, words, at, at + 4);
    words[at + 3] = patches.entityOfPatch[patch];
    words[at + 7] = patches.isCurved[patch];
    floats[at + 15] = patches.bulges[patch] / frame.size;
    words[at + 11] = Number(patch < patches.triangleCount);
    for (let k = 0; k < 3; k++) {
      floats[at + 8 + k] = patches.directions[3 * patch + k];
      words[at + 12 + k] = patches.neighbours[3 * patch + k];
      for (let control = 0; control < PATCH_OFFSETS / 3; control++) {
        const offset = patches.offsets[PATCH_OFFSETS * patch + 3 * control + k];
        floats[at + 16 + 4 * control + k] = offset / frame.size;
      }
    }
  }
  session.write(buffer, 0, words);
  return buffer;
}
