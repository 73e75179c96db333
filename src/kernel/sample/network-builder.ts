import type { Network, NetworkEntity, NetworkFace } from '../surrogate/network.js';
import { findChains } from './chains.js';
import { curveControls, patchControls } from './cubic.js';
import { pointsOfNodes } from './fit.js';
import { findQuilts } from './quilts.js';
import type { SampledBody } from './sampled-body.js';
import type { SampledVertex } from './sampled-edge.js';
import type { SampledFace } from './sampled-face.js';

export interface FaceMeasure {
  face: number;
  /** The tag of the quilt that it is part of, or its own. */
  tag: number;
  patches: number;
  error: number;
  /** Patches that a limit kept from being as accurate or as well shaped as asked. */
  unresolved: number;
}

/** Gmsh's order of a triangle's ten nodes, when its second and third vertices change places. */
const MIRRORED = [0, 2, 1, 8, 7, 6, 5, 4, 3, 9];

/** Gathers sampled bodies into one network. They share no vertices. */
export class NetworkBuilder {
  readonly measures: FaceMeasure[] = [];
  /** The greatest distance of a segment from its CAD curve. */
  curveError = 0;
  private readonly points: number[] = [];
  private readonly patchVertices: number[] = [];
  private readonly patchControls: number[] = [];
  private readonly faceOfPatch: number[] = [];
  private readonly segmentVertices: number[] = [];
  private readonly segmentControls: number[] = [];
  private readonly curveOfSegment: number[] = [];
  private readonly corners: number[] = [];
  private readonly faces: NetworkFace[] = [];
  private readonly curves: NetworkEntity[] = [];
  private readonly indexOfVertex = new WeakMap<SampledVertex, number>();

  /** `quiltAngle` is in radians; without it, faces are not joined. */
  constructor(private readonly quiltAngle?: number) {}

  add(body: SampledBody): void {
    const quilts = findQuilts(body, this.quiltAngle);
    const indexOfLeader = new Map<SampledFace, number>();
    for (const face of body.faces.filter((face) => quilts.leaderOf.get(face) === face)) {
      const { tag, name, sides } = face.source;
      indexOfLeader.set(face, this.faces.length);
      this.faces.push({ tag, ...(name && { name }), tolerance: 0, body: body.body, ...sides });
    }
    for (const face of body.faces)
      this.addFace(face, indexOfLeader.get(quilts.leaderOf.get(face)!)!);

    const { chains, corners } = findChains(body, quilts, this.quiltAngle);
    for (const chain of chains) {
      for (const { ends, nodes } of chain) {
        this.segmentVertices.push(...ends.map((end) => this.indexOf(end)));
        this.segmentControls.push(...curveControls(nodes).flat());
        this.curveOfSegment.push(this.curves.length);
      }
      const edges = [...new Set(chain.map((link) => link.edge))];
      const tag = Math.min(...edges.map((edge) => edge.source.tag));
      const tolerance = Math.max(...edges.flatMap((edge) => [edge.gap, edge.endGap]));
      this.curves.push({ tag, tolerance });
    }
    for (const corner of corners) this.corners.push(this.indexOf(corner));
    for (const edge of quilts.curves.keys()) {
      for (const { error } of edge.segments) {
        this.curveError = Math.max(this.curveError, error + edge.endGap);
      }
    }
  }

  finish(): Network {
    return {
      points: Float64Array.from(this.points),
      patchVertices: Uint32Array.from(this.patchVertices),
      patchControls: Float64Array.from(this.patchControls),
      faceOfPatch: Uint32Array.from(this.faceOfPatch),
      segmentVertices: Uint32Array.from(this.segmentVertices),
      segmentControls: Float64Array.from(this.segmentControls),
      curveOfSegment: Uint32Array.from(this.curveOfSegment),
      corners: Uint32Array.from(this.corners),
      faces: this.faces,
      curves: this.curves,
    };
  }

  private addFace(face: SampledFace, index: number): void {
    const { source, fitter, triangles } = face;
    const entity = this.faces[index];
    entity.tolerance = Math.max(entity.tolerance, source.tolerance);
    let [error, unresolved] = [0, 0];
    for (const triangle of triangles) {
      const points = pointsOfNodes(fitter.patch(triangle).nodes);
      const order = source.reversed ? MIRRORED : points.keys();
      const nodes = Array.from(order, (i) => points[i]);
      for (const corner of source.reversed ? [0, 2, 1] : [0, 1, 2]) {
        this.patchVertices.push(this.indexOf(triangle.sites[corner].vertex));
      }
      for (const control of patchControls(nodes)) this.patchControls.push(...control);
      this.faceOfPatch.push(index);
      error = Math.max(error, fitter.patchError(triangle));
      if (!face.isGood(triangle)) unresolved++;
    }
    const patches = triangles.size;
    this.measures.push({ face: source.tag, tag: entity.tag, patches, error, unresolved });
  }

  private indexOf(vertex: SampledVertex): number {
    let index = this.indexOfVertex.get(vertex);
    if (index === undefined) {
      index = this.points.length / 3;
      this.indexOfVertex.set(vertex, index);
      this.points.push(...vertex.point);
    }
    return index;
  }
}
