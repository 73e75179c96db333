// How closely a boundary follows its geometry, and how far it has left the input's facets.
import { cellsOn, facetNormal, reachOf } from '../../cpu/heights.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import { Projector } from '../../kernel/project/projector.js';
import { smallestSize, type Sag } from '../../kernel/surrogate/curvature.js';
import { entityAt, type Patches } from '../../kernel/surrogate/patches.js';
import { D_U, D_V } from '../../math/bezier.js';
import { IntSet } from '../../math/int-list.js';
import { addScaled, copy, cosineBetween, cross, distance, dot } from '../../math/vector.js';
import { isHeld, isOnLayers } from '../../mesh/features/skeleton.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { tipsOf } from '../../metric/curvature/wall-sizes.js';

/**
 * An edge that keeps the tolerance t sags by 0.35 √t of its length. One that sags by this many √t
 * is twelve times as far off, which no edge of the right length is.
 */
const STRAYING = 1.25;

/** The place that is furthest past what is allowed there. */
export interface Stray {
  distance: number;
  allowed: number;
  point: number[];
  patch: number;
}

/** Plain data, which adds up over the parts of a mesh. */
export interface ShapeReadings {
  fromGeometry: number;
  fromInput: number;
  angle: number;
  stray: Stray | null;
  /** By region: what lies between its facets and the geometry, and would be gained by following that. */
  gaps: Record<number, number>;
}

export function emptyReadings(): ShapeReadings {
  return { fromGeometry: 0, fromInput: 0, angle: 0, stray: null, gaps: {} };
}

export function addReadings(sum: ShapeReadings, other: ShapeReadings): ShapeReadings {
  for (const key of ['fromGeometry', 'fromInput', 'angle'] as const)
    sum[key] = Math.max(sum[key], other[key]);
  if (excessOf(other.stray) > excessOf(sum.stray)) sum.stray = other.stray;
  for (const [tag, gap] of Object.entries(other.gaps)) sum.gaps[+tag] = (sum.gaps[+tag] ?? 0) + gap;
  return sum;
}

function excessOf(stray: Stray | null): number {
  return stray ? stray.distance / stray.allowed : 1;
}

interface ShapeSample {
  values: Float64Array;
  slopes: Float64Array;
  /** The corners that it lies between. */
  corners: number[];
}

const [point, foot, first, second, wanted, normal] = Array.from(
  { length: 6 },
  () => new Float64Array(3),
);
const linearNodes = new Int32Array(3);

export class ShapeGauge {
  readonly readings = emptyReadings();
  /** From the last element's middle to the geometry. */
  readonly gap = new Float64Array(3);
  private readonly projector: Projector;

  private readonly samples = new Map<Lagrange, ShapeSample[]>();
  /** The element of order 1, by its dimension. */
  private readonly linear: Lagrange[] = [];
  private readonly tips: Int32Array;
  private readonly seen = new IntSet();

  /** Without `input`, the input's facets are the straight forms of the patches that a mesh gave. */
  constructor(
    patches: Patches,
    private readonly input: BoundaryLocator | null,
  ) {
    this.projector = new Projector(patches);
    this.tips = tipsOf(patches);
  }

  /** With `sag`, it also looks for the edges that stray further than that allows. */
  static of(
    mesh: WorkMesh,
    input: BoundaryLocator | null,
    sag: Sag | null,
    only?: number[],
  ): ShapeReadings {
    const { topology, space } = mesh;
    const { patchIds, roles } = topology;
    const gauge = new ShapeGauge(mesh.patches, input);
    const count = space === 'spacetime' ? 0 : (only?.length ?? topology.simplexSlots);
    for (let i = 0; i < count; i++) {
      const simplex = only ? only[i] : i;
      if (patchIds[simplex] !== NONE && !isOnLayers(roles[simplex]))
        gauge.addSimplex(mesh, simplex, sag);
    }
    return gauge.readings;
  }

  private addSimplex(mesh: WorkMesh, simplex: number, sag: Sag | null): void {
    const { topology, vertices, dimension } = mesh;
    const { patchIds, roles, tags, nodes, width } = topology;
    const size = topology.sizeOf(simplex);
    const patch = patchIds[simplex];
    const isCurved = mesh.patches.isCurved[patch] === 1;
    let hasNews = false;
    for (let k = 0; k < size; k++) {
      linearNodes[k] = nodes[width * simplex + k];
      hasNews ||= isCurved || !this.seen.has(linearNodes[k]);
    }
    if (!hasNews) return;
    const isFrozen = isHeld(roles[simplex]);
    const element = (this.linear[size - 1] ??= Lagrange.of(size - 1, 1));
    this.add(element, vertices.records, STRIDE, linearNodes, patch, isFrozen ? null : sag);
    if (size !== dimension || isFrozen || !isCurved) return;
    // The mean of a quadratic that is zero at the corners, by its value at the middle.
    const measure = facetNormal(mesh, simplex, normal) * (size === 2 ? 2 / 3 : 3 / 4);
    const { gaps } = this.readings;
    for (const cell of cellsOn(mesh, simplex)) {
      const outward = -Math.sign(reachOf(mesh, cell, simplex, normal));
      gaps[tags[cell]] = (gaps[tags[cell]] ?? 0) + outward * measure * dot(this.gap, 0, normal, 0);
    }
  }

