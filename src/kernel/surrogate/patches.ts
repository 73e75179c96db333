import { D_U, D_V, evaluatePatch, JET_LENGTH, PATCH_OFFSETS } from '../../math/bezier.js';
import { boxDiagonal, emptyBox, growBox } from '../../math/bounds.js';
import { addScaled, copy, cross, normalise } from '../../math/vector.js';
import { facetNeighbours, incidence } from '../../mesh/adjacency.js';
import { concatenate } from '../../mesh/blocks.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { roundingOf } from '../../mesh/precision.js';
import type { Network, NetworkEntity } from './network.js';

/**
 * A network laid out for queries, on the host and on the device alike. Here a patch is a triangle or a
 * segment, triangles first; an entity is a face or a curve, faces first.
 */
export interface Patches {
  network: Network;
  triangleCount: number;
  patchCount: number;
  /** Each patch's first vertex. */
  anchors: Float64Array;
  /** Each patch's other controls, from its anchor, as `evaluatePatch` takes them. */
  offsets: Float64Array;
  /** The patch of the same entity beyond the side opposite each vertex, or -1. Three a patch. */
  neighbours: Int32Array;
  /** The unit normal at a patch's middle, or a segment's unit chord. */
  directions: Float64Array;
  /** How far a patch can be from its straight triangle or chord. */
  bulges: Float64Array;
  /** For a mesh's own segment on a face of CAD, a triangle under it, to project onto last; or -1. */
  supports: Int32Array;
  entityOfPatch: Uint32Array;
  /** 0 on a flat face or a straight curve, whose patches all have one direction. */
  isCurved: Uint8Array;
  /** Six numbers an entity. */
  boxes: Float64Array;
}

export function patchesOf(network: Network): Patches {
  const triangleCount = network.faceOfPatch.length;
  const patchCount = triangleCount + network.curveOfSegment.length;
  const entityOfSegment = network.curveOfSegment.map((curve) => network.faces.length + curve);
  const entityOfPatch = concatenate([network.faceOfPatch, entityOfSegment]);
  const patches: Patches = {
    network,
    triangleCount,
    patchCount,
    anchors: new Float64Array(3 * patchCount),
    offsets: new Float64Array(PATCH_OFFSETS * patchCount),
    neighbours: new Int32Array(3 * patchCount).fill(-1),
    directions: new Float64Array(3 * patchCount),
    supports: new Int32Array(patchCount).fill(-1),
    bulges: new Float64Array(patchCount),
    entityOfPatch,
    isCurved: new Uint8Array(patchCount),
    boxes: new Float64Array(6 * (network.faces.length + network.curves.length)),
  };
  layOutControls(patches);
  linkPatches(patches);
  findDirections(patches);
  return patches;
}

export function entityAt({ network }: Patches, entity: number): NetworkEntity {
  return network.faces[entity] ?? network.curves[entity - network.faces.length];
}

/** The vertex at a patch's corner: one of three for a triangle, one of two for a segment. */
export function patchVertex(
  { network, triangleCount }: Patches,
  patch: number,
  corner: number,
): number {
  if (patch < triangleCount) return network.patchVertices[3 * patch + corner];
  return network.segmentVertices[2 * (patch - triangleCount) + corner];
}

const control = new Float64Array(3);

/** Grows a box around a patch's controls, whose hull holds the patch. */
export function enclosePatch(patches: Patches, patch: number, box: Float64Array, at: number): void {
  growBox(box, at, patches.anchors, 3 * patch);
  for (let k = 0; k < PATCH_OFFSETS; k += 3) {
    copy(patches.anchors, 3 * patch, control, 0);
    addScaled(control, 0, 1, patches.offsets, PATCH_OFFSETS * patch + k);
    growBox(box, at, control, 0);
  }
}

export function buildPatchTree(patches: Patches, patchIds: Uint32Array): BoxTree {
  return new BoxTree(patchIds, (patch, box, at) => enclosePatch(patches, patch, box, at));
}

const patchTrees = new WeakMap<Patches, BoxTree>();

