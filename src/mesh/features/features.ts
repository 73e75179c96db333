import type { Simplices } from '../simplices.js';
import { findCurves, type Curves } from './curves.js';
import { findFaces, type Faces } from './faces.js';
import type { Skeleton } from './skeleton.js';

/** The faces, curves and corners that adaptation keeps. */
export interface Features extends Skeleton, Faces, Curves {}

/** Marks the vertices of the mesh's point elements. */
export function listedCorners({ points, blocks }: Simplices): Uint8Array {
  const isCorner = new Uint8Array(points.length / 3);
  for (const v of blocks[0].nodes) isCorner[v] = 1;
  return isCorner;
}

/** A given angle, in degrees, takes the place of the evidence of the turns beside each turn. */
export function findMeshFeatures(mesh: Simplices, skeleton: Skeleton, angle?: number): Features {
  const faces = findFaces(skeleton, angle);
  return { ...skeleton, ...faces, ...findCurves(skeleton, faces, listedCorners(mesh), angle) };
}
