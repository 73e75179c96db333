import { CavitasError } from '../../core/error.js';
import { patchesOfSegments } from '../../kernel/classify/classify.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Network } from '../../kernel/surrogate/network.js';
import { atlasOf, entityAt, type Atlas } from '../../kernel/surrogate/patches.js';
import { dot, type Vector } from '../../math/tuple-vector.js';
import { boxAround, boxDiagonal } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import { chainsOf, eulerNumberOf, type Chain } from './chains.js';
import { directionAt, momentsOf, vectorAt, type Moments, type Sample } from './moments.js';

/** A face or an edge. */
export interface Feature extends Moments {
  /** Its number in the CAD. An edge of several has the least of theirs. */
  number: number;
  name?: string;
  charts: Uint32Array;
  /** What the CAD and its sampling leave uncertain of its place. */
  blur: number;
}

export interface Face extends Feature {
  isFlat: boolean;
  eulerNumber: number;
  edges: number[];
  neighbours: Set<number>;
}

/** Its `ends` are among the anatomy's vertices. */
export interface Edge extends Feature, Chain {
  faces: number[];
}

export interface Vertex {
  centre: Vector;
  blur: number;
  edges: number[];
  faces: number[];
}

/** Surrogates are within a tenth of this share of each face's size. */
const BLUR = 1e-5;
/** Surfaces that are one have normals this near, however each was sampled. */
const SAME_DIRECTION = 0.995;

/** A model's faces, edges and vertices as shapes: without seams, and measured. */
export class Anatomy {
  readonly atlas: Atlas;
  readonly projector: Projector;
  readonly faces: Face[];
  readonly edges: Edge[];
  readonly vertices: Vertex[] = [];
  /** The face of each patch, and the edge of each segment. */
  readonly featureOfChart: Uint32Array;
  readonly size: number;
  private readonly finders = new Map<unknown, NearestFinder>();

  constructor(readonly network: Network) {
    const { faceOfPatch, points } = network;
    if (faceOfPatch.length === 0)
      throw new CavitasError('invalid-geometry', 'the geometry has no faces.');
    const atlas = (this.atlas = atlasOf(network));
    this.projector = new Projector(atlas);
    this.size = boxDiagonal(boxAround(points));
    const { start, items } = incidence(faceOfPatch, 1, network.faces.length);
    this.faces = network.faces.map((_, face) => {
      const charts = items.subarray(start[face], start[face + 1]);
      return {
        ...this.featureOf(charts),
        isFlat: !atlas.isCurved[charts[0]],
        eulerNumber: eulerNumberOf(atlas, charts),
        edges: [],
        neighbours: new Set(),
      };
    });
    const facesOfSegment = patchesOfSegments(atlas).map((patches) =>
      [...new Set(patches.map((patch) => faceOfPatch[patch]))].sort((a, b) => a - b),
    );
    this.edges = chainsOf(this.projector, facesOfSegment).map((chain) => ({
      ...this.featureOf(chain.charts),
      ...chain,
      faces: facesOfSegment[chain.charts[0] - atlas.patchCount],
    }));
    this.featureOfChart = new Uint32Array(atlas.chartCount);
    this.featureOfChart.set(faceOfPatch);
    this.link();
  }

  /** For the closest points of all the faces, all the edges, or one of either. */
  finderOn(part: 'faces' | 'edges' | Feature): NearestFinder {
    if (!this.finders.has(part)) {
      const features = typeof part === 'string' ? this[part] : [part];
      const charts = Uint32Array.from(features.flatMap((feature) => [...feature.charts]));
      this.finders.set(part, new NearestFinder(this.atlas, charts));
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
   * `blur` is the sample's own.
   */
  featureUnder(
    part: 'faces' | 'edges',
    { point, direction }: Sample,
    blur: number,
    isWanted: (feature: number) => boolean = () => true,
  ): number {
    if (this[part].length === 0) return -1;
    const { tree, projector } = this.finderOn(part);
    const place = Float64Array.from(point);
    const furthest = Math.max(blur, BLUR * this.size);
    let found = -1;
    const visit = (chart: number): number => {
      const feature = this.featureOfChart[chart];
      const reach = Math.max(blur, this[part][feature].blur);
      if (!isWanted(feature) || projector.leastDistance(chart, place) > reach) return furthest;
      if (projector.closestOn(chart, place) > reach) return furthest;
      const cosine = dot(direction, directionAt(projector, chart));
      if ((part === 'edges' ? Math.abs(cosine) : cosine) < SAME_DIRECTION) return furthest;
      found = feature;
      return 0;
    };
    tree.nearest(place, visit, furthest);
    return found;
  }

  private featureOf(charts: Uint32Array): Feature {
    const { atlas } = this;
    const indices = [...new Set(charts.map((chart) => atlas.entityOfChart[chart]))];
    const entities = indices.map((entity) => entityAt(atlas, entity)).sort((a, b) => a.tag - b.tag);
    const blurs = indices.map(
      (entity) =>
        2 * entityAt(atlas, entity).tolerance + BLUR * boxDiagonal(atlas.boxes, 6 * entity),
    );
    return {
      ...momentsOf(this.projector, charts),
      number: entities[0].tag,
      name: entities[0].name,
      charts,
      // A small feature is still only placed as well as the whole model is.
      blur: Math.max(...blurs, 0.2 * BLUR * this.size),
    };
  }

  private link(): void {
    const { network, faces, vertices } = this;
    const vertexOfPoint = new Map<number, number>();
    const vertexAt = (point: number): number => {
      if (!vertexOfPoint.has(point)) {
        vertexOfPoint.set(point, vertices.length);
        const centre = vectorAt(network.points, 3 * point);
        vertices.push({ centre, blur: 0, edges: [], faces: [] });
      }
      return vertexOfPoint.get(point)!;
    };
    this.edges.forEach((edge, index) => {
      for (const chart of edge.charts) this.featureOfChart[chart] = index;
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
      const around = [
        ...vertex.faces.map((face) => faces[face]),
        ...vertex.edges.map((edge) => this.edges[edge]),
      ];
      vertex.blur = Math.max(...around.map(({ blur }) => blur));
    }
  }
}
