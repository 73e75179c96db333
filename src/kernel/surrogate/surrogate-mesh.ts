import type { LengthUnit } from '../../core/units.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { networkFromMesh } from './from-facets/network-from-facets.js';
import { countsOf, type Network, type NetworkEntity } from './network.js';
import { networkOf, surrogateOf, type Surrogate } from './surrogate.js';

/**
 * A surrogate as a mesh of order 3: triangles tagged by face, lines tagged by edge, and corners.
 *
 * @example
 * const { bytes } = await writeMesh(surrogateToMesh(surrogate), { format: 'gmsh' });
 */
export function surrogateToMesh(surrogate: Surrogate): Mesh {
  const network = networkOf(surrogate);
  const { points, patchVertices, patchControls, segmentVertices, segmentControls } = network;
  const vertexCount = points.length / 3;
  const coordinates = Array.from(points);
  const firstNodeOfSide = new Map<number, number>();

  /** The two nodes between a and b, the one near a first; `at` is the control point near a. */
  function sideNodes(a: number, b: number, controls: Float64Array, at: number): number[] {
    const key = Math.min(a, b) * vertexCount + Math.max(a, b);
    let first = firstNodeOfSide.get(key);
    if (first === undefined) {
      first = coordinates.length / 3;
      firstNodeOfSide.set(key, first);
      const ends = [
        [a, at, at + 3, b],
        [b, at + 3, at, a],
      ];
      for (const [from, near, far, to] of a < b ? ends : ends.reverse()) {
        for (let k = 0; k < 3; k++) {
          const start = points[3 * from + k];
          const pull = 12 * (controls[near + k] - start) + 6 * (controls[far + k] - start);
          coordinates.push(start + (pull + (points[3 * to + k] - start)) / 27);
        }
      }
    }
    return a < b ? [first, first + 1] : [first + 1, first];
  }

  function middleNode(patch: number, vertices: Uint32Array): number {
    for (let k = 0; k < 3; k++) {
      const middle = patchControls[21 * patch + 18 + k];
      let pull = 0;
      for (const vertex of vertices) pull += points[3 * vertex + k] - middle;
      for (let c = 0; c < 6; c++) pull += 3 * (patchControls[21 * patch + 3 * c + k] - middle);
      coordinates.push(middle + pull / 27);
    }
    return coordinates.length / 3 - 1;
  }

  const triangles = new Uint32Array(10 * network.faceOfPatch.length);
  network.faceOfPatch.forEach((_, patch) => {
    const vertices = patchVertices.subarray(3 * patch, 3 * patch + 3);
    const sides = [0, 1, 2].flatMap((side) =>
      sideNodes(vertices[side], vertices[(side + 1) % 3], patchControls, 21 * patch + 6 * side),
    );
    triangles.set([...vertices, ...sides, middleNode(patch, vertices)], 10 * patch);
  });
  const lines = new Uint32Array(4 * network.curveOfSegment.length);
  network.curveOfSegment.forEach((_, segment) => {
    const [a, b] = segmentVertices.subarray(2 * segment, 2 * segment + 2);
    lines.set([a, b, ...sideNodes(a, b, segmentControls, 6 * segment)], 4 * segment);
  });

  const { faceOfPatch, faces, curveOfSegment, curves, corners } = network;
  const cornerTags = Int32Array.from(corners, (_, i) => i + 1);
  const blocks: ElementBlock[] = [
    { type: 'triangle', order: 3, nodes: triangles, tags: tagsOf(faceOfPatch, faces) },
    { type: 'line', order: 3, nodes: lines, tags: tagsOf(curveOfSegment, curves) },
    { type: 'point', order: 1, nodes: corners.slice(), tags: cornerTags },
  ];
  const tagNames = tagNamesOf(network);
  return {
    dimension: 3,
    coordinates: Float64Array.from(coordinates),
    elements: blocks.filter((block) => block.tags.length > 0),
    ...(tagNames.length > 0 && { tagNames }),
  };
}

export function tagsOf(entityOfElement: Uint32Array, entities: NetworkEntity[]): Int32Array {
  return Int32Array.from(entityOfElement, (entity) => entities[entity].tag);
}

/** The names of a network's faces and curves, one for each tag. */
export function tagNamesOf(network: Network): NonNullable<Mesh['tagNames']> {
  return [network.faces, network.curves].flatMap((entities, i) => {
    const nameOfTag = new Map<number, string>();
    for (const { tag, name } of entities) if (name) nameOfTag.set(tag, name);
    return Array.from(nameOfTag, ([tag, name]) => ({ dimension: 2 - i, tag, name }));
  });
}

/**
 * The smooth surface that a job would rebuild from a mesh's own boundary.
 *
 * @example
 * await adapt(next, { metric, geometry: surrogateOfMesh(first) });
 */
export function surrogateOfMesh(
  mesh: Mesh,
  { featureAngle, unit }: { featureAngle?: number; unit?: LengthUnit } = {},
): Surrogate {
  return surrogateOf(networkFromMesh(mesh, featureAngle), { unit });
}

/** How many of each entity a surrogate has. */
export function surrogateCounts(surrogate: Surrogate): ReturnType<typeof countsOf> {
  return countsOf(networkOf(surrogate));
}
