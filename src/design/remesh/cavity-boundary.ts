import { CavitasError } from '../../core/error.js';
import type { Contact } from '../../jobs/generate/imprint/contacts.js';
import type { Model } from '../../jobs/generate/model.js';
import { Footing } from '../classification/facet-classification.js';
import { vectorAt } from '../compare/moments.js';
import type { Ground } from './cavity-models.js';
import type { Shore } from './enclose.js';
import type { Rim } from './walls.js';

/** A node stands for a vertex of the model only within this share of its shortest edge. */
const MOST_REACH = 0.1;

/** `nodes` gives the mesh's node for each vertex of the model's walls. */
export function shoreOf(ground: Ground, rims: Rim[], model: Model, nodes: Uint32Array): Shore {
  const { footing: old, after } = ground;
  const { hull } = old;
  const { points } = ground.cavity.cells;
  const [body, walls] = model.parts;
  const isPlanar = hull.size === 2;
  // A planar model keeps only its segments.
  const skipped = isPlanar ? after.atlas.patchCount : 0;
  const inModel = (chart: number): number => body.charts[chart - skipped];
  const ofModel = new Map(Array.from(body.charts, (chart, own) => [chart, own + skipped]));
  const vertexOfNode = new Map(Array.from(nodes, (node, i) => [node, walls.firstVertex + i]));

  const kept = [...new Set(rims.flatMap((rim) => rim.kept))];
  const fresh = new Footing(after, points, hull, kept);
  if (kept.some((facet) => fresh.featureOf(facet) < 0))
    throw new CavitasError('invalid-geometry', 'the kept elements do not lie on the new model.');
  const chartOf = (facet: number): number => fresh.chartOfFacet.get(facet)!;

  const contacts = new Map<number, Contact>();
  for (const rim of rims) {
    for (const node of rim.nodes) {
      const isOnEdge = old.segmentUnder(node) >= 0 && after.edges.length > 0;
      const point = points.slice(3 * node, 3 * node + 3);
      const chart = isOnEdge
        ? fresh.onEdges.charts[node]
        : after.projector.walk(point, chartOf(rim.kept[0]));
      const gap = (isOnEdge ? fresh.onEdges : fresh.feet).distances[node];
      const reach = Math.min(
        2 * gap + fresh.nearness.blur(chart),
        MOST_REACH * old.nearness.shortest[node],
      );
      contacts.set(vertexOfNode.get(node)!, { chart: inModel(chart), reach });
    }
  }

  const chartUnder = ({ nodes: ends, kept: [facet] }: Rim): number =>
    old.isAlongEdge(ends) ? fresh.onEdges.charts[ends[0]] : chartOf(facet);
  return {
    contacts,
    rims: rims.map((rim) => ({
      vertices: rim.nodes.map((node) => vertexOfNode.get(node)!),
      chart: inModel(chartUnder(rim)),
      kept: rim.kept.map((facet) => {
        const apex = hull.facets[facet].nodes.find((node) => !rim.nodes.includes(node))!;
        return { chart: inModel(chartOf(facet)), apex: vectorAt(points, 3 * apex) };
      }),
    })),
    isWanted: (chart) => ground.isWanted(ofModel.get(chart)!),
    isMeshed: (chart) => ground.isMeshed(ofModel.get(chart)!),
  };
}
