// Two meshes of one curved wall have different chords, and their thin layers follow those. So a
// point near the new wall is shifted by that wall's offset from the old one before it is located.
import { FacetLocator, type FacetList } from '../../kernel/project/input-boundary.js';
import { largestOf } from '../../math/numbers.js';
import { addScaled, copy, distance, dot, normalise } from '../../math/vector.js';
import { BoundaryFacets, facetNormal } from '../../mesh/boundary-facets.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { REACH_IN_SAGS, shareOfShift } from '../deform/wall-map.js';
import type { WallTransfer } from './node-values.js';

/** Facets of one wall face within 60° of each other, which those on the two sides of a ridge do not. */
const ALIKE = 0.5;
/** Of the larger facet's width. Walls that are further apart are different walls. */
const MOST_SAG = 0.25;
/** Of a facet's width, and of its coordinates: a smaller offset is rounding. */
const [LEAST_SAG, ROUNDING] = [1e-9, 1e-14];

interface Boundary {
  locator: FacetLocator;
  normals: Float64Array;
  widths: Float64Array;
}

function boundaryOf(cells: Cells): Boundary {
  const facets = new BoundaryFacets(cells).facets.filter(({ before }) => before < 0);
  const list: FacetList = {
    nodes: Uint32Array.from(facets.flatMap(({ nodes: [a, b, c = b] }) => [a, b, c])),
    corners: new Float64Array(9 * facets.length),
  };
  list.nodes.forEach((node, at) => copy(cells.points, 3 * node, list.corners, 3 * at));
  const normals = new Float64Array(3 * facets.length);
  const widths = Float64Array.from(facets, ({ nodes }, facet) => {
    normals.set(facetNormal(cells.points, nodes), 3 * facet);
    normalise(normals, 3 * facet);
    const cornerAt = (k: number): number => 9 * facet + 3 * (k % 3);
    return largestOf(nodes, (_, k) =>
      distance(list.corners, cornerAt(k), list.corners, cornerAt(k + 1)),
    );
  });
  return { locator: new FacetLocator(list), normals, widths };
}

/** For planar or solid meshes. */
export function boundaryMapBetween(oldCells: Cells, newCells: Cells): WallTransfer {
  const [old, fresh] = [oldCells, newCells].map(boundaryOf);
  const { nodes, corners } = fresh.locator.boundary;
  /** The old facet under a point of a new one, or -1. It leaves the closest point in the locator. */
  const under = (point: Float64Array, facet: number): number => {
    const found = old.locator.nearest(
      point,
      (other) => dot(old.normals, 3 * other, fresh.normals, 3 * facet) > ALIKE,
    );
    const allowed = MOST_SAG * Math.max(old.widths[found], fresh.widths[facet]);
    return old.locator.distance < allowed ? found : -1;
  };

  const sags = fresh.widths.map((width, facet) => {
    const samples = [0, 3, 6].map((k) => corners.slice(9 * facet + k, 9 * facet + k + 3));
    const middle = new Float64Array(3);
    for (const corner of samples) addScaled(middle, 0, 1 / 3, corner, 0);
    // Across the facet alone, so that a flat side which overhangs the old one has none.
    const sag = largestOf([...samples, middle], (point) => {
      if (under(point, facet) < 0) return 0;
      const offset = old.locator.closest.map((x, k) => x - point[k]);
      return Math.abs(dot(offset, 0, fresh.normals, 3 * facet));
    });
    const rounding = LEAST_SAG * width + ROUNDING * Math.sqrt(dot(middle, 0, middle, 0));
    return sag > rounding ? sag : 0;
  });
  // Where a curved wall meets a flat side, a node takes the wall's values.
  const facetOfNode = new Map<number, number>();
  nodes.forEach((node, at) => {
    const facet = Math.floor(at / 3);
    if (!(sags[facetOfNode.get(node)!] >= sags[facet])) facetOfNode.set(node, facet);
  });
  const longestReach = REACH_IN_SAGS * largestOf(sags, Number);

  const { locator } = fresh;
  /** Under 1 if the facet's shift reaches the point. It leaves the closest point in the locator. */
  function shareOfReach(point: Float64Array, facet: number): number {
    locator.measure(facet, point);
    let sag = 0;
    for (let k = 0; k < 3; k++)
      sag += locator.weights[k] * sags[facetOfNode.get(nodes[3 * facet + k])!];
    return locator.distance / (REACH_IN_SAGS * sag);
  }

  /** Adds the shift of the nearest wanted facet that reaches a point, and returns that facet or -1. */
  function shift(point: Float64Array, isWanted: (facet: number) => boolean): number {
    const reaches = (one: number): boolean =>
      sags[one] > 0 && isWanted(one) && locator.measure(one, point) < REACH_IN_SAGS * sags[one];
    const facet = locator.nearest(point, reaches, longestReach);
    if (facet < 0) return facet;
    const share = shareOfShift(Math.min(1, shareOfReach(point, facet)));
    if (under(locator.closest, facet) < 0) return facet;
    addScaled(
      point,
      0,
      share,
      old.locator.closest.map((x, k) => x - locator.closest[k]),
      0,
    );
    return facet;
  }

  function toInput(point: Float64Array, out: Float64Array): Float64Array {
    copy(point, 0, out, 0);
    const first = shift(out, () => true);
    if (first < 0) return point;
    // In a corner a point follows both walls.
    shift(
      out,
      (other) => Math.abs(dot(fresh.normals, 3 * first, fresh.normals, 3 * other)) < ALIKE,
    );
    return out;
  }
  return {
    map: { toInput, locator: old.locator },
    onBoundary: (node, point) =>
      facetOfNode.has(node) ? under(point, facetOfNode.get(node)!) : -1,
  };
}
