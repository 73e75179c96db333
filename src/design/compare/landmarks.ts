// Points that move with a model, each with numbers that no motion changes.
import { growBox } from '../../math/bounds.js';
import { Spectrum } from '../../math/symmetric.js';
import { distance3, plusScaled, type Vector } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { BrepTopology, Feature } from './brep-topology.js';
import { vectorAt } from './moments.js';

export interface Landmark {
  point: Vector;
  kind: 'face' | 'edge' | 'axis';
  /** Lengths that congruent features share. */
  sizes: number[];
  feature: Feature;
}

/** Sizes that agree to this share are those of congruent features. */
const CONGRUENT = 1e-4;
/** A principal axis is well defined if its radius differs from the others' by this share. */
const DISTINCT = 0.05;
/** With fewer features than this, their centres may not tell which way a model is turned. */
const FEW = 12;

/** The centre of each face and edge, and in a simple model the ends of their principal axes. */
export function landmarksOf({ faces, edges }: BrepTopology): Landmark[] {
  const spectrum = new Spectrum();
  const features = [...faces, ...edges];
  return features.flatMap((feature, i): Landmark[] => {
    const isFace = i < faces.length;
    spectrum.decompose(feature.spread);
    const radii = Array.from(spectrum.values, (value) => Math.sqrt(Math.max(0, value)));
    const [least, middle, most] = radii.toSorted((a, b) => a - b);
    const extent = isFace ? Math.sqrt(feature.measure) : feature.measure;
    // The root of a flat feature's least moment would magnify its rounding.
    const sizes = [extent, most, Math.hypot(most, middle), Math.hypot(most, middle, least)];
    const axes = radii.flatMap((radius, k) =>
      features.length < FEW &&
      radii.every((other, j) => j === k || Math.abs(other - radius) > DISTINCT * most)
        ? [most, -most].map((reach): Landmark => ({
            point: plusScaled(feature.centre, reach, vectorAt(spectrum.vectors, 3 * k)),
            kind: 'axis',
            sizes: [...sizes, Math.hypot(most, radius)],
            feature,
          }))
        : [],
    );
    return [{ point: feature.centre, kind: isFace ? 'face' : 'edge', sizes, feature }, ...axes];
  });
}

export function areCongruent(one: Landmark, other: Landmark): boolean {
  const slack = Math.max(one.feature.uncertainty, other.feature.uncertainty);
  if (one.kind !== other.kind) return false;
  return one.sizes.every((size, k) => Math.abs(size - other.sizes[k]) <= CONGRUENT * size + slack);
}

/** Gives the landmarks within `reach` of a point, the nearest first. */
export function searchOf(landmarks: Landmark[], reach: number): (point: Vector) => Landmark[] {
  const points = Float64Array.from(landmarks.flatMap(({ point }) => point));
  const tree = new BoxTree(Uint32Array.from(landmarks.keys()), (item, box, at) =>
    growBox(box, at, points, 3 * item),
  );
  return (point) => {
    const near: Landmark[] = [];
    const visit = (item: number): number => {
      if (distance3(landmarks[item].point, point) <= reach) near.push(landmarks[item]);
      return reach;
    };
    tree.nearest(Float64Array.from(point), visit, reach);
    return near.sort((one, other) => distance3(one.point, point) - distance3(other.point, point));
  };
}
