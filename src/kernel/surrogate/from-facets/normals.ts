import { IntSet } from '../../../math/int-list.js';
import {
  addScaled,
  copy,
  distance,
  dot,
  frameAround,
  normalise,
  triangleNormal,
} from '../../../math/vector.js';
import { incidence } from '../../../mesh/adjacency.js';
import type { Features } from '../../../mesh/features/features.js';
import { NO_TURN } from '../../../mesh/features/polygons.js';
import { HUB } from '../../../mesh/features/turns.js';

/** Slopes along two axes, and three second derivatives. */
const UNKNOWNS = 5;
/** With fewer neighbours than this a quadric is barely determined, so the next ring joins in. */
const ENOUGH_NEIGHBOURS = 6;
/** Pulls toward zero a curvature that the neighbours leave open, as along a single strip. */
const STIFFNESS = 1e-4;

/** The unit normal of the smooth surface at each fan, and whether each face is flat, and so needs none. */
export function fanNormals(features: Features): { normals: Float64Array; isFlat: Uint8Array } {
  const { points, triangles, fanOfCorner, fanCount, faceOfTriangle, faceCount, across } = features;
  const normals = new Float64Array(3 * fanCount);
  const vertexOfFan = new Uint32Array(fanCount);
  const isOpen = new Uint8Array(fanCount);
  const isFlat = new Uint8Array(faceCount).fill(1);
  if (features.areAllFlat) return { normals, isFlat };
  const normal = new Float64Array(3);
  for (let t = 0; t < triangles.count; t++) {
    const at = (corner: number): number => 3 * triangles.node(t, corner);
    triangleNormal(points, at(0), at(1), at(2), normal);
    for (let k = 0; k < 3; k++) {
      const fan = fanOfCorner[3 * t + k];
      const other = across[3 * t + k];
      vertexOfFan[fan] = triangles.node(t, k);
      addScaled(normals, 3 * fan, 1, normal, 0);
      if (other < 0) isOpen[fanOfCorner[3 * t + ((k + 1) % 3)]] = 1;
      else if (distance(features.normals, 3 * t, features.normals, 3 * other) > NO_TURN) {
        isFlat[faceOfTriangle[t]] = 0;
      }
    }
  }

  const { start, items } = incidence(fanOfCorner, 3, fanCount);
  const ring = new IntSet();
  const addNeighbours = (fan: number): void => {
    for (let i = start[fan]; i < start[fan + 1]; i++) {
      for (let k = 0; k < 3; k++) ring.add(fanOfCorner[3 * items[i] + k]);
    }
  };
  const isOnFlat = (fan: number): boolean => isFlat[faceOfTriangle[items[start[fan]]]] === 1;
  for (let fan = 0; fan < fanCount; fan++) normalise(normals, 3 * fan);
  const ofFacets = normals.slice();
  const fansAt = incidence(vertexOfFan, 1, points.length / 3);
  let spokes = new Float64Array(0);
  for (let fan = 0; fan < fanCount; fan++) {
    if (isOnFlat(fan)) continue;
    ring.clear();
    ring.add(fan);
    addNeighbours(fan);
    const inner = ring.length;
    if (isOpen[fan] || inner <= ENOUGH_NEIGHBOURS) {
      // The ring of a hub, such as a cone's tip, lies all round the model.
      for (let i = 1; i < inner; i++) {
        if (start[ring.items[i] + 1] - start[ring.items[i]] < HUB) addNeighbours(ring.items[i]);
      }
    }
    const count = ring.length - 1;
    if (spokes.length < 3 * count) spokes = new Float64Array(6 * count);
    for (let i = 0; i < count; i++) {
      copy(points, 3 * vertexOfFan[ring.items[i + 1]], spokes, 3 * i);
      addScaled(spokes, 3 * i, -1, points, 3 * vertexOfFan[fan]);
    }
    copy(normals, 3 * fan, normal, 0);
    // The second fit measures heights from the first one's plane.
    if (fit(spokes, count, inner - 1, normal)) fit(spokes, count, inner - 1, normal);
    if (isOpen[fan]) {
      const vertex = vertexOfFan[fan];
      const fans = fansAt.items.subarray(fansAt.start[vertex], fansAt.start[vertex + 1]);
      const within = ring.items.subarray(1, inner).filter((other) => !isOpen[other]);
      for (const flat of fans.filter(isOnFlat)) joinFlat(ofFacets, fan, flat, within, normal);
    }
    if (dot(normal, 0, normals, 3 * fan) > 0.25) copy(normal, 0, normals, 3 * fan);
  }
  return { normals, isFlat };
}

