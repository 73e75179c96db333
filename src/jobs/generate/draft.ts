// Hands a surface, or its filling, to the engine.
import { holderOf, measureOf } from '../../cpu/corner-lists.js';
import { NONE, type Topology } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Problem } from '../../engine/problem.js';
import type { Classification } from '../../kernel/classify/classification.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { flagged } from '../../mesh/blocks.js';
import { REVERSED, SimplexList } from '../../mesh/features/skeleton.js';
import type { Layers } from '../../mesh/layers.js';
import { SIMPLEX_OF_DIMENSION, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import type { Simplices } from '../../mesh/simplices.js';
import type { Assembly } from './assemble.js';
import { givenMeasures } from './given-measures.js';
import type { Model } from './model.js';

export interface Draft {
  surface: WorkMesh;
  /** Without them, the surface's triangles are the cells. */
  cells?: Topology;
  layers?: Layers;
}

/** What lies on no cell is left out. The surface's pinned vertices become points. */
export function problemOfDraft(
  { surface, cells, layers }: Draft,
  model: Model,
  assembly: Pick<Assembly, 'dimension' | 'tagNames' | 'spareTag'>,
): Omit<Problem, 'context' | 'options'> {
  const { topology, vertices } = surface;
  const { ballSize, width } = cells ?? topology;
  const used = flagged(Uint8Array.from({ length: vertices.count }, (_, v) => +(ballSize[v] > 0)));
  const newOfOld = new Uint32Array(vertices.count);
  used.forEach((old, v) => (newOfOld[old] = v));
  const coordinatesIn = (axes: number): Float64Array =>
    new Float64Array(axes * used.length).map(
      (_, at) => vertices.records[STRIDE * used[Math.floor(at / axes)] + (at % axes)],
    );
  const select = (
    table: Topology,
    size: number,
    isKept: (simplex: number) => boolean,
  ): [Uint32Array, ElementBlock] => {
    const simplices = flagged(
      new Uint8Array(table.simplexSlots).map((_, s) => +(table.sizeOf(s) === size && isKept(s))),
    );
    const nodes = new Uint32Array(size * simplices.length).map(
      (_, at) =>
        newOfOld[table.nodes[table.width * simplices[Math.floor(at / size)] + (at % size)]],
    );
    const tags = Int32Array.from(simplices, (s) => table.tags[s]);
    return [simplices, { type: SIMPLEX_OF_DIMENSION[size - 1], order: 1, nodes, tags }];
  };

  const isOnCell = (s: number): boolean =>
    !cells || holderOf(cells, topology.cornersOf(s)) !== NONE;
  const [edges, triangles] = [2, 3].map((size) => {
    const [simplices, block] = select(topology, size, isOnCell);
    const list = new SimplexList(block, size, used.length, new Set());
    simplices.forEach((s, i) => {
      const isInward =
        cells && size === width - 1 && facesInward(surface, cells, topology.cornersOf(s));
      list.roles.items[i] = topology.roles[s] | (isInward ? REVERSED : 0);
    });
    return { block, list, patchIds: Int32Array.from(simplices, (s) => topology.patchIds[s]) };
  });
  const pinned = surface.pinned.filter((v) => ballSize[v] > 0).map((v) => newOfOld[v]);
  const tags = new Int32Array(pinned.length).fill(assembly.spareTag);
  const points: ElementBlock = { type: 'point', order: 1, nodes: pinned, tags };
  const blocks = [points, edges.block, triangles.block];
  if (cells) blocks[width - 1] = select(cells, width, () => true)[1];

  const space = cells ? model.space : 'surface';
  const simplices: Simplices = { space, dimension: width - 1, points: coordinatesIn(3), blocks };
  const { dimension, tagNames } = assembly;
  const mesh: Mesh = {
    dimension,
    coordinates: dimension === 3 ? simplices.points : coordinatesIn(2),
    elements: blocks,
    ...(tagNames.length > 0 && { tagNames }),
  };
  const isCorner = Uint8Array.from(used, (v) => +(vertices.freedom[v] === 0));
  const classification: Classification = {
    features: { triangles: triangles.list, edges: edges.list, isCorner },
    patches: model.patches,
    patchOfTriangle: triangles.patchIds,
    patchOfEdge: edges.patchIds,
    firstOwnPatch: model.firstOwnPatch,
    // Steiner points lie on chords.
    cornerOfVertex:
      model.space === 'solid' && cells ? new Int32Array(used.length).fill(NONE) : undefined,
  };
  const neighbours = facetNeighbours(blocks[width - 1].nodes, width, used.length);
  const background = { mesh: simplices, neighbours, oldNodeOfNew: null, oldNodeCount: used.length };
  return {
    input: mesh,
    mesh,
    layers: layers ?? null,
    background,
    classify: async () => classification,
    givenRegions(adapted) {
      const given = givenMeasures(adapted);
      const kept = layers ? regionMeasures(layers.mesh) : [];
      return [...given, ...kept.filter(({ tag }) => given.some((region) => region.tag === tag))];
    },
    isDraft: true,
  };
}

/** Whether a facet's one cell lies before it. */
function facesInward({ vertices }: WorkMesh, cells: Topology, facet: number[]): boolean {
  const cell = holderOf(cells, facet);
  if (holderOf(cells, facet, cell) !== NONE) return false;
  const apex = cells.cornersOf(cell).find((vertex) => !facet.includes(vertex))!;
  return measureOf(vertices.records, [apex, ...facet]) < 0;
}

/** The surface that is filled is coarse: passes over it at its final sizes would cost twice the time. */
export function coarseTolerance(tolerance: number | 'off'): number | 'off' {
  return tolerance === 'off' ? tolerance : Math.max(tolerance, 0.05);
}
