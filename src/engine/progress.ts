import type { Mesh } from '../mesh/mesh.js';
import type { Problem } from './problem.js';

/** Where each stage starts and ends, as shares of a job's time. */
const SPANS: Record<'normal' | 'best', Record<string, [number, number]>> = {
  normal: { approach: [0, 0.65], explore: [0.65, 0.75], polish: [0.75, 0.9], repair: [0.9, 0.99] },
  best: { approach: [0, 0.25], explore: [0.25, 0.8], polish: [0.8, 0.95], repair: [0.95, 0.99] },
};
const SPANS_IN_PARTS: Record<string, [number, number]> = {
  'coarse parts': [0, 0.05],
  parts: [0.05, 0.85],
  seams: [0.85, 0.99],
};
const SNAPSHOT_MILLISECONDS = 200;

/** `share` is of the stage. `copy` gives the mesh as it stands, if the caller wants to see it. */
export type Checkpoint = (
  stage: string,
  share: number,
  cells: number,
  copy?: () => Promise<Mesh>,
) => Promise<void> | void;

/** Turns the engine's stages into a fraction of the whole job, which never falls. */
export function checkpointFor({ context, options }: Problem, predictedCells: number): Checkpoint {
  const { effort = 'normal', onSnapshot } = options;
  const predicted = Math.max(1, predictedCells);
  let [fraction, nextSnapshot] = [0, 0];
  const takeSnapshot = async (copy: () => Promise<Mesh>): Promise<void> => {
    const started = performance.now();
    onSnapshot?.(await copy());
    // Copies take at most about a tenth of the job's time.
    const now = performance.now();
    nextSnapshot = now + Math.max(SNAPSHOT_MILLISECONDS, 10 * (now - started));
  };
  return (stage, share, cells, copy) => {
    const [from, to] = SPANS[effort][stage] ?? SPANS_IN_PARTS[stage];
    const nearness = Math.min(cells / predicted, predicted / cells);
    const done = stage === 'approach' ? (share + nearness) / 2 : share;
    fraction = Math.max(fraction, from + (to - from) * done);
    context.progress(stage, fraction, cells);
    return onSnapshot && copy && performance.now() >= nextSnapshot ? takeSnapshot(copy) : undefined;
  };
}
