// A metric as the axes of an ellipsoid at each node: `axisCount` squared numbers a node.
import {
  absorb,
  axesOfTensor,
  fitInside,
  NOTICEABLE,
  orthogonalise,
  resizeAxes,
  scaleAxis,
  tensorOfAxes,
} from '../math/axes.js';
import { exponentialMean } from '../math/exponential-mean.js';
import { IntList } from '../math/int-list.js';
import { axisLength, cross, dotOf } from '../math/vector.js';
import type { Field } from '../mesh/mesh.js';
import { type Nodes } from '../mesh/nodes.js';
import { UNIT_VOLUME } from '../mesh/simplices.js';
import { affordableThickening, bentNodes, thinBentSpreads } from './bent-layers.js';

/** Fills or changes each node's axes, through a scratch copy. */
export function eachAxes(
  { count, axisCount: n }: Nodes,
  all: Float64Array,
  change: (axes: Float64Array, node: number) => void,
): Float64Array {
  const axes = new Float64Array(n * n);
  for (let node = 0; node < count; node++) {
    for (let k = 0; k < n * n; k++) axes[k] = all[n * n * node + k];
    change(axes, node);
    all.set(axes, n * n * node);
  }
  return all;
}

export function newAxes(
  nodes: Nodes,
  fill: (axes: Float64Array, node: number) => void,
): Float64Array {
  return eachAxes(nodes, new Float64Array(nodes.axisCount ** 2 * nodes.count), fill);
}

export function axesFromTensors(
  nodes: Nodes,
  tensorAt: (node: number, out: Float64Array) => void,
): Float64Array {
  const tensor = new Float64Array((nodes.stride * (nodes.stride + 1)) / 2);
  return newAxes(nodes, (axes, node) => {
    tensorAt(node, tensor);
    axesOfTensor(nodes.axisCount, tensor, axes);
  });
}

export function tensorField(nodes: Nodes, all: Float64Array): Field {
  const n = nodes.axisCount;
  const components = (n * (n + 1)) / 2;
  const values = new Float64Array(components * nodes.count);
  eachAxes(nodes, all, (axes, node) => tensorOfAxes(n, axes, values, components * node));
  return { at: 'nodes', kind: 'symmetric', components, values };
}

/** Takes two axes in a surface's tangents into space. Across it, the size is the longer one's. */
export function liftAxes({ tangents }: Nodes, node: number, axes: Float64Array): void {
  if (!tangents) return;
  const local = axes.slice(0, 4);
  for (let k = 0; k < 3; k++) {
    const [first, second] = [tangents[6 * node + k], tangents[6 * node + 3 + k]];
    axes[k] = local[0] * first + local[1] * second;
    axes[3 + k] = local[2] * first + local[3] * second;
  }
  cross(axes, axes.subarray(3), axes, 6);
  scaleAxis(3, axes, 6, 1 / Math.min(axisLength(3, axes, 0), axisLength(3, axes, 3)));
}

/** The logarithm of the volume that the metric gives to a unit of the mesh's own, at each node. */
export function logDensities(nodes: Nodes, all: Float64Array): Float64Array {
  const { axisCount: n, tangents } = nodes;
  const normal = new Float64Array(3);
  const densities = new Float64Array(nodes.count);
  eachAxes(nodes, all, (axes, node) => {
    if (tangents) cross(tangents.subarray(6 * node), tangents.subarray(6 * node + 3), normal);
    let [volume, reach] = [1, 0];
    for (let at = 0; at < n * n; at += n) {
      volume *= axisLength(n, axes, at);
      if (tangents) reach += dotOf(3, axes, at, normal, 0) ** 2;
    }
    densities[node] = -Math.log(tangents ? volume / Math.sqrt(reach) : volume);
  });
  return densities;
}

/** The domain's volume in a metric that is interpolated by logarithms. */
export function complexityOf({ cells, volumes, mesh }: Nodes, logs: Float64Array): number {
  const size = mesh.dimension + 1;
  const corners = new Float64Array(size);
  let total = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    for (let k = 0; k < size; k++) corners[k] = logs[cells[size * cell + k]];
    total += volumes[cell] * exponentialMean(corners, size);
  }
  return total;
}

/**
 * The spread of the edges of each node's cells, in the cells' dimension. It may fill in only some
 * nodes of `spreads`, which must be zero there. The twin of `spread`.
 */
