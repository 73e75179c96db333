import { listed, quoted } from '../../core/words.js';
import { growBox } from '../../math/bounds.js';
import { distance } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { FoamCondition } from '../../mesh/foam-settings.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { Field } from '../../mesh/mesh.js';
import type { FoamWriter } from './foam-writer.js';
import type { WrittenMesh } from './from-mesh.js';
import { isConstraint, sitesOf, type Patch } from './poly-mesh.js';

/** Writes the `boundaryField` of each field on one mesh. */
export class ConditionsWriter {
  /** The fields of a case share their old sites, and so the search among them. */
  private readonly nearest = new Map<Float64Array, Map<Patch, Uint32Array>>();

  constructor(
    private readonly mesh: WrittenMesh,
    private readonly notes: string[],
  ) {}

  /** A patch keeps the condition that it was read with, unless its constraint has changed. */
  write(out: FoamWriter, name: string, { at, foam }: Field): void {
    const conditions = new Map(Object.entries(foam?.conditions ?? {}));
    const constraintOf = (type: string): string | undefined =>
      isConstraint(type) ? type : undefined;
    const fallback = at === 'cells' ? 'zeroGradient' : 'calculated';
    const unknown: string[] = [];
    out.line('boundaryField\n{');
    for (const patch of this.mesh.patches) {
      const condition = conditions.get(patch.ownName);
      const constraint = constraintOf(patch.type);
      out.line(`    ${patch.name}\n    {`);
      if (condition && constraintOf(condition.patchType) === constraint) {
        this.writeCondition(out, condition, patch, at);
      } else {
        out.line(`        type            ${constraint ?? fallback};`);
        if (!constraint) unknown.push(quoted(patch.name));
      }
      out.line('    }');
    }
    out.line('}');
    if (foam && unknown.length)
      this.notes.push(
        `${quoted(name)}: given ${fallback} on ${listed(unknown)}, where it had no condition`,
      );
  }

  private writeCondition(
    out: FoamWriter,
    { parts, sites }: FoamCondition,
    patch: Patch,
    at: Field['at'],
  ): void {
    for (const part of parts) {
      if (typeof part === 'string') {
        out.text(part);
        continue;
      }
      const { type, width, values, isNonuniform } = part;
      const rows = isNonuniform
        ? gatherRows(values, width, this.nearestSites(sites!, patch, at))
        : values;
      out.line(`List<${type}>`);
      if (type === 'label') out.labels(rows);
      else out.rows(rows, width);
    }
  }

  /** For each face or point of a patch, the nearest of the old ones. */
  private nearestSites(old: Float64Array, patch: Patch, at: Field['at']): Uint32Array {
    const ofPatch = this.nearest.get(old) ?? new Map<Patch, Uint32Array>();
    const rows = ofPatch.get(patch) ?? nearestOf(old, sitesOf(this.mesh, patch, at === 'nodes'));
    this.nearest.set(old, ofPatch.set(patch, rows));
    return rows;
  }
}

function nearestOf(sites: Float64Array, points: Float64Array): Uint32Array {
  const items = new Uint32Array(sites.length / 3).map((_, site) => site);
  const tree = new BoxTree(items, (site, box, at) => growBox(box, at, sites, 3 * site));
  return new Uint32Array(points.length / 3).map((_, k) => {
    let [best, least] = [0, Infinity];
    tree.nearest(points.subarray(3 * k, 3 * k + 3), (site) => {
      const gap = distance(sites, 3 * site, points, 3 * k);
      if (gap < least) [best, least] = [site, gap];
      return least;
    });
    return best;
  });
}
