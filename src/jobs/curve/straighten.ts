import { IntSet } from '../../math/int-list.js';
import type { CurvedMesh } from './curved-mesh.js';
import type { PeriodicNodes } from './periodic-nodes.js';
import { cellsBelow } from './untangle.js';

/** Other programs bound a Jacobian less closely, so a cell needs this much to pass everywhere. */
const SAFE = 1e-3;
/** A node keeps these shares of its shift, one after another. */
const SHARES = [1, 0.75, 0.5, 0.25, 0];

/**
 * The last resort: draws the nodes of invalid cells back toward the straight mesh, which is valid,
 * until none is left. Returns 1 for each node that was drawn back.
 */
export function straighten(
  mesh: CurvedMesh,
  periodic: PeriodicNodes,
  scaled: Float64Array,
): Uint8Array {
  const { cells, points, straight, work } = mesh;
  const steps = new Uint8Array(mesh.count);
  const [drawn, touched] = [new IntSet(), new IntSet()];
  const touch = (cell: number): boolean => touched.add(cell);
  for (let invalid = cellsBelow(scaled, SAFE); invalid.length > 0;) {
    drawn.clear();
    touched.clear();
    for (const cell of invalid) {
      for (const node of [...mesh.nodesOf(cells, cell)].flatMap((own) => periodic.familyOf(own))) {
        if (node < work.vertices.count) mesh.eachCellAt(node, touch);
        if (SHARES[steps[node]] === 0 || !drawn.add(node)) continue;
        const share = SHARES[steps[node] + 1] / SHARES[steps[node]++];
        for (let at = 3 * node; at < 3 * node + 3; at++)
          points[at] = straight[at] + share * (points[at] - straight[at]);
      }
    }
    if (drawn.length === 0) break;
    invalid = [...touched.view()].filter((cell) => (scaled[cell] = mesh.certify(cell)) < SAFE);
  }
  return steps.map((count) => +(count > 0));
}