  add(
    element: Lagrange,
    points: Float64Array,
    stride: number,
    nodes: ArrayLike<number>,
    patch: number,
    sag: Sag | null = null,
  ): void {
    const { readings, projector, seen, gap } = this;
    const { patches } = projector;
    const size = element.dimension + 1;
    // A chord is parallel to its arc at its middle, so its angle shows only at its ends.
    const isOutline = patches.triangleCount === 0;
    if (!this.samples.has(element)) this.samples.set(element, samplesOf(element));
    for (const { values, slopes, corners } of this.samples.get(element)!) {
      const a = nodes[corners[0]];
      const b = corners.length > 1 ? nodes[corners[1]] : a;
      // What elements share is measured once, and a flat face only at its vertices.
      const hasNormal = patches.isCurved[patch] === 1 && (corners.length > 1 || isOutline);
      if (!hasNormal && (corners.length > 1 || seen.has(a))) continue;
      if (corners.length === 1) seen.add(a);
      else if (corners.length < size && a > b) continue;
      for (let k = 0; k < 3; k++) point[k] = first[k] = second[k] = 0;
      for (let k = 0; k < element.count; k++) {
        copy(points, stride * nodes[k], foot, 0);
        addScaled(foot, 0, -1, points, stride * a);
        addScaled(point, 0, values[k], foot, 0);
        addScaled(first, 0, slopes[k], foot, 0);
        if (size === 3) addScaled(second, 0, slopes[element.count + k], foot, 0);
      }
      addScaled(point, 0, 1, points, stride * a);
      const off = this.measure(patch, corners.length < size && corners.length > 1);
      if (!hasNormal) continue;
      if (size === 3) cross(first, second, first);
      if (size === 3 || isOutline) {
        const cosine = Math.min(1, Math.abs(cosineBetween(first, wanted)));
        readings.angle = Math.max(readings.angle, (Math.acos(cosine) * 180) / Math.PI || 0);
      }
      if (!sag || corners.length !== 2) continue;
      const length = distance(points, stride * a, points, stride * b);
      const allowed = STRAYING * Math.sqrt(sag.tolerance) * length;
      if (off > excessOf(readings.stray) * allowed) this.noteStray(patch, off, allowed, sag);
    }
    if (!patches.isCurved[patch]) gap.fill(0);
  }

  /** Of `point`. Leaves the geometry's normal or tangent in `wanted`, and returns the distance. */
  private measure(start: number, isBetween: boolean): number {
    const { readings, projector, input, gap } = this;
    const { patches, jet } = projector;
    let patch = start;
    if (patches.isCurved[start]) {
      patch = projector.walk(point, start);
      copy(projector.foot, 0, gap, 0);
      copy(jet, D_U, wanted, 0);
      copy(jet, D_V, foot, 0);
      if (patch < patches.triangleCount) cross(wanted, foot, wanted);
    } else {
      gap.set(point);
      projector.snap(gap, start);
    }
    addScaled(gap, 0, -1, point, 0);
    const off = Math.sqrt(dot(gap, 0, gap, 0));
    readings.fromGeometry = Math.max(readings.fromGeometry, off);
    let moved = off;
    const isFromFacets = entityAt(patches, patches.entityOfPatch[patch]).tolerance === 0;
    if (input) moved = !isBetween && input.nearestLike(point, patch) >= 0 ? input.distance : 0;
    else if (patches.isCurved[patch] && isFromFacets) {
      const straight = projector.approach(point, patch);
      moved = projector.leastDistance(straight, point) + patches.bulges[straight];
    }
    readings.fromInput = Math.max(readings.fromInput, moved);
    return off;
  }

  /** Curvature asks for no size under a floor, and a mesh's facets say nothing finer than their own sag. */
  private noteStray(patch: number, off: number, share: number, sag: Sag): void {
    const { patches } = this.projector;
    // No edge round a cone's tip is short enough.
    if (this.tips[patch] >= 0) return;
    const floor = smallestSize(patches, patches.entityOfPatch[patch], sag);
    const allowed = Math.max(share, floor, 2 * patches.bulges[patch]);
    if (off > excessOf(this.readings.stray) * allowed)
      this.readings.stray = { distance: off, allowed, point: [...point], patch };
  }
}

/** The corners, the points between the nodes, and last the middle. */
function samplesOf(element: Lagrange): ShapeSample[] {
  const { dimension, order, count } = element;
  const finer = Lagrange.of(dimension, order + 1);
  const places = finer.powers.map((_, node) => finer.weightsOf(node));
  if (dimension === 2 || order > 1) places.push(places[0].map(() => 1 / (dimension + 1)));
  return places.map((weights) => {
    const [values, slopes] = [new Float64Array(count), new Float64Array(dimension * count)];
    element.evaluate(weights, values, slopes);
    const corners = [...weights.keys()].filter((k) => weights[k] > 0);
    // A side runs one way in each of its two triangles.
    if (dimension === 2 && corners.join() === '0,2') corners.reverse();
    return { values, slopes, corners };
  });
}
