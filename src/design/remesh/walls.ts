// The facets that part a cavity from what is kept, as a part of a model to mesh.
import { withPyramids } from '../../jobs/generate/kept.js';
import type { Part } from '../../jobs/generate/model.js';
import { emptyNetwork } from '../../kernel/surrogate/network.js';
import { straightNetwork } from '../../kernel/surrogate/straight-network.js';
import { gatherRows } from '../../mesh/blocks.js';
import { FROZEN, KEPT_BEHIND } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import { edgesOf } from '../../mesh/shapes.js';
import type { RemeshCavity } from './cavity.js';

/** A facet that faces into the cavity, and the tag of the cell that was before it. */
interface CavityWall {
  nodes: number[];
  tag: number;
}

/** An edge of the boundary, or in the plane a node, between a facet that is kept and one that goes. */
export interface WallBorder {
  nodes: number[];
  /** The kept facets on it. */
  kept: number[];
}

export interface CavityWalls {
  walls: CavityWall[];
  borders: WallBorder[];
  /** The mesh's points, and then the apexes of the pyramids. */
  points: Float64Array;
  /** Tetrahedra cannot meet a quadrilateral, so each such wall has one. */
  pyramids: CavityWall[];
}

/** `isOnModel` tells the facets of the boundary that are meshed anew. The others stay, as walls. */
export function cavityWallsOf(
  cavity: RemeshCavity,
  isOnModel: (facet: number) => boolean,
): CavityWalls {
  const { cells, boundary, isRemoved } = cavity;
  const sides: CavityWall[] = [];
  for (const cell of cells.space === 'surface' ? [] : cavity.removed) {
    for (const slot of cells.slotsOf(cell)) {
      const other = cells.beyond(slot);
      if (other >= 0 && isRemoved[other]) continue;
      const nodes = cells.facets.cornersOfSlot(slot);
      const isWall =
        other >= 0 ||
        !boundary.at(Math.min(...nodes)).some((facet) => {
          const { behind, nodes: own } = boundary.facets[facet];
          return behind === cell && own.every((node) => nodes.includes(node)) && isOnModel(facet);
        });
      if (isWall) sides.push({ nodes: nodes.reverse(), tag: cells.facets.tagOf(cell) });
    }
  }

  const borders = new Map<string, WallBorder>();
  for (const facet of cavity.nearFacets()) {
    if (!cavity.loses(facet) || !isOnModel(facet)) continue;
    const { nodes } = boundary.facets[facet];
    for (const ridge of nodes.length > 2 ? edgesOf(nodes) : nodes.map((node) => [node])) {
      const kept = boundary.holdersOf(ridge).filter((one) => !cavity.loses(one) || !isOnModel(one));
      if (kept.length > 0) borders.set(ridge.toSorted().join(), { nodes: ridge, kept });
    }
  }

  const bases = sides.filter(({ nodes }) => nodes.length === 4);
  const bare: Mesh = { dimension: 3, coordinates: cells.points, elements: [] };
  const quadrilaterals = bases.map(({ nodes }) => nodes);
  const pyramids = bases.map(({ nodes, tag }, i) => ({
    nodes: [...nodes, cells.nodeCount + i],
    tag,
  }));
  const roofs = pyramids.flatMap(({ nodes, tag }) =>
    [0, 1, 2, 3].map((k) => ({ nodes: [nodes[k], nodes[(k + 1) % 4], nodes[4]], tag })),
  );
  return {
    walls: [...sides.filter(({ nodes }) => nodes.length < 4), ...roofs],
    borders: [...borders.values()],
    points: bases.length > 0 ? withPyramids(bare, quadrilaterals, []).coordinates : cells.points,
    pyramids,
  };
}

/** The walls and the borders as frozen, straight patches. `nodes` gives the node of each vertex. */
export function partOfWalls(
  { walls, borders, points }: CavityWalls,
  regionOfTag: (tag: number) => number,
): { part: Part; nodes: Uint32Array } {
  const all = [...walls, ...borders];
  const nodes = Uint32Array.from(new Set(all.flatMap((simplex) => simplex.nodes)));
  const vertexOfNode = new Map(Array.from(nodes, (node, vertex) => [node, vertex]));
  const tags = [...new Set(walls.map(({ tag }) => tag))];
  const regions = [...tags.map(regionOfTag), 0];
  const entities = regions.map((beyond) => ({ tag: 0, tolerance: 0, body: 0, beyond }));
  const [segments, patches] = [2, 3].map((size) => {
    const own = all.filter((simplex) => simplex.nodes.length === size);
    const corners = Uint32Array.from(own.flatMap((simplex) => simplex.nodes));
    return {
      loose: straightNetwork(gatherRows(points, 3, corners), size),
      vertices: corners.map((node) => vertexOfNode.get(node)!),
      owners: Uint32Array.from(own, (one) => ('tag' in one ? tags.indexOf(one.tag) : tags.length)),
      bits: own.map((one) => FROZEN | ('tag' in one ? KEPT_BEHIND : 0)),
    };
  });
  const network = {
    ...emptyNetwork(),
    points: gatherRows(points, 3, nodes),
    patchVertices: patches.vertices,
    patchControls: patches.loose.patchControls,
    faceOfPatch: patches.owners,
    segmentVertices: segments.vertices,
    segmentControls: segments.loose.segmentControls,
    curveOfSegment: segments.owners,
    faces: patches.owners.length > 0 ? entities : [],
    curves: entities,
  };
  const bits = Uint8Array.from([...patches.bits, ...segments.bits]);
  return { part: { role: 'keptBoundary', network, bits }, nodes };
}