export function edgeSpreads(
  nodes: Nodes,
  spreads: Float64Array = new Float64Array(nodes.mesh.dimension ** 2 * nodes.count),
  only?: number[],
): Float64Array {
  const { balls, cells } = nodes;
  const n = nodes.mesh.dimension;
  const edge = new Float64Array(4);
  for (let k = 0; k < (only?.length ?? nodes.count); k++) {
    const node = only?.[k] ?? k;
    const axes = spreads.subarray(n * n * node, n * n * (node + 1));
    for (let i = balls.start[node]; i < balls.start[node + 1]; i++) {
      for (let a = (n + 1) * balls.items[i], end = a + n + 1; a < end; a++) {
        for (let b = a + 1; b < end; b++) {
          nodes.localOffset(node, cells[a], cells[b], edge);
          absorb(n, axes, edge);
        }
      }
    }
    orthogonalise(n, axes);
  }
  return spreads;
}

/**
 * Scales the spreads so that a node's cells have, on average, a unit simplex's volume. May change them.
 * Thin layers that `areStacked` bend with their wall, so their edges need no shortening.
 */
export function impliedAxes(
  nodes: Nodes,
  spreads: Float64Array,
  scale: number,
  notes: string[] = [],
  areStacked: boolean = false,
): Float64Array {
  const { balls, volumes } = nodes;
  const n = nodes.mesh.dimension;
  const bent = bentNodes(nodes, spreads);
  const thickening = affordableThickening(nodes, areStacked ? [] : bent, scale, notes);
  thinBentSpreads(nodes, bent, spreads);
  return newAxes(nodes, (axes, node) => {
    let wanted = 0;
    for (let i = balls.start[node]; i < balls.start[node + 1]; i++)
      wanted += volumes[balls.items[i]];
    wanted /= (balls.start[node + 1] - balls.start[node]) * UNIT_VOLUME[n];
    for (let k = 0; k < n * n; k++) axes[k] = spreads[n * n * node + k];
    for (let at = 0; at < n * n; at += n) wanted /= axisLength(n, axes, at);
    scaleAxis(n * n, axes, 0, scale * wanted ** (1 / n));
    if (thickening.has(node)) {
      const lengths = Array.from({ length: n }, (_, k) => axisLength(n, axes, n * k));
      scaleAxis(n, axes, n * lengths.indexOf(Math.min(...lengths)), thickening.get(node)!);
    }
    liftAxes(nodes, node, axes);
  });
}

/** The twin of `intersect`. */
export function intersectAll(nodes: Nodes, all: Float64Array, others: Float64Array): Float64Array {
  const n = nodes.axisCount;
  return eachAxes(nodes, all, (axes, node) => fitInside(n, axes, others.subarray(n * n * node), 1));
}

/**
 * Lets each principal size grow by at most `slope` for each unit of distance. If only some nodes
 * have yet to pass their sizes on, those are the `seeds`. The twin of `grade`.
 */
export function gradeAll(
  nodes: Nodes,
  all: Float64Array,
  slope: number,
  seeds?: Set<number>,
): Float64Array {
  const { axisCount: n, stride, count } = nodes;
  const { start, items } = nodes.rings;
  const { points } = nodes.mesh;
  const [own, offered] = [new Float64Array(n * n), new Float64Array(n * n)];
  const isQueued = new Uint8Array(count);
  const densities = logDensities(nodes, all);
  let queue: Int32Array = seeds
    ? Int32Array.from(seeds)
    : new Int32Array(count).map((_, node) => node);
  for (const node of queue) isQueued[node] = 1;
  // Finest first, so that most nodes pass their size on once.
  queue.sort((a, b) => densities[b] - densities[a] || a - b);
  while (queue.length > 0) {
    const next = new IntList();
    for (const from of queue) {
      isQueued[from] = 0;
      for (let i = start[from]; i < start[from + 1]; i++) {
        const to = items[i];
        let squared = 0;
        for (let k = 0; k < n; k++)
          squared += (points[stride * to + k] - points[stride * from + k]) ** 2;
        for (let k = 0; k < n * n; k++) offered[k] = all[n * n * from + k];
        for (let k = 0; k < n * n; k++) own[k] = all[n * n * to + k];
        resizeAxes(n, offered, 0, Infinity, slope * Math.sqrt(squared));
        if (!fitInside(n, own, offered, NOTICEABLE)) continue;
        all.set(own, n * n * to);
        if (!isQueued[to]) next.push(to);
        isQueued[to] = 1;
      }
    }
    queue = next.view();
  }
  return all;
}
