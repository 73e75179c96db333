import { findCurves, type Curves } from './curves.js';
import { findFaces, type Faces } from './faces.js';
import type { Simplices } from './simplices.js';
import type { Skeleton } from './skeleton.js';

export const DEFAULT_FEATURE_ANGLE = 40;

/** The faces, curves and corners that adaptation keeps. */
export interface Features extends Skeleton, Faces, Curves {}

export function cosineOfDegrees(angle: number): number {
  return Math.cos((angle * Math.PI) / 180);
}

/** Marks the vertices of the mesh's point elements. */
export function listedCorners({ points, blocks }: Simplices): Uint8Array {
  const isCorner = new Uint8Array(points.length / 3);
  for (const v of blocks[0].nodes) isCorner[v] = 1;
  return isCorner;
}

export function findFeatures(mesh: Simplices, skeleton: Skeleton, angle: number): Features {
  const cosine = cosineOfDegrees(angle);
  const faces = findFaces(skeleton, cosine);
  return { ...skeleton, ...faces, ...findCurves(skeleton, faces, listedCorners(mesh), cosine) };
}
