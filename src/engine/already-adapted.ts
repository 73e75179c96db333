import type { Readings } from '../cpu/measure.js';
import type { Rules } from '../cpu/rules.js';
import { distortionOfQuality } from '../cpu/measures.js';
import { NONE } from '../cpu/topology.js';
import { ALL_WORK } from '../cpu/vertices.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import { sumOf } from '../math/numbers.js';
import type { Stages } from './stages.js';

/** Enough to tell a share of unit edges within half a percent. */
const SAMPLES = 3000;
/** Shares of unit edges past which a mesh needs only polishing, and only repair. */
const NEARLY_ADAPTED = 0.97;
const ADAPTED = 0.99;
/** By dimension, a mean ratio just under what the engine reaches. */
const OWN_QUALITY = [1, 1, 0.93, 0.855, 0.78];
/** An edge this far from unit length takes passes of its own. */
const FAR_RATIO = 3;

/**
 * Whether the mesh follows its metric so well that shaking it would only cost time. If so, work is
 * left pending only at its poor cells and at its edges that the last stages would split or collapse.
 */
export function restIfAdapted(mesh: WorkMesh, stages: Stages): boolean {
  const rules = rulesFor(sampledShares(mesh), mesh.dimension, stages);
  if (!rules) return false;
  const { topology, vertices } = mesh;
  const { distortion, edgeLength } = mesh.simd;
  const { nodes, width } = topology;
  const { count, isPoor } = vertices;
  const pending = new Uint8Array(count);
  const ends = new IntList();
  for (let a = 0; a < count; a++) {
    mesh.neighboursOf(a, ends);
    for (let i = 0; i < ends.length; i++) {
      const b = ends.items[i];
      const length = b > a ? edgeLength(a, b) : 1;
      if (isFar(length)) return false;
      if (length > rules.splitAbove || length < rules.collapseBelow)
        pending[a] = pending[b] = ALL_WORK;
    }
  }
  for (let cell = 0; cell < topology.simplexSlots; cell++) {
    if (!topology.isCell(cell)) continue;
    if (distortion(cell, NONE, NONE) <= rules.poorDistortion) continue;
    for (let at = width * cell; at < width * (cell + 1); at++) {
      pending[nodes[at]] = ALL_WORK;
      isPoor[nodes[at]] = 1;
    }
  }
  vertices.pending.set(pending);
  return true;
}

/** The same judgement from the measures of a whole mesh: the rules that its faults are found by, or null. */
export function rulesIfAdapted(
  readings: Readings,
  distortionSum: number,
  dimension: number,
  stages: Stages,
): Rules | null {
  if (isFar(readings.lmin) || isFar(readings.lmax)) return null;
  const unit = readings.unitEdges / sumOf(readings.lengthCounts, Number);
  const distortion = distortionSum / sumOf(readings.qualityCounts, Number);
  return rulesFor({ unit, distortion }, dimension, stages);
}

/** The share of the edges that have unit length, and the cells' mean distortion. */
type Shares = { unit: number; distortion: number };

function rulesFor({ unit, distortion }: Shares, dimension: number, stages: Stages): Rules | null {
  const isWellShaped = distortion < distortionOfQuality(OWN_QUALITY[dimension], dimension);
  if (!isWellShaped || !(unit > NEARLY_ADAPTED)) return null;
  return unit > ADAPTED ? stages.repair : stages.polish;
}

function isFar(length: number): boolean {
  return length > FAR_RATIO || length < 1 / FAR_RATIO ** 2;
}

function sampledShares(mesh: WorkMesh): Shares {
  const { topology, vertices } = mesh;
  const { distortion, edgeLength } = mesh.simd;
  const ends = new IntList();
  let [edges, unitEdges, cells, distortions] = [0, 0, 0, 0];
  for (let a = 0; a < vertices.count; a += Math.ceil(vertices.count / SAMPLES)) {
    mesh.neighboursOf(a, ends);
    for (let i = 0; i < ends.length; i++, edges++) {
      const length = edgeLength(a, ends.items[i]);
      unitEdges += +(length >= Math.SQRT1_2 && length <= Math.SQRT2);
    }
  }
  const slots = topology.simplexSlots;
  for (let cell = 0; cell < slots; cell += Math.ceil(slots / SAMPLES)) {
    if (!topology.isCell(cell)) continue;
    distortions += Math.min(10, distortion(cell, NONE, NONE));
    cells++;
  }
  return { unit: unitEdges / edges, distortion: distortions / cells };
}
