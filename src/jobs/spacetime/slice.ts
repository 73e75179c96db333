import { CavitasError } from '../../core/error.js';
import { checkOptions } from '../../core/options.js';
import { cornersOf } from '../../mesh/blocks.js';
import { componentsIn } from '../../mesh/field-dimensions.js';
import { inspect, mendMesh } from '../../mesh/mend/mend.js';
import { cellBlocks, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Field, Mesh } from '../../mesh/mesh.js';
import { faceOutward } from './face-outward.js';
import { SLICE_OPTIONS } from './options.js';
import { assertFilling, assertLinear, Pieces } from './simplex-mesh.js';

/**
 * A vertex this near to the cut, in durations of the briefest cell there, counts as on it, since
 * rounding could turn the cells that it would leave. The later ones serve if the first is too fine.
 */
const NEARNESSES = [1e-7, 1e-5, 1e-3];

/**
 * Cuts a space-time mesh at one value of its last coordinate: pentatopes give tetrahedra, and
 * tetrahedra triangles. The result is conforming, and has the tags and fields of that time.
 *
 * @example
 * const { mesh: now } = slice(spaceTime, 0.25);
 */
export function slice(input: Mesh, time: number): { mesh: Mesh; notes: string[] } {
  const { mesh, notes } = mendMesh(input);
  assertLinear(mesh, 'sliced');
  assertFilling(mesh, [3, 4], 'sliced');
  checkOptions(SLICE_OPTIONS, { time });
  const times = mesh.coordinates.filter((_, at) => (at + 1) % mesh.dimension === 0);
  const duration = briefestAt(cellBlocks(mesh)[0], times, time);
  if (mesh.periodic) notes.push('periodic pairs are left out');
  for (const nearness of NEARNESSES) {
    const heights = times.map((own) =>
      Math.abs(own - time) > nearness * duration ? own - time : 0,
    );
    const cut = new SliceSection(mesh, heights).finish();
    if (cellBlocks(cut)[0]?.type !== (mesh.dimension === 4 ? 'tetrahedron' : 'triangle')) break;
    // Mending orients the cells, and finds any that rounding has spoilt.
    const { mended } = nearness === NEARNESSES.at(-1) ? { mended: mendMesh(cut) } : inspect(cut);
    if (mended) return { mesh: faceOutward(mended.mesh), notes };
  }
  const [first, last] = [Math.min, Math.max].map((pick) => times.reduce((a, b) => pick(a, b)));
  const message = `the mesh has no cells at the time ${time}. It runs from ${first} to ${last}.`;
  throw new CavitasError('invalid-option', message);
}

/** Of the cells that reach a time, or all but; 0 if there are none. */
function briefestAt({ nodes, tags }: ElementBlock, times: Float64Array, time: number): number {
  const size = nodes.length / tags.length;
  let briefest = Infinity;
  for (let first = 0; first < nodes.length; first += size) {
    let [begin, end] = [Infinity, -Infinity];
    for (let at = first; at < first + size; at++) {
      begin = Math.min(begin, times[nodes[at]]);
      end = Math.max(end, times[nodes[at]]);
    }
    const slack = NEARNESSES[0] * (end - begin);
    if (begin - slack <= time && time <= end + slack) briefest = Math.min(briefest, end - begin);
  }
  return briefest < Infinity ? briefest : 0;
}

/** Where `heights`, which are given at the nodes, are zero. */
class SliceSection {
  /** For each new vertex: the ends of its edge, the earlier first. On a vertex they are the same. */
  private readonly edges: [number, number][] = [];
  private readonly vertexOfEdge = new Map<number, number>();

  constructor(
    private readonly mesh: Mesh,
    private readonly heights: Float64Array,
  ) {}

