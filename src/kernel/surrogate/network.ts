/**
 * A watertight network of cubic Bézier triangles and segments, as plain arrays.
 * CAD and a plain mesh's boundary both become this, so there is one geometry path.
 *
 * Patches that share two vertices share that side's control points, as does a segment on it.
 * Patches of one face are oriented alike, and outward on a solid. Every side where a face ends,
 * or where faces meet, is a segment; a seam inside one smooth face is not. No patch or segment
 * repeats a vertex, and no two have the same vertices.
 */
export interface Network {
  /** x, y, z of each vertex. A planar model has z = 0. */
  points: Float64Array;
  /** Three vertices a patch. */
  patchVertices: Uint32Array;
  /**
   * Seven control points a patch, besides its vertices A, B, C, in Gmsh's order: two on AB (the
   * one near A first), two on BC, two on CA, then the middle one.
   */
  patchControls: Float64Array;
  /** Index into `faces`. */
  faceOfPatch: Uint32Array;
  /** Two vertices a segment. Segments of one curve run the same way. */
  segmentVertices: Uint32Array;
  /** Two control points a segment, besides its vertices. */
  segmentControls: Float64Array;
  /** Index into `curves`. */
  curveOfSegment: Uint32Array;
  /** Vertices that no mesh may lose: where curves end or meet, and the tips of cones. */
  corners: Uint32Array;
  faces: NetworkFace[];
  curves: NetworkEntity[];
  /** The name of body 1, body 2 and so on; empty where a body has none. */
  bodyNames?: string[];
}

export interface NetworkEntity {
  /** What elements made on it are tagged with. CAD faces and edges count from 1. */
  tag: number;
  name?: string;
  /** The CAD's own tolerance or gap here, in model units; 0 for a mesh's boundary. */
  tolerance: number;
}

export interface NetworkFace extends NetworkEntity {
  /** The body that it bounds, counted from 1; 0 where there is none. */
  body: number;
  /** Where bodies are glued: the one on its outer side. */
  beyond?: number;
}

export function emptyNetwork(): Network {
  const [reals, indices] = [new Float64Array(0), new Uint32Array(0)];
  return {
    points: reals,
    patchVertices: indices,
    patchControls: reals,
    faceOfPatch: indices,
    segmentVertices: indices,
    segmentControls: reals,
    curveOfSegment: indices,
    corners: indices,
    faces: [],
    curves: [],
  };
}

export function countsOf(
  network: Network,
): Record<'faces' | 'patches' | 'segments' | 'curves' | 'corners', number> {
  return {
    faces: network.faces.length,
    patches: network.faceOfPatch.length,
    segments: network.curveOfSegment.length,
    curves: network.curves.length,
    corners: network.corners.length,
  };
}
