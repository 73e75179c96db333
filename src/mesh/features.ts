import { findCurves, type Curves } from './curves.js';
import { findFaces, type Faces } from './faces.js';
import type { Simplices } from './simplices.js';
import type { Skeleton } from './skeleton.js';

export const DEFAULT_FEATURE_ANGLE = 40;

/** The faces, curves and corners that adaptation keeps. */
export interface Features extends Skeleton, Faces, Curves {}

/** What CAD says of a skeleton, in place of a guess from its angles. */
export interface KnownFeatures {
  faceOfTriangle: ArrayLike<number>;
  corners: Iterable<number>;
}

export function findFeatures(
  mesh: Simplices,
  skeleton: Skeleton,
  angleOrKnown: number | KnownFeatures,
): Features {
  const known = typeof angleOrKnown === 'number' ? undefined : angleOrKnown;
  const cosine = typeof angleOrKnown === 'number' ? Math.cos((angleOrKnown * Math.PI) / 180) : -1;
  const isCorner = new Uint8Array(mesh.points.length / 3);
  for (const v of [...mesh.blocks[0].nodes, ...(known?.corners ?? [])]) isCorner[v] = 1;
  const faces = findFaces(skeleton, cosine, known?.faceOfTriangle);
  return { ...skeleton, ...faces, ...findCurves(skeleton, faces, isCorner, cosine) };
}
