// Finds a model's marked entities in its surrogate.
import { listed } from '../../core/words.js';
import { withCatalogue } from '../../kernel/occt/catalogue.js';
import { byPart, type Marks, type PartName } from '../../kernel/occt/marks.js';
import { contentsOf, type CadModel } from '../../kernel/occt/model.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { entityAt, type Patches } from '../../kernel/surrogate/patches.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { distance, ZERO, type Vector } from '../../math/vector.js';

export interface Located {
  /** By the tags of the network's entities, and by the numbers of its bodies. */
  bodies: Map<number, Marks>;
  faces: Map<number, Marks>;
  edges: Map<number, Marks>;
  /** By the network's own vertices. */
  vertices: Map<number, Marks>;
}

/** Of the model's size: a surrogate is far nearer to its CAD than this. */
const NEAR = 1e-4;

/** An edge goes by its middle, since the surrogate may have one curve for several. */
export async function locate(model: CadModel, patches: Patches, notes: string[]): Promise<Located> {
  const { network, triangleCount, patchCount } = patches;
  const { marks } = contentsOf(model);
  const marked = await withCatalogue(model, (catalogue) =>
    byPart((part) =>
      catalogue.all(part).flatMap((index) => {
        const own = marks?.[part][index];
        if (!own) return [];
        let place = ZERO;
        if (part === 'edges') place = catalogue.middleOfEdge(index);
        if (part === 'vertices') place = catalogue.massOf(part, index).centre;
        return { number: index + 1, marks: own, place };
      }),
    ),
  );
  const reach = NEAR * boxDiagonal(boxAround(network.points));
  const segments = new Uint32Array(patchCount - triangleCount).map((_, i) => triangleCount + i);
  const finder = segments.length > 0 ? new NearestFinder(patches, segments) : null;
  const keyOf: Record<PartName, (number: number, place: Vector) => number | undefined> = {
    bodies: (number) => number,
    faces: (number) => network.faces.find(({ tag }) => tag === number)?.tag,
    edges(number, place) {
      if (network.curves.some(({ tag }) => tag === number)) return number;
      if (!finder) return undefined;
      const entity = patches.entityOfPatch[finder.find(Float64Array.from(place), 0)];
      return finder.distance <= reach ? entityAt(patches, entity).tag : undefined;
    },
    vertices(_, place) {
      const nearest = nearestPoint(network.points, Float64Array.from(place), reach);
      return nearest < 0 ? undefined : nearest;
    },
  };
  return byPart((part) => {
    const found = new Map<number, Marks>();
    const missing: string[] = [];
    for (const { number, marks, place } of marked[part]) {
      const key = keyOf[part](number, place);
      if (key === undefined) missing.push(String(number));
      else found.set(key, marks);
    }
    if (missing.length > 0)
      notes.push(
        `the attributes of ${part} ${listed(missing)} do not apply, as those were joined to others`,
      );
    return found;
  });
}

/** The point that is nearest to a place and within `reach` of it; or -1. */
export function nearestPoint(points: Float64Array, place: Float64Array, reach: number): number {
  let [nearest, least] = [-1, reach];
  for (let point = 0; 3 * point < points.length; point++) {
    const gap = distance(points, 3 * point, place, 0);
    if (gap < least) [nearest, least] = [point, gap];
  }
  return nearest;
}
