import type { Network } from '../../src/kernel/surrogate/network.js';
import {
  angleBetween,
  cross3,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  type Vector,
} from '../../src/math/vector.js';

/** Powers of the three barycentric coordinates for each control point, in Gmsh's order. */
const POWERS = ['300', '030', '003', '210', '120', '021', '012', '102', '201', '111'].map(
  (digits) => [...digits].map(Number),
);
const MULTIPLICITIES = [1, 1, 1, 3, 3, 3, 3, 3, 3, 6];
/** Four-point Gauss-Legendre on [0, 1]. */
const GAUSS = [
  [0.0694318442029737, 0.1739274225687269],
  [0.3300094782075719, 0.3260725774312731],
  [0.6699905217924281, 0.3260725774312731],
  [0.9305681557970263, 0.1739274225687269],
];

export function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

function controlsOf(network: Network, patch: number): Vector[] {
  return POWERS.map((_, i) =>
    i < 3
      ? vectorAt(network.points, network.patchVertices[3 * patch + i])
      : vectorAt(network.patchControls, 7 * patch + i - 3),
  );
}

/** The Bernstein polynomials at a place, and their derivatives along each barycentric coordinate. */
function basisAt(s: number, t: number) {
  const at = [1 - s - t, s, t];
  const along = (axis?: number) =>
    POWERS.map((powers, i) =>
      powers.reduce(
        (product, power, k) =>
          product * (k === axis ? power * at[k] ** Math.max(power - 1, 0) : at[k] ** power),
        MULTIPLICITIES[i],
      ),
    );
  const [first, ...others] = [0, 1, 2].map(along);
  const [alongS, alongT] = others.map((slopes) => slopes.map((slope, i) => slope - first[i]));
  return { values: along(), alongS, alongT };
}

/** A patch's point and its area-weighted normal. */
function evaluate(controls: Vector[], { values, alongS, alongT }: ReturnType<typeof basisAt>) {
  const sum = (weights: number[]) => {
    const total: Vector = [0, 0, 0];
    for (let i = 1; i < controls.length; i++)
      for (let k = 0; k < 3; k++) total[k] += weights[i] * (controls[i][k] - controls[0][k]);
    return total;
  };
  return {
    point: plusScaled(controls[0], 1, sum(values)),
    normal: cross3(sum(alongS), sum(alongT)),
  };
}

export const evaluatePatch = (network: Network, patch: number, s: number, t: number) =>
  evaluate(controlsOf(network, patch), basisAt(s, t));

const RULE = GAUSS.flatMap(([x, xWeight]) =>
  GAUSS.map(([y, yWeight]) => ({
    weight: xWeight * yWeight * (1 - x),
    basis: basisAt(x, y * (1 - x)),
  })),
);

/** Points spread over every patch, none of them a node that the patch was fitted to. */
export function* samplesOf(network: Network) {
  for (let patch = 0; patch < network.faceOfPatch.length; patch++) {
    const controls = controlsOf(network, patch);
    for (const { weight, basis } of RULE) {
      const { point, normal } = evaluate(controls, basis);
      yield { patch, controls, weight, point, normal };
    }
  }
}

export function measureNetwork(network: Network) {
  const origin = vectorAt(network.points, 0);
  let [area, volume, steepest] = [0, 0, 0];
  const steepPatches = new Set<number>();
  for (const { patch, controls, weight, point, normal } of samplesOf(network)) {
    const [a, b, c] = controls;
    const angle = (angleBetween(normal, cross3(subtract(b, a), subtract(c, a))) * 180) / Math.PI;
    if (angle > 25) steepPatches.add(patch);
    steepest = Math.max(steepest, angle);
    area += weight * norm(normal);
    volume += dot3(subtract(point, origin), scale(normal, weight / 3));
  }
  return { area, volume, steepest, steepPatches };
}

/** Each breach of the rules in network.ts, and the number of sides that only one patch has. */
export function inspectNetwork(network: Network) {
  const faults: string[] = [];
  const sides = new Map<string, { face: number; controls: string }>();
  const keyOf = (a: number, b: number) => `${a} ${b}`;
  const textOf = (...controls: Vector[]) => controls.join(' ');
  network.faceOfPatch.forEach((face, patch) => {
    const vertices = network.patchVertices.subarray(3 * patch, 3 * patch + 3);
    const controls = controlsOf(network, patch);
    const [a, b, c] = controls;
    if (!controls.flat().every(Number.isFinite)) faults.push(`patch ${patch} is not finite`);
    if (norm(cross3(subtract(b, a), subtract(c, a))) === 0) faults.push(`patch ${patch} is flat`);
    for (let i = 0; i < 3; i++) {
      const key = keyOf(vertices[i], vertices[(i + 1) % 3]);
      if (sides.has(key)) faults.push(`side ${key} is used twice the same way`);
      sides.set(key, { face, controls: textOf(controls[3 + 2 * i], controls[4 + 2 * i]) });
    }
  });

  const segments = new Set<string>();
  const curvesAt = new Map<number, number[]>();
  const starts = new Set<string>();
  network.curveOfSegment.forEach((curve, i) => {
    const [a, b] = network.segmentVertices.subarray(2 * i, 2 * i + 2);
    const [near, far] = [0, 1].map((k) => vectorAt(network.segmentControls, 2 * i + k));
    const [along, against] = [sides.get(keyOf(a, b)), sides.get(keyOf(b, a))];
    const isShared = along
      ? along.controls === textOf(near, far)
      : against?.controls === textOf(far, near);
    if (!isShared) faults.push(`segment ${i} is not the side of a patch`);
    if (segments.has(keyOf(a, b))) faults.push(`segment ${i} is repeated`);
    if (starts.has(keyOf(curve, a))) faults.push(`curve ${curve} runs both ways`);
    starts.add(keyOf(curve, a));
    segments.add(keyOf(a, b)).add(keyOf(b, a));
    for (const end of [a, b]) curvesAt.set(end, [...(curvesAt.get(end) ?? []), curve]);
  });
  const corners = new Set(network.corners);
  for (const [vertex, curves] of curvesAt) {
    const isInsideCurve = curves.length === 2 && curves[0] === curves[1];
    if (!isInsideCurve && !corners.has(vertex)) faults.push(`vertex ${vertex} should be a corner`);
  }

  let openSides = 0;
  const reverse = (text: string) => text.split(' ').reverse().join(' ');
  for (const [key, { face, controls }] of sides) {
    const twin = sides.get(reverse(key));
    if (!twin) openSides++;
    else if (twin.controls !== reverse(controls)) faults.push(`side ${key} has a gap`);
    if (twin?.face !== face && !segments.has(key)) faults.push(`side ${key} should be a segment`);
  }
  return { faults, openSides };
}
