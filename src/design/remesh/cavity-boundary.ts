import { CavitasError } from '../../core/error.js';
import type { Contact } from '../../jobs/generate/imprint/contacts.js';
import type { Model } from '../../jobs/generate/model.js';
import { FacetClassification } from '../classification/facet-classification.js';
import { vectorAt } from '../compare/moments.js';
import type { CavityModels } from './cavity-models.js';
import type { CavityBoundary } from './enclose.js';
import type { WallBorder } from './walls.js';

/** A node stands for a vertex of the model only within this share of its shortest edge. */
const MOST_REACH = 0.1;

/** `nodes` gives the mesh's node for each vertex of the model's walls. */
export function cavityBoundaryOf(
  models: CavityModels,
  borders: WallBorder[],
  model: Model,
  nodes: Uint32Array,
): CavityBoundary {
  const { classification: old, after } = models;
  const { boundary } = old;
  const { points } = models.cavity.cells;
  const [body, walls] = model.parts;
  const isPlanar = boundary.size === 2;
  // A planar model keeps only its segments.
  const skipped = isPlanar ? after.patches.triangleCount : 0;
  const inModel = (patch: number): number => body.patchIds[patch - skipped];
  const ofModel = new Map(Array.from(body.patchIds, (patch, own) => [patch, own + skipped]));
  const vertexOfNode = new Map(Array.from(nodes, (node, i) => [node, walls.firstVertex + i]));

  const kept = [...new Set(borders.flatMap((border) => border.kept))];
  const fresh = new FacetClassification(after, points, boundary, kept);
  if (kept.some((facet) => fresh.featureOf(facet) < 0))
    throw new CavitasError('invalid-geometry', 'the kept elements do not lie on the new model.');
  const patchOf = (facet: number): number => fresh.patchOfFacet.get(facet)!;

  const contacts = new Map<number, Contact>();
  for (const border of borders) {
    for (const node of border.nodes) {
      const isOnEdge = old.segmentUnder(node) >= 0 && after.edges.length > 0;
      const point = points.slice(3 * node, 3 * node + 3);
      const patch = isOnEdge
        ? fresh.onEdges.patchIds[node]
        : after.projector.walk(point, patchOf(border.kept[0]));
      const gap = (isOnEdge ? fresh.onEdges : fresh.closest).distances[node];
      const wanted = 2 * gap + fresh.nearness.uncertainty(patch);
      const reach = Math.min(wanted, MOST_REACH * old.nearness.shortest[node]);
      contacts.set(vertexOfNode.get(node)!, { patch: inModel(patch), reach });
    }
  }

  const patchUnder = ({ nodes: ends, kept: [facet] }: WallBorder): number =>
    old.isAlongEdge(ends) ? fresh.onEdges.patchIds[ends[0]] : patchOf(facet);
  return {
    contacts,
    borders: borders.map((border) => ({
      vertices: border.nodes.map((node) => vertexOfNode.get(node)!),
      patch: inModel(patchUnder(border)),
      kept: border.kept.map((facet) => {
        const apex = boundary.facets[facet].nodes.find((node) => !border.nodes.includes(node))!;
        return { patch: inModel(patchOf(facet)), apex: vectorAt(points, 3 * apex) };
      }),
    })),
    isWanted: (patch) => models.isWanted(ofModel.get(patch)!),
    isMeshed: (patch) => models.isMeshed(ofModel.get(patch)!),
  };
}
