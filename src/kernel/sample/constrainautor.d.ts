// The package gives its sources as its types, and they do not compile as an ES module.
// `paths` in tsconfig.json puts this in their place.
import type Delaunator from 'delaunator';

export default class Constrainautor {
  /** Flips the triangulation, in place, until it holds these edges. Throws if two of them cross. */
  constructor(triangulation: Delaunator<Float64Array>, edges: readonly [number, number][]);
}