const mirrored = new Float64Array(3);

/**
 * Gives `out` a flat's normal if a face is tangent to it: the facets at the face's border then turn
 * as much from the flat as the normals `within` the face do from them.
 */
function joinFlat(
  normals: Float64Array,
  fan: number,
  flat: number,
  within: Int32Array,
  out: Float64Array,
): void {
  mirrored.fill(0);
  addScaled(mirrored, 0, 2, normals, 3 * fan);
  for (const other of within) addScaled(mirrored, 0, -1 / within.length, normals, 3 * other);
  normalise(mirrored);
  const own = dot(normals, 3 * fan, normals, 3 * flat);
  if (1 - Math.abs(dot(mirrored, 0, normals, 3 * flat)) >= (1 - Math.abs(own)) / 3) return;
  out.fill(0);
  addScaled(out, 0, Math.sign(own), normals, 3 * flat);
}

const first = new Float64Array(3);
const second = new Float64Array(3);
const row = new Float64Array(UNKNOWNS + 1);
const system = new Float64Array(UNKNOWNS * (UNKNOWNS + 1));

/**
 * Tilts `normal` to that of the quadric which fits the spokes' heights best. Averaging the facets'
 * normals fails at a face's border and on stretched triangles; this is second-order on both,
 * because it works in coordinates where the first `inner` spokes spread evenly.
 */
function fit(spokes: Float64Array, count: number, inner: number, normal: Float64Array): boolean {
  frameAround(normal, first, second);
  let uu = 0;
  let uv = 0;
  let vv = 0;
  for (let i = 0; i < inner; i++) {
    const u = dot(spokes, 3 * i, first, 0);
    const v = dot(spokes, 3 * i, second, 0);
    uu += (u * u) / inner;
    uv += (u * v) / inner;
    vv += (v * v) / inner;
  }
  addScaled(second, 0, -uv / uu, first, 0);
  const scales = [uu ** -0.5, (vv - (uv * uv) / uu) ** -0.5];

  system.fill(0);
  for (let at = 0; at < 3 * count; at += 3) {
    const u = scales[0] * dot(spokes, at, first, 0);
    addHeight(u, scales[1] * dot(spokes, at, second, 0), dot(spokes, at, normal, 0));
  }
  for (let i = 2; i < UNKNOWNS; i++) system[(UNKNOWNS + 2) * i] += STIFFNESS;
  const [slopeU, slopeV] = solve();
  if (!Number.isFinite(slopeU + slopeV)) return false;
  addScaled(normal, 0, -slopeU * scales[0], first, 0);
  addScaled(normal, 0, -slopeV * scales[1], second, 0);
  normalise(normal);
  return true;
}

/** Adds a neighbour to the normal equations. */
function addHeight(u: number, v: number, height: number): void {
  row[0] = u;
  row[1] = v;
  row[2] = u * u;
  row[3] = u * v;
  row[4] = v * v;
  row[5] = height;
  const weight = (0.5 + u * u + v * v) ** -3;
  for (let i = 0; i < UNKNOWNS; i++) {
    for (let j = 0; j <= UNKNOWNS; j++) system[(UNKNOWNS + 1) * i + j] += weight * row[i] * row[j];
  }
}

/** Gauss-Jordan elimination, which needs no pivoting on normal equations. */
function solve(): number[] {
  const width = UNKNOWNS + 1;
  for (let pivot = 0; pivot < UNKNOWNS; pivot++) {
    for (let i = 0; i < UNKNOWNS; i++) {
      if (i === pivot) continue;
      const ratio = system[width * i + pivot] / system[(width + 1) * pivot];
      for (let j = pivot; j < width; j++)
        system[width * i + j] -= ratio * system[width * pivot + j];
    }
  }
  return [0, 1].map((i) => system[width * i + UNKNOWNS] / system[(width + 1) * i]);
}
