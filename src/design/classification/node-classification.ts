import { leastBy } from '../../math/numbers.js';
import { distance3 } from '../../math/vector.js';
import type { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { DIMENSION_OF_TYPE } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { edgesOf, nodeRecipes, SHAPES } from '../../mesh/shapes.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import { vectorAt } from '../compare/moments.js';
import { FacetClassification } from './facet-classification.js';

/** What a node of the boundary lies on, as indices into a B-rep topology. */
export interface NodeEntities {
  faces: number[];
  /** Or -1. A node at a vertex has one of its edges. */
  edge: number;
  /** Or -1. */
  vertex: number;
}

/** Every node of a mesh's boundary, on the face, the edge or the vertex of a model. */
export class NodeClassification {
  readonly classification: FacetClassification;
  readonly ofNode = new Map<number, NodeEntities>();

  constructor(
    readonly cells: Cells,
    readonly boundary: BoundaryFacets,
    readonly brep: BrepTopology,
    { mayBeHalf = false }: { mayBeHalf?: boolean } = {},
  ) {
    const facets = [...boundary.facets.keys()];
    const classification = new FacetClassification(brep, cells.points, boundary, facets);
    this.classification = classification;
    classification.checkShells(mayBeHalf);
    for (const node of new Set(boundary.facets.flatMap(({ nodes }) => nodes))) {
      const segment = classification.segmentUnder(node);
      const edge = segment < 0 ? -1 : brep.featureOfPatch[segment];
      const faces = this.facesUnder([node]);
      if (faces.length > 0) this.ofNode.set(node, { faces, edge, vertex: -1 });
    }
    this.classifyCorners();
    this.classifyInnerNodes();
  }

  /** The edges of the boundary that follow edges of the model, with the faces beside each. */
  borders(): { nodes: number[]; faces: number[] }[] {
    const borders = new Map<string, { nodes: number[]; faces: number[] }>();
    for (const ends of this.boundary.facets.flatMap(({ nodes }) => edgesOf(nodes))) {
      if (ends.every((node) => (this.ofNode.get(node)?.edge ?? -1) >= 0))
        if (this.classification.isAlongEdge(ends))
          borders.set(ends.toSorted().join(), { nodes: ends, faces: this.facesUnder(ends) });
    }
    return [...borders.values()];
  }

  /** For each face, the nodes on it that are on no edge or vertex. */
  insideFaces(): number[][] {
    const nodesOfFace = this.brep.faces.map((): number[] => []);
    for (const [node, { faces, edge, vertex }] of this.ofNode)
      if (edge < 0 && vertex < 0) nodesOfFace[faces[0]].push(node);
    return nodesOfFace;
  }

  /** 1 for the nodes on the model or a far field. An interface that the model lacks has none. */
  prescribed(): Uint8Array {
    const isPrescribed = new Uint8Array(this.cells.nodeCount);
    for (const node of this.ofNode.keys()) isPrescribed[node] = 1;
    for (const { nodes, before } of this.boundary.facets)
      if (before < 0) for (const node of nodes) isPrescribed[node] = 1;
    return isPrescribed;
  }

  /** The edge of the model under an edge of the boundary. */
  private edgeUnder(ends: number[]): number {
    const inner = ends.map((node) => this.ofNode.get(node)!).find(({ vertex }) => vertex < 0);
    return (inner ?? this.classification.edgeNearMiddle(ends)).edge;
  }

  private facesUnder(nodes: number[]): number[] {
    const features = this.classification.featuresOf(this.boundary.holdersOf(nodes));
    if (this.boundary.size === 3) return features;
    return [...new Set(features.flatMap((edge) => this.brep.edges[edge].faces))];
  }

  private classifyCorners(): void {
    const { brep, cells, classification } = this;
    const candidates = brep.vertices.map((): number[] => []);
    const tips = [...brep.vertices.keys()].filter((v) => brep.vertices[v].edges.length === 0);
    for (const [node, { edge, faces }] of this.ofNode) {
      for (const vertex of brep.edges[edge]?.ends ?? []) candidates[vertex].push(node);
      for (const tip of tips)
        if (faces.includes(brep.vertices[tip].faces[0])) candidates[tip].push(node);
    }
    brep.vertices.forEach(({ centre, uncertainty }, vertex) => {
      const gapOf = (node: number): number => distance3(vectorAt(cells.points, 3 * node), centre);
      if (candidates[vertex].length === 0) return;
      const node = leastBy(candidates[vertex], gapOf);
      if (gapOf(node) <= uncertainty + 0.1 * classification.nearness.shortest[node])
        this.ofNode.get(node)!.vertex = vertex;
    });
  }

  /** Those between the corners of curved elements. */
  private classifyInnerNodes(): void {
    const { cells, boundary, classification } = this;
    for (const { type, order, nodes } of cells.mesh.elements) {
      if (order === 1 || DIMENSION_OF_TYPE[type] !== cells.dimension) continue;
      const supports = nodeRecipes(type, order).map((recipe) => [...new Set(recipe)]);
      nodes.forEach((node, at) => {
        const own = at % supports.length;
        if (own < SHAPES[type].corners || this.ofNode.has(node)) return;
        const corners = supports[own].map((k) => nodes[at - own + k]);
        if (!corners.every((corner) => this.ofNode.has(corner))) return;
        // A quadrilateral is two facets, which share its least node and the one opposite.
        const least = corners.indexOf(Math.min(...corners));
        const held = corners.length === 4 && type !== 'tetrahedron';
        const faces = this.facesUnder(held ? [corners[least], corners[least ^ 2]] : corners);
        if (faces.length === 0 || (corners.length > boundary.size && !held)) return;
        const edge = corners.length === 2 && classification.isAlongEdge(corners);
        this.ofNode.set(node, { faces, edge: edge ? this.edgeUnder(corners) : -1, vertex: -1 });
      });
    }
  }
}