/** Of the triangles, or in the plane of the segments. It is built when first needed. */
export function patchTreeOf(patches: Patches): BoxTree {
  if (!patchTrees.has(patches)) {
    const patchIds = new Uint32Array(patches.triangleCount || patches.patchCount).map((_, i) => i);
    patchTrees.set(patches, buildPatchTree(patches, patchIds));
  }
  return patchTrees.get(patches)!;
}

function layOutControls(patches: Patches): void {
  const { boxes, patchCount } = patches;
  for (let at = 0; at < boxes.length; at += 6) emptyBox(boxes, at);
  for (let patch = 0; patch < patchCount; patch++) layOutPatch(patches, patch);
}

/** The weights of B and C at each inner control of a straight patch. */
const STRAIGHT = Float64Array.of(1, 0, 2, 0, 2, 1, 1, 2, 0, 2, 0, 1, 1, 1).map(
  (thirds) => thirds / 3,
);

const squaredStrays = new Float64Array(7);

/** Finds a patch's anchor, offsets and bulge, and grows its entity's box. */
function layOutPatch(patches: Patches, patch: number): void {
  const { network, triangleCount, anchors, offsets, boxes } = patches;
  const { points } = network;
  const isTriangle = patch < triangleCount;
  const controls = isTriangle ? network.patchControls : network.segmentControls;
  const count = isTriangle ? 7 : 2;
  const first = 3 * count * (isTriangle ? patch : patch - triangleCount);
  const a = 3 * patchVertex(patches, patch, 0);
  const b = 3 * patchVertex(patches, patch, 1);
  const c = isTriangle ? 3 * patchVertex(patches, patch, 2) : a;
  const at = PATCH_OFFSETS * patch;
  const box = 6 * patches.entityOfPatch[patch];
  for (let axis = 0; axis < 3; axis++) {
    const anchor = (anchors[3 * patch + axis] = points[a + axis]);
    const toB = (offsets[at + axis] = points[b + axis] - anchor);
    const toC = (offsets[at + 3 + axis] = points[c + axis] - anchor);
    let least = Math.min(0, toB, toC);
    let most = Math.max(0, toB, toC);
    for (let k = 0; k < count; k++) {
      const offset = (offsets[at + 6 + 3 * k + axis] = controls[first + 3 * k + axis] - anchor);
      if (offset < least) least = offset;
      if (offset > most) most = offset;
      const stray = offset - STRAIGHT[2 * k] * toB - STRAIGHT[2 * k + 1] * toC;
      squaredStrays[k] = (axis > 0 ? squaredStrays[k] : 0) + stray * stray;
    }
    if (anchor + least < boxes[box + axis]) boxes[box + axis] = anchor + least;
    if (anchor + most > boxes[box + 3 + axis]) boxes[box + 3 + axis] = anchor + most;
  }
  let furthest = 0;
  for (let k = 0; k < count; k++) furthest = Math.max(furthest, squaredStrays[k]);
  // The inner controls weigh 8/9 at most, so the patch strays less than the furthest of them.
  patches.bulges[patch] = (8 / 9) * Math.sqrt(furthest);
}

function linkPatches({ network, triangleCount, neighbours, entityOfPatch }: Patches): void {
  const { patchVertices, segmentVertices, points, corners } = network;
  const vertexCount = points.length / 3;
  const { start, items } = incidence(segmentVertices, 2, vertexCount);
  const endOf = (segment: number, end: number): number => segmentVertices[2 * segment + end];
  const isSegment = (a: number, b: number): boolean => {
    for (let i = start[a]; i < start[a + 1]; i++) {
      if (endOf(items[i], 0) === b || endOf(items[i], 1) === b) return true;
    }
    return false;
  };
  facetNeighbours(patchVertices, 3, vertexCount).forEach((other, side) => {
    const patch = Math.floor(side / 3);
    if (other < 0 || entityOfPatch[other] !== entityOfPatch[patch]) return;
    const a = patchVertices[3 * patch + ((side + 1) % 3)];
    const b = patchVertices[3 * patch + ((side + 2) % 3)];
    if (!isSegment(a, b)) neighbours[side] = other;
  });

  const isCorner = new Uint8Array(vertexCount);
  for (const corner of corners) isCorner[corner] = 1;
  for (const v of segmentVertices) {
    if (isCorner[v] || start[v + 1] - start[v] !== 2) continue;
    const pair = [items[start[v]], items[start[v] + 1]];
    if (entityOfPatch[triangleCount + pair[0]] !== entityOfPatch[triangleCount + pair[1]]) continue;
    pair.forEach((segment, k) => {
      const opposite = endOf(segment, 0) === v ? 1 : 0;
      neighbours[3 * (triangleCount + segment) + opposite] = triangleCount + pair[1 - k];
    });
  }
}

