import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { IntSet } from '../../math/int-list.js';
import { copy } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { CurvedMesh } from './curved-mesh.js';
import { JacobianOptimiser, type NodeCluster } from './patch-optimiser.js';

/** A cell with a scaled Jacobian under this is optimised. */
export const POOR = 0.2;
/** Under this it is worth moving nodes along the geometry, or changing the mesh. */
export const BARELY_VALID = 0.02;

interface Attempt {
  below: number;
  /** Rings of cells around the poor ones whose nodes move too. */
  rings: number;
  /** What may move: the nodes between vertices, vertices too, and those on curved geometry too. */
  moves: 'sides' | 'vertices' | 'walls';
  steps: number;
}

/** Each moves more than the last, for fewer cells. */
const ATTEMPTS: Attempt[] = [
  { below: POOR, rings: 0, moves: 'sides', steps: 25 },
  { below: POOR / 2, rings: 0, moves: 'vertices', steps: 50 },
  { below: BARELY_VALID, rings: 1, moves: 'vertices', steps: 100 },
  { below: BARELY_VALID, rings: 1, moves: 'walls', steps: 100 },
  { below: BARELY_VALID, rings: 2, moves: 'walls', steps: 200 },
];
/** A cell that an attempt leaves poor counts this many times as much in the next. */
const INSISTENCE = 4;

/** Optimises around the poor cells, and keeps `scaled`, their scaled Jacobians, up to date. */
export async function untangle(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  scaled: Float64Array,
  pause: () => Promise<void>,
): Promise<void> {
  const optimiser = new JacobianOptimiser(mesh, projector);
  const badness = (value: number): number =>
    Math.max(0, POOR - value) ** 2 + +(value < BARELY_VALID) + +(value <= 0);
  for (const attempt of ATTEMPTS) {
    const poor = cellsBelow(scaled, attempt.below);
    for (const patch of patchesAround(mesh, projector, poor, attempt)) {
      const before = gatherRows(mesh.points, 3, Uint32Array.from(patch.nodes));
      optimiser.optimise(patch, attempt.steps);
      const after = patch.cells.map((cell) => mesh.certify(cell, POOR));
      const loss = patch.cells.reduce(
        (sum, cell, i) => sum + badness(after[i]) - badness(scaled[cell]),
        0,
      );
      if (loss <= 0) patch.cells.forEach((cell, i) => (scaled[cell] = after[i]));
      else patch.nodes.forEach((node, i) => copy(before, 3 * i, mesh.points, 3 * node));
      await pause();
    }
    for (const cell of poor) optimiser.weights[cell] *= INSISTENCE;
  }
}

export function cellsBelow(scaled: Float64Array, bound: number): number[] {
  const cells: number[] = [];
  scaled.forEach((value, cell) => value < bound && cells.push(cell));
  return cells;
}

/** The nodes that may move, in groups that share no cell. */
function patchesAround(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  poor: number[],
  { rings, moves }: Attempt,
): NodeCluster[] {
  const { cells, isHeld, patchIds, work } = mesh;
  const reached = new IntSet();
  for (const cell of poor) reached.add(cell);
  const reach = (cell: number): boolean => reached.add(cell);
  const mayMove = new Uint8Array(mesh.count);
  for (let ring = 0, at = 0; ring <= rings; ring++) {
    for (const end = reached.length; at < end; at++) {
      for (const node of mesh.nodesOf(cells, reached.items[at])) {
        const isVertex = node < work.vertices.count;
        if (isVertex) mesh.eachCellAt(node, reach);
        const isKept =
          (isVertex && moves === 'sides') || (projector.bends(patchIds[node]) && moves !== 'walls');
        mayMove[node] = +!(isHeld[node] || isKept);
      }
    }
  }
  const groups = new DisjointSets(mesh.count);
  const movers = Array.from(reached.view(), (cell) =>
    mesh.nodesOf(cells, cell).filter((node) => mayMove[node]),
  );
  for (const nodes of movers) for (const node of nodes) groups.join(nodes[0], node);
  const patches = new Map<number, NodeCluster>();
  movers.forEach((nodes, i) => {
    if (nodes.length === 0) return;
    const group = groups.find(nodes[0]);
    const patch = patches.get(group) ?? { nodes: [], cells: [] };
    patches.set(group, patch);
    patch.cells.push(reached.items[i]);
    for (const node of nodes) {
      if (mayMove[node]) patch.nodes.push(node);
      mayMove[node] = 0;
    }
  });
  return [...patches.values()];
}
