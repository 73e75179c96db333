import { shortestHeld } from '../cpu/chords.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import { PATCH_OFFSETS } from '../math/bezier.js';
import type { Frame } from './frame.js';
import type { Session } from './session.js';

/** The size of `Patch` in `patches.wgsl`. */
const PATCH_WORDS = 52;

/** `sag` is what edges on curves are held to. */
export function uploadPatches(
  session: Session,
  patches: Patches,
  frame: Frame,
  sag?: Sag,
): GPUBuffer {
  const buffer = session.createBuffer('patches', PATCH_WORDS * patches.patchCount);
  const words = new Int32Array(PATCH_WORDS * patches.patchCount);
  const floats = new Float32Array(words.buffer);
  for (let patch = 0; patch < patches.patchCount; patch++) {
    const at = PATCH_WORDS * patch;
    frame.encode(patches.anchors, 3 * patch, words, at, at + 4);
    if (sag && patch >= patches.triangleCount)
      floats[at + 3] = shortestHeld(patches, patch, sag) / frame.size;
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
