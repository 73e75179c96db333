import type { Rules } from './rules.js';
import { ALL_WORK } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/**
 * One stage of a pass, which works where work is pending. `coarsen` collapses for as long as that
 * does much, `wake` makes all work pending, `periodic` is a whole pass on periodic boundaries, and
 * `walls` splits the long edges of walls under thin layers.
 */
export interface Step {
  kind: 'periodic' | 'walls' | 'coarsen' | 'collapse' | 'split' | 'swap' | 'smooth' | 'wake';
  rules: Rules;
}

/** The stages as the host makes them. Each returns how much it did. */
export type HostStages = Record<
  'collapse' | 'split' | 'swap' | 'smooth',
  (rules: Rules) => number | Promise<number>
>;

/** One pass of the four operations. `isFar` is for a mesh that is far from its metric. */
export function passOf(rules: Rules, isFar: boolean = false): Step[] {
  // Splitting the longest edges first keeps the count from overshooting.
  const longestFirst: Step[] = [
    { kind: 'split', rules: { ...rules, splitAbove: 2 } },
    { kind: 'wake', rules },
  ];
  return [
    { kind: 'periodic', rules },
    // Collapsing first frees room, so the mesh never swells past its final size.
    { kind: 'coarsen', rules },
    ...(isFar ? longestFirst : []),
    { kind: 'split', rules },
    // This also takes the long edges whose splits were refused.
    { kind: 'swap', rules },
    { kind: 'smooth', rules },
  ];
}

/** Whether a count of operations is more than about a fifth of the vertices. */
export function isMany(operations: number, cells: number, dimension: number): boolean {
  return operations * dimension ** 3 > cells;
}

/** Returns how many operations changed the mesh. Periodic boundaries and walls are the caller's. */
export async function runSteps(stages: HostStages, mesh: WorkMesh, steps: Step[]): Promise<number> {
  let changes = 0;
  for (const { kind, rules } of steps) {
    if (kind === 'periodic' || kind === 'walls') continue;
    if (kind === 'wake') mesh.vertices.pending.fill(ALL_WORK);
    else if (kind !== 'coarsen') changes += await stages[kind](rules);
    for (let isCoarsening = kind === 'coarsen'; isCoarsening;) {
      const collapsed = await stages.collapse(rules);
      isCoarsening = isMany(collapsed, mesh.topology.cellCount, mesh.dimension);
      changes += collapsed;
    }
  }
  return changes;
}
