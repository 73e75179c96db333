import { CavitasError } from '../../core/error.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Network } from '../../kernel/surrogate/network.js';
import { entityAt, patchesOf, patchesOfSegments } from '../../kernel/surrogate/patches.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { dot3, type Vector } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import { chainsOf, eulerNumberOf, type Chain } from './chains.js';
import { directionAt, momentsOf, vectorAt, type EntitySample, type Moments } from './moments.js';

/** A face or an edge. */
export interface Feature extends Moments {
  /** Its number in the CAD. An edge of several has the least of theirs. */
  number: number;
  name?: string;
  patchIds: Uint32Array;
  /** What the CAD and its sampling leave uncertain of its place. */
  uncertainty: number;
}

export interface Face extends Feature {
  isFlat: boolean;
  eulerNumber: number;
  edges: number[];
  neighbours: Set<number>;
}

/** Its `ends` are among the B-rep topology's vertices. */
export interface Edge extends Feature, Chain {
  faces: number[];
}

export interface Vertex {
  centre: Vector;
  uncertainty: number;
  edges: number[];
  faces: number[];
}

/** Surrogates are within a tenth of this share of each face's size. */
const UNCERTAINTY = 1e-5;
/** Surfaces that are one have normals this near, however each was sampled. */
const SAME_DIRECTION = 0.995;

/** A model's faces, edges and vertices as shapes: without seams, and measured. */
export class BrepTopology {
  readonly patches: Patches;
  readonly projector: Projector;
  readonly faces: Face[];
  readonly edges: Edge[];
  readonly vertices: Vertex[] = [];
  /** The face of each patch, and the edge of each segment. */
  readonly featureOfPatch: Uint32Array;
  readonly size: number;
  private readonly finders = new Map<unknown, NearestFinder>();

  constructor(readonly network: Network) {
    const { faceOfPatch, points } = network;
    if (faceOfPatch.length === 0)
      throw new CavitasError('invalid-geometry', 'the geometry has no faces.');
    const patches = (this.patches = patchesOf(network));
    this.projector = new Projector(patches);
    this.size = boxDiagonal(boxAround(points));
    const { start, items } = incidence(faceOfPatch, 1, network.faces.length);
    this.faces = network.faces.map((_, face) => {
      const patchIds = items.subarray(start[face], start[face + 1]);
      return {
        ...this.featureOf(patchIds),
        isFlat: !patches.isCurved[patchIds[0]],
        eulerNumber: eulerNumberOf(patches, patchIds),
        edges: [],
        neighbours: new Set(),
      };
    });
    const facesOfSegment = patchesOfSegments(patches).map((patches) =>
      [...new Set(patches.map((patch) => faceOfPatch[patch]))].sort((a, b) => a - b),
    );
    this.edges = chainsOf(this.projector, facesOfSegment).map((chain) => ({
      ...this.featureOf(chain.patchIds),
      ...chain,
      faces: facesOfSegment[chain.patchIds[0] - patches.triangleCount],
    }));
    this.featureOfPatch = new Uint32Array(patches.patchCount);
    this.featureOfPatch.set(faceOfPatch);
    this.link();
  }

  /** For the closest points of all the faces, all the edges, or one of either. */
  finderOn(part: 'faces' | 'edges' | Feature): NearestFinder {
    if (!this.finders.has(part)) {
      const features = typeof part === 'string' ? this[part] : [part];
      const patchIds = Uint32Array.from(features.flatMap((feature) => [...feature.patchIds]));
      this.finders.set(part, new NearestFinder(this.patches, patchIds));
    }
    return this.finders.get(part)!;
  }

  /** A face's unit normal, or an edge's unit tangent, at its nearest point. */
  directionNear(feature: Feature, point: Vector): Vector {
    const finder = this.finderOn(feature);
    return directionAt(finder.projector, finder.find(Float64Array.from(point), 0));
  }

  /**
   * The face or the edge that a sample of another model lies on, facing the same way; or -1.
   * `uncertainty` is the sample's own.
   */
  featureUnder(
    part: 'faces' | 'edges',
    { point, direction }: EntitySample,
    uncertainty: number,
    isWanted: (feature: number) => boolean = () => true,
  ): number {
    if (this[part].length === 0) return -1;
    const { tree, projector } = this.finderOn(part);
    const place = Float64Array.from(point);
    const furthest = Math.max(uncertainty, UNCERTAINTY * this.size);
    let found = -1;
    const visit = (patch: number): number => {
      const feature = this.featureOfPatch[patch];
      const reach = Math.max(uncertainty, this[part][feature].uncertainty);
      if (!isWanted(feature) || projector.leastDistance(patch, place) > reach) return furthest;
      if (projector.closestOn(patch, place) > reach) return furthest;
      const cosine = dot3(direction, directionAt(projector, patch));
      if ((part === 'edges' ? Math.abs(cosine) : cosine) < SAME_DIRECTION) return furthest;
      found = feature;
      return 0;
    };
    tree.nearest(place, visit, furthest);
    return found;
  }

  private featureOf(patchIds: Uint32Array): Feature {
    const { patches } = this;
    const indices = [...new Set(patchIds.map((patch) => patches.entityOfPatch[patch]))];
    const [{ tag, name }] = indices
      .map((entity) => entityAt(patches, entity))
      .sort((a, b) => a.tag - b.tag);
    const uncertaintyOf = (k: number): number =>
      2 * entityAt(patches, k).tolerance + UNCERTAINTY * boxDiagonal(patches.boxes, 6 * k);
    const uncertainties = indices.map(uncertaintyOf);
    return {
      ...momentsOf(this.projector, patchIds),
      number: tag,
      name,
      patchIds,
      // A small feature is still only placed as well as the whole model is.
      uncertainty: Math.max(...uncertainties, 0.2 * UNCERTAINTY * this.size),
    };
  }

  private link(): void {
    const { network, faces, vertices } = this;
    const vertexOfPoint = new Map<number, number>();
    const vertexAt = (point: number): number => {
      if (!vertexOfPoint.has(point)) {
        vertexOfPoint.set(point, vertices.length);
        const centre = vectorAt(network.points, 3 * point);
        vertices.push({ centre, uncertainty: 0, edges: [], faces: [] });
      }
      return vertexOfPoint.get(point)!;
    };
    this.edges.forEach((edge, index) => {
      for (const patch of edge.patchIds) this.featureOfPatch[patch] = index;
      edge.ends = edge.ends.map(vertexAt);
      for (const end of edge.ends) vertices[end].edges.push(index);
      for (const face of edge.faces) {
        faces[face].edges.push(index);
        for (const other of edge.faces) if (other !== face) faces[face].neighbours.add(other);
      }
    });
    const onCurves = new Set(network.segmentVertices);
    for (const tip of network.corners) if (!onCurves.has(tip)) vertexAt(tip);
    network.patchVertices.forEach((point, at) => {
      const vertex = vertices[vertexOfPoint.get(point) ?? -1];
      const face = network.faceOfPatch[Math.floor(at / 3)];
      if (vertex && !vertex.faces.includes(face)) vertex.faces.push(face);
    });
    for (const vertex of vertices) {
      vertex.uncertainty = Math.max(
        ...vertex.faces.map((face) => faces[face].uncertainty),
        ...vertex.edges.map((edge) => this.edges[edge].uncertainty),
      );
    }
  }
}