  finish(): Mesh {
    const { dimension: from, coordinates: points, elements, tagNames, fields } = this.mesh;
    const dimension = (from - 1) as Mesh['dimension'];
    const blocks = elements.filter(({ type }) => type !== 'point');
    const pieces = blocks.map((block) => this.cut(block));
    const origins = pieces[blocks.indexOf(cellBlocks(this.mesh)[0])].origins();
    const cut = pieces.map((some) => some.finish());
    const coordinates = this.interpolate(points, from, dimension);
    const sectionOf = (field: Field): Field => {
      const { values: all, components: width } = field;
      const components = componentsIn(field, from, dimension);
      const valueAt = (_: number, at: number): number =>
        all[width * origins[Math.floor(at / components)] + (at % components)];
      const values =
        field.at === 'nodes'
          ? this.interpolate(all, width, components)
          : new Float64Array(components * origins.length).map(valueAt);
      return { ...field, components, values };
    };
    const isUsed = (dimension: number, tag: number): boolean =>
      cut.some(({ type, tags }) => DIMENSION_OF_TYPE[type] === dimension && tags.includes(tag));
    const names = (tagNames ?? [])
      .map((entry) => ({ ...entry, dimension: entry.dimension - 1 }))
      .filter((entry) => isUsed(entry.dimension, entry.tag));
    const sliced = Object.entries(fields ?? {}).map(([name, field]) => [name, sectionOf(field)]);
    return {
      dimension,
      coordinates,
      elements: cut.filter(({ tags }) => tags.length > 0),
      ...(names.length > 0 && { tagNames: names }),
      ...(fields && { fields: Object.fromEntries(sliced) }),
    };
  }

  private cut(block: ElementBlock): Pieces {
    const { heights } = this;
    const { nodes, tags } = block;
    const dimension = DIMENSION_OF_TYPE[block.type];
    const pieces = new Pieces(block, dimension - 1);
    const verticesAt = (some: number[]): number[] => some.map((v) => this.vertexOn(v, v));
    /** The facets that lie in the cut, each with its later simplex if it has one. */
    const lying = new Map<string, { corners: number[]; element: number }>();
    for (let element = 0; element < tags.length; element++) {
      let signs = 0;
      for (let at = (dimension + 1) * element, k = 0; k <= dimension; k++)
        signs += Math.sign(heights[nodes[at + k]]);
      if (Math.abs(signs) >= dimension + 1) continue;
      const sorted = cornersOf(block, element).sort((a, b) => a - b);
      const [earlier, on, later] = [-1, 0, 1].map((sign) =>
        sorted.filter((v) => Math.sign(heights[v]) === sign),
      );
      if (on.length === dimension) {
        if (later.length > 0 || !lying.has(on.join()))
          lying.set(on.join(), { corners: on, element });
      } else if (earlier.length > 0 && later.length > 0) {
        const fixed = verticesAt(on);
        for (const path of this.staircases(earlier, later))
          pieces.add([...fixed, ...path], element);
      }
    }
    for (const { corners, element } of lying.values()) pieces.add(verticesAt(corners), element);
    return pieces;
  }

  /** The crossings form a product of two simplices. Its paths in the vertices' order make cells that conform. */
  private staircases(earlier: number[], later: number[]): number[][] {
    const first = this.vertexOn(earlier[0], later[0]);
    const rests = [
      ...(earlier.length > 1 ? this.staircases(earlier.slice(1), later) : []),
      ...(later.length > 1 ? this.staircases(earlier, later.slice(1)) : []),
    ];
    return rests.length > 0 ? rests.map((rest) => [first, ...rest]) : [[first]];
  }

  private vertexOn(a: number, b: number): number {
    const key = a * nodeCount(this.mesh) + b;
    if (!this.vertexOfEdge.has(key)) this.vertexOfEdge.set(key, this.edges.push([a, b]) - 1);
    return this.vertexOfEdge.get(key)!;
  }

  /** The first `kept` of each node's `width` values, at the new vertices. */
  private interpolate(values: Float64Array, width: number, kept: number): Float64Array {
    const { heights, edges } = this;
    const result = new Float64Array(kept * edges.length);
    edges.forEach(([a, b], vertex) => {
      const share = heights[a] / (heights[a] - heights[b]);
      for (let k = 0; k < kept; k++) {
        const first = values[width * a + k];
        result[kept * vertex + k] =
          a === b ? first : first + share * (values[width * b + k] - first);
      }
    });
    return result;
  }
}
