import type { Resolved } from '../origin.js';

/** A source that is to give a count of cells, and is made anew whenever that is aimed at. */
export function aimable(
  first: Resolved,
  cells: number,
  remake: (cells: number) => Promise<Resolved>,
): Resolved {
  let current = first;
  const source: Resolved = {
    origin: current.origin,
    varies: true,
    nodal: () => current.nodal?.(),
    atNode: (node, out) => current.atNode(node, out),
    atPoint: (point, near, out) => current.atPoint(point, near, out),
    share: {
      cells,
      async aimAt(own) {
        current = await remake(own);
        source.origin = current.origin;
      },
    },
  };
  return source;
}
