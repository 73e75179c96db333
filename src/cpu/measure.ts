import { IntList } from '../math/int-list.js';
import { NONE } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** The sums of a mesh's lengths and qualities, as plain data. */
export interface Readings {
  lengthCounts: number[];
  qualityCounts: number[];
  unitEdges: number;
  goodCells: number;
  lmin: number;
  lmax: number;
  qmin: number;
  qualitySum: number;
}

/** Takes the measures of a whole mesh, one at a time. */
export interface Gauge {
  addLength(length: number, a?: number, b?: number): void;
  addQuality(quality: number): void;
}

/**
 * Every edge's length and every cell's mean ratio in the metric, or those between two shares of
 * their tables. The twin of `measure.wgsl`.
 */
export function measure(mesh: WorkMesh, gauge: Gauge, from: number = 0, to: number = 1): void {
  const { topology, vertices } = mesh;
  const r = vertices.records;
  const { lengthIn } = mesh.arithmetic;
  const edge = new Float64Array(vertices.axes);
  const neighbours = new IntList();
  for (
    let a = Math.round(from * vertices.count), end = Math.round(to * vertices.count);
    a < end;
    a++
  ) {
    mesh.neighboursOf(a, neighbours);
    for (let i = 0; i < neighbours.length; i++) {
      const b = neighbours.items[i];
      if (b < a) continue;
      vertices.readOffset(a, b, edge);
      const first = lengthIn(r, a, edge);
      const second = lengthIn(r, b, edge);
      const isEven = Math.abs(first - second) <= 1e-4 * first;
      const length = isEven ? (first + second) / 2 : (first - second) / Math.log(first / second);
      gauge.addLength(length, a, b);
    }
  }
  const slots = topology.simplexSlots;
  for (let cell = Math.round(from * slots), end = Math.round(to * slots); cell < end; cell++) {
    if (topology.isCell(cell)) gauge.addQuality(qualityOf(mesh, cell));
  }
}

export function lengthsOf(mesh: WorkMesh): Float64Array {
  const { vertices, simd } = mesh;
  const [lengths, ends] = [[] as number[], new IntList()];
  for (let a = 0; a < vertices.count; a++) {
    mesh.neighboursOf(a, ends);
    for (let i = 0; i < ends.length; i++)
      if (ends.items[i] > a) lengths.push(simd.edgeLength(a, ends.items[i]));
  }
  return Float64Array.from(lengths);
}

export function qualityOf(mesh: WorkMesh, cell: number): number {
  const { space, simd } = mesh;
  const distortion = simd.distortion(cell, NONE, NONE);
  if (space === 'spacetime') return 1 / Math.sqrt(distortion);
  return 1 / (space === 'solid' ? Math.cbrt(distortion * distortion) : distortion);
}