function findDirections(patches: Patches): void {
  const { patchCount, directions, entityOfPatch, boxes } = patches;
  const means = new Float64Array(boxes.length / 2);
  const firstPatch = new Int32Array(boxes.length / 6);
  for (let patch = patchCount - 1; patch >= 0; patch--) {
    addDirection(patches, patch, means);
    firstPatch[entityOfPatch[patch]] = patch;
  }

  const rounding = roundingOf(patches.network.points);
  const isBent = Uint8Array.from(firstPatch, (_, entity) => +!normalise(means, 3 * entity));
  entityOfPatch.forEach((entity, patch) => {
    if (isBent[entity]) return;
    const allowed = 4 * rounding + 1e-11 * boxDiagonal(boxes, 6 * entity);
    if (departureOf(patches, patch, firstPatch[entity], means) > allowed) isBent[entity] = 1;
  });
  entityOfPatch.forEach((entity, patch) => {
    patches.isCurved[patch] = isBent[entity];
    if (!isBent[entity]) copy(means, 3 * entity, directions, 3 * patch);
  });
}

const jet = new Float64Array(JET_LENGTH);
const [alongU, alongV] = [jet.subarray(D_U), jet.subarray(D_V)];

/** Finds a patch's direction, and adds it to its entity's sum, weighted by the patch's size. */
function addDirection(patches: Patches, patch: number, sums: Float64Array): void {
  const { triangleCount, offsets, directions, entityOfPatch } = patches;
  if (patch < triangleCount) {
    evaluatePatch(offsets, PATCH_OFFSETS * patch, 1 / 3, 1 / 3, jet);
    cross(alongU, alongV, directions, 3 * patch);
  } else copy(offsets, PATCH_OFFSETS * patch, directions, 3 * patch);
  addScaled(sums, 3 * entityOfPatch[patch], 1, directions, 3 * patch);
  normalise(directions, 3 * patch);
}

/** How far a patch's controls are from the plane or line through the anchor of `first`, by its entity's direction. */
function departureOf(patches: Patches, patch: number, first: number, means: Float64Array): number {
  const { triangleCount, anchors, offsets, entityOfPatch } = patches;
  const mean = 3 * entityOfPatch[patch];
  let furthest = 0;
  for (let at = PATCH_OFFSETS * patch; at < PATCH_OFFSETS * (patch + 1); at += 3) {
    const x = anchors[3 * patch] - anchors[3 * first] + offsets[at];
    const y = anchors[3 * patch + 1] - anchors[3 * first + 1] + offsets[at + 1];
    const z = anchors[3 * patch + 2] - anchors[3 * first + 2] + offsets[at + 2];
    const along = x * means[mean] + y * means[mean + 1] + z * means[mean + 2];
    let departure = Math.abs(along);
    if (patch >= triangleCount) {
      control[0] = x - along * means[mean];
      control[1] = y - along * means[mean + 1];
      control[2] = z - along * means[mean + 2];
      departure = normalise(control);
    }
    if (departure > furthest) furthest = departure;
  }
  return furthest;
}

/** The triangles beside each segment. */
export function patchesOfSegments({ network }: Patches): number[][] {
  const { patchVertices, segmentVertices, points } = network;
  const { start, items } = incidence(patchVertices, 3, points.length / 3);
  return Array.from(network.curveOfSegment, (_, segment) => {
    const [a, b] = segmentVertices.subarray(2 * segment, 2 * segment + 2);
    return [...items.subarray(start[a], start[a + 1])].filter((patch) =>
      patchVertices.subarray(3 * patch, 3 * patch + 3).includes(b),
    );
  });
}
