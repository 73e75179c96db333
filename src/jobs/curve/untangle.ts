import { cellsWhere, drawBack, untangle, type NodeCluster } from '../../engine/deform/untangle.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { IntSet } from '../../math/int-list.js';
import type { CurvedMesh } from './curved-mesh.js';
import { JacobianOptimiser } from './jacobian-optimiser.js';

/** A cell with a scaled Jacobian under this is optimised. */
const POOR = 0.2;
/** Under this it is worth moving nodes along the geometry, or changing the mesh. */
export const BARELY_VALID = 0.02;

interface UntanglingAttempt {
  below: number;
  /** Rings of cells around the poor ones whose nodes move too. */
  rings: number;
  /** What may move: the nodes between vertices, vertices too, and those on curved geometry too. */
  moves: 'sides' | 'vertices' | 'walls';
  steps: number;
}

/** Each moves more than the last, for fewer cells. */
const ATTEMPTS: UntanglingAttempt[] = [
  { below: POOR, rings: 0, moves: 'sides', steps: 25 },
  { below: POOR / 2, rings: 0, moves: 'vertices', steps: 50 },
  { below: BARELY_VALID, rings: 1, moves: 'vertices', steps: 100 },
  { below: BARELY_VALID, rings: 1, moves: 'walls', steps: 100 },
  { below: BARELY_VALID, rings: 2, moves: 'walls', steps: 200 },
];
/** A cell that an attempt leaves poor counts this many times as much in the next. */
const WEIGHT_GROWTH = 4;

/** Optimises around the poor cells, and keeps `scaled`, their scaled Jacobians, up to date. */
export async function untangleCurved(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  scaled: Float64Array,
  pause: () => Promise<void>,
): Promise<void> {
  const optimiser = new JacobianOptimiser(mesh, projector);
  const badnessOf = (value: number): number =>
    Math.max(0, POOR - value) ** 2 + +(value < BARELY_VALID) + +(value <= 0);
  const untangling = { points: mesh.points, qualities: scaled, badnessOf, keepsTies: true };
  for (const attempt of ATTEMPTS) {
    const poor = cellsWhere(scaled, (value) => value < attempt.below);
    for (const cluster of clustersAround(mesh, projector, poor, attempt)) {
      await untangle(untangling, cluster, () => {
        optimiser.optimise(cluster, attempt.steps);
        return cluster.cells.map((cell) => mesh.certify(cell, POOR));
      });
      await pause();
    }
    for (const cell of poor) optimiser.weights[cell] *= WEIGHT_GROWTH;
  }
}

/** The nodes that may move, in groups that share no cell. */
function clustersAround(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  poor: number[],
  { rings, moves }: UntanglingAttempt,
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
  const clusters = new Map<number, NodeCluster>();
  movers.forEach((nodes, i) => {
    if (nodes.length === 0) return;
    const group = groups.find(nodes[0]);
    const cluster = clusters.get(group) ?? { nodes: [], cells: [] };
    clusters.set(group, cluster);
    cluster.cells.push(reached.items[i]);
    for (const node of nodes) {
      if (mayMove[node]) cluster.nodes.push(node);
      mayMove[node] = 0;
    }
  });
  return [...clusters.values()];
}

/** Other programs bound a Jacobian less closely, so a cell needs this much to pass everywhere. */
const SAFE = 1e-3;
/** Each step leaves a node a quarter less of its first shift. */
const SHARES = [3 / 4, 2 / 3, 1 / 2, 0];

/** The last resort for invalid cells. Returns 1 for each node that was drawn back. */
export function straighten(mesh: CurvedMesh, scaled: Float64Array): Uint8Array {
  const { cells, points, straight, work, periodic } = mesh;
  const touched = new IntSet();
  let nodes: number[] = [];
  const steps = drawBack({ points, straight, from: points }, SHARES, periodic, (drawn) => {
    touched.clear();
    for (const node of nodes.flatMap((own) => periodic.familyOf(own)))
      if (node < work.vertices.count) mesh.eachCellAt(node, (cell) => touched.add(cell));
    const invalid = drawn
      ? [...touched.view()].filter((cell) => (scaled[cell] = mesh.certify(cell)) < SAFE)
      : cellsWhere(scaled, (value) => value < SAFE);
    return (nodes = invalid.flatMap((cell) => [...mesh.nodesOf(cells, cell)]));
  });
  return steps.map((count) => +(count > 0));
}
