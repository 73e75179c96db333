// What a patch's curvature metric lacks at one vertex.
import { FACTOR, STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { largestSize } from '../../kernel/surrogate/curvature.js';
import { entityAt, patchVertex, type Patches } from '../../kernel/surrogate/patches.js';
import { solveLower, Spectrum } from '../../math/symmetric.js';
import { copy, distance, normalise } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import { HUB } from '../../mesh/features/turns.js';

/** Toward a cone's tip, sizes shrink to this share of those at its facets' middles. */
const NEAREST_TO_TIP = 0.2;
/**
 * An edge along a wall that is longer than this times the root of its layer's height and radius is
 * too long in the metric of either end, whatever the size along the wall.
 */
const LAYER_CHORD = 1.3;
/** The engine copes with sizes up to this many times that. */
const OUT_OF_REACH = 2;
const WEAKEST = 5;

const normal = new Float64Array(3);

export class WallSizes {
  /** For each patch, its vertex that is the tip of a cone; or -1. */
  private readonly tips: Int32Array;
  private readonly largest: number;
  private readonly spectrum = new Spectrum();

  constructor(private readonly mesh: WorkMesh) {
    this.tips = tipsOf(mesh.patches, HUB);
    this.largest = largestSize(mesh.patches);
  }

  /** A fan's facets run all the way to its tip, so their middles' metric is too coarse near it. */
  coneScale(patch: number, vertex: number): number {
    if (!(this.tips[patch] >= 0)) return 1;
    const { patches, vertices } = this.mesh;
    const [{ points }, tip] = [patches.network, 3 * this.tips[patch]];
    let middle = 0;
    for (let k = 0; k < 3; k++)
      middle += distance(points, tip, points, 3 * patchVertex(patches, patch, k)) / 3;
    const share = distance(points, tip, vertices.records, STRIDE * vertex) / middle;
    return Math.min(1, Math.max(share, NEAREST_TO_TIP)) ** -2;
  }

  /** Shortens a curvature metric's sizes until they suit the vertex's own size across the wall. */
  fitToLayer(tensor: Float64Array, patch: number, vertex: number, chordPerRadius: number): void {
    const { mesh, spectrum } = this;
    const { directions, triangleCount } = mesh.patches;
    copy(directions, 3 * patch, normal, 0);
    if (mesh.space === 'plane') normal.set([normal[1], -normal[0], 0]);
    else if (mesh.space !== 'solid' || patch >= triangleCount) return;
    const height = 1 / mesh.arithmetic.lengthIn(mesh.vertices.records, vertex, normal);
    spectrum.decompose(tensor);
    const { values } = spectrum;
    const finest = Math.max(...values.subarray(0, mesh.metricAxes)) ** -0.5;
    for (let k = 0; k < mesh.metricAxes; k++) {
      const size = values[k] ** -0.5;
      const chord = Math.max(height, LAYER_CHORD * Math.sqrt((height * size) / chordPerRadius));
      copy(spectrum.vectors, 3 * k, normal, 0);
      // The ellipsoid's extent, since a needle's length along the patch's direction is a matter of chance.
      solveLower(mesh.vertices.records, STRIDE * vertex + FACTOR, normal);
      const asked = normalise(normal);
      // A much weaker curvature beside a strong one is mostly noise.
      if (size < Math.min(WEAKEST * finest, this.largest / 2) && asked > OUT_OF_REACH * chord)
        values[k] = Math.min(size, chord) ** -2;
    }
    spectrum.compose(tensor);
  }
}

/** CAD is sampled finely at its tips, so only faces from facets count. A tip has `least` patches or more. */
export function tipsOf(patches: Patches, least: number = 0): Int32Array {
  const { corners, segmentVertices, patchVertices } = patches.network;
  const tips = new Set(corners);
  for (const vertex of segmentVertices) tips.delete(vertex);
  const { start } = incidence(patchVertices, 3, patches.network.points.length / 3);
  for (const tip of tips) if (start[tip + 1] - start[tip] < least) tips.delete(tip);
  return new Int32Array(tips.size > 0 ? patches.triangleCount : 0).map((_, patch) => {
    if (entityAt(patches, patches.entityOfPatch[patch]).tolerance > 0) return -1;
    return patchVertices.subarray(3 * patch, 3 * patch + 3).find((v) => tips.has(v)) ?? -1;
  });
}
