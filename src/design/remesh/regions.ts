// Which of a model's bodies, or the space around them, a mesh fills, and under what tags.
import type { Sided } from '../../jobs/generate/model.js';
import { flattened } from '../../jobs/generate/parts.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { dot3, norm, subtract } from '../../math/vector.js';
import { newTag } from '../../mesh/mend/mend.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import type { FacetClassification } from '../classification/facet-classification.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import type { Matching } from '../compare/matching.js';
import { directionAt, vectorAt } from '../compare/moments.js';

/** The space around the bodies. In the plane each face is a body. */
const OUTSIDE = 0;

/** The bodies behind and before a patch that bounds cells. */
export function sidesOf(
  { network, patches }: BrepTopology,
  isPlanar: boolean,
): (patch: number) => number[] {
  const entities: Sided[] = isPlanar
    ? [...network.faces, ...flattened({ role: 'body', network }, 0).network.curves]
    : network.faces;
  return (patch) => {
    const { body = OUTSIDE, beyond = OUTSIDE } = entities[patches.entityOfPatch[patch]];
    return [body, beyond];
  };
}

export class Regions {
  /** The tags of the cells, which the mesher knows by their places here, from 1. */
  readonly tags: number[] = [];
  readonly names: { tag: number; name: string }[] = [];
  readonly sidesOf: (patch: number) => number[];
  private readonly tagOfBody = new Map<number, number>();

  constructor(
    private readonly cells: Cells,
    classification: FacetClassification,
    private readonly after: BrepTopology,
    faces: Matching,
  ) {
    const isPlanar = cells.space === 'plane';
    this.sidesOf = sidesOf(after, isPlanar);
    if (cells.space === 'surface') return;
    const old = tagsOfBodies(cells, classification);
    const bodiesAt = ({ network }: BrepTopology, face: number): number[] => {
      const { tag, body, beyond = OUTSIDE } = network.faces[face];
      return isPlanar ? [tag] : [body, beyond];
    };
    if (old.has(OUTSIDE)) this.tagOfBody.set(OUTSIDE, old.get(OUTSIDE)!);
    const known = new Set([OUTSIDE]);
    for (const match of faces.matches) {
      const before = bodiesAt(classification.brep, match.old);
      bodiesAt(after, match.fresh).forEach((body, side) => {
        if (known.has(body) || before[side] === OUTSIDE) return;
        known.add(body);
        if (old.has(before[side])) this.tagOfBody.set(body, old.get(before[side])!);
      });
    }
    // A new body is filled if the old ones were.
    if (old.size === +old.has(OUTSIDE)) return;
    for (const body of new Set(after.faces.flatMap((_, face) => bodiesAt(after, face))))
      if (!known.has(body)) this.addBody(body);
  }

  /** 0 where there are no cells. */
  ofBody(body: number): number {
    const tag = this.tagOfBody.get(body);
    return tag === undefined ? 0 : this.tags.indexOf(tag) + 1 || this.tags.push(tag);
  }

  /** Whether some cells that no face of the new model crosses are still in their region. */
  holds(island: number[]): boolean {
    const { cells, after } = this;
    const finder = after.finderOn('faces');
    for (const cell of island) {
      const at = 3 * cells.cornersOf(cell)[0];
      const patch = finder.find(cells.points, at);
      const isHeld = (body: number): boolean =>
        this.tagOfBody.get(body) === cells.facets.tagOf(cell);
      if (cells.space === 'plane') {
        const isOn = finder.distance <= after.faces[after.featureOfPatch[patch]].uncertainty;
        const { tag } = entityAt(after.patches, after.patches.entityOfPatch[patch]);
        return isHeld(isOn ? tag : OUTSIDE);
      }
      const gap = subtract(vectorAt(cells.points, at), vectorAt(finder.projector.foot));
      const cosine = dot3(gap, directionAt(finder.projector, patch)) / norm(gap);
      // Where the nearest point is on an edge, neither face's normal need tell the side.
      if (Math.abs(cosine) > 0.99) return isHeld(this.sidesOf(patch)[+(cosine > 0)]);
    }
    return false;
  }

  private addBody(body: number): void {
    const taken = [...this.tagOfBody.values()];
    const isFree =
      !taken.includes(body) &&
      this.cells.facets.runs.every((run) => !run.block.tags.includes(body));
    const tag = isFree ? body : Math.max(newTag(this.cells.mesh), ...taken.map((one) => one + 1));
    const name = this.after.network.bodyNames?.[body - 1];
    this.tagOfBody.set(body, tag);
    if (name && this.cells.space === 'solid') this.names.push({ tag, name });
  }
}

/** By a vote of the facets, weighted by their sizes: a thin one's normal can point anywhere. */
function tagsOfBodies(cells: Cells, classification: FacetClassification): Map<number, number> {
  const sides = sidesOf(classification.brep, cells.space === 'plane');
  const votes = new Map<number, Map<number | undefined, number>>();
  for (const [facet, patch] of classification.patchOfFacet) {
    if (patch < 0 || sides(patch)[0] === sides(patch)[1]) continue;
    const { behind, before } = classification.boundary.facets[facet];
    const agreement = classification.agreementOf(facet);
    (agreement > 0 ? [behind, before] : [before, behind]).forEach((cell, side) => {
      const [body, tag] = [sides(patch)[side], cell < 0 ? undefined : cells.facets.tagOf(cell)];
      const own = votes.get(body) ?? new Map();
      votes.set(body, own.set(tag, (own.get(tag) ?? 0) + Math.abs(agreement)));
    });
  }
  const tags = new Map<number, number>();
  for (const [body, own] of votes) {
    const [[tag]] = [...own].sort((one, other) => other[1] - one[1]);
    if (tag !== undefined) tags.set(body, tag);
  }
  return tags;
}
