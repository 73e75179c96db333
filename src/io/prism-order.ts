// Programs disagree on which way a prism's first triangle turns, and no file says which it has.
import { flip, signedMeasure } from '../mesh/mend/orient.js';
import type { ElementBlock } from '../mesh/mesh.js';

/** Enough for a majority, however the faulty ones lie. */
const MOST_SAMPLED = 1000;

/** Other blocks stay as they are. */
export function mirrorPrisms(block: ElementBlock): ElementBlock {
  return block.type === 'prism' ? flip(block, new Uint8Array(block.tags.length).fill(1)) : block;
}

/** Takes prisms in the order that makes most of them positive. The rest are left for mending to note. */
export function inEitherPrismOrder(block: ElementBlock, points: Float64Array): ElementBlock {
  if (block.type !== 'prism') return block;
  const count = block.tags.length;
  const size = block.nodes.length / count;
  let votes = 0;
  for (let cell = 0; cell < count; cell += Math.ceil(count / MOST_SAMPLED))
    votes += Math.sign(signedMeasure(points, 3, block, size * cell));
  return votes < 0 ? mirrorPrisms(block) : block;
}
