// Turns what the user gives into parts of a model.
import { CavitasError } from '../../core/error.js';
import { patchesFromFeatures } from '../../kernel/surrogate/from-facets/network-from-facets.js';
import { emptyNetwork, type Network } from '../../kernel/surrogate/network.js';
import { gluedNetworkOf, networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { orientation2 } from '../../math/predicates.js';
import { dot, normalise, triangleNormal } from '../../math/vector.js';
import { elementsWhere } from '../../mesh/blocks.js';
import { findMeshFeatures } from '../../mesh/features/features.js';
import { FROZEN, skeletonOf } from '../../mesh/features/skeleton.js';
import { mendMesh, newTag } from '../../mesh/mend/mend.js';
import { cellDimension, type Mesh } from '../../mesh/mesh.js';
import { blocksUpTo, pointsInSpace, whyNotLinear, type Simplices } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import type { Part, Role, Sided } from './model.js';
import type { GenerateOptions } from './options.js';

/** A planar model's heights differ by under this share of its size, from rounding alone. */
const LEVEL = 1e-9;

export function isMesh(shape: Mesh | Surrogate): shape is Mesh {
  return (shape as Mesh | undefined)?.elements !== undefined;
}

export function partOf(
  shape: Mesh | Surrogate,
  role: Role,
  options: Pick<GenerateOptions, 'surface' | 'freeze' | 'featureAngle'>,
  notes: string[],
): Part {
  if (!isMesh(shape)) {
    const network = (!options.surface && gluedNetworkOf(shape)) || networkOf(shape);
    if (options.freeze?.length)
      throw new CavitasError('invalid-option', 'only the elements of a mesh can be frozen.');
    // Only a mesh's boundary is sampled with no error at all.
    return { role, network, isExact: shape.error > 0 };
  }
  if (shape.dimension === 4) {
    const message = 'a mesh of four dimensions is no geometry. Extrude a mesh in space.';
    throw new CavitasError('unsupported', message);
  }
  if (cellDimension(shape) > 2) {
    const message =
      'the mesh has cells already. Adapt it, or give it as --keep (keep) to mesh around it.';
    throw new CavitasError('unsupported', message);
  }
  const mended = mendMesh(shape);
  if (role === 'body') notes.push(...mended.notes);
  const mesh = role === 'body' ? mended.mesh : without(mended.mesh, newTag(shape));
  return partOfMesh(mesh, role, options);
}

/** The border of a sheet among cells is no boundary, so the elements that mending gave it go again. */
function without(mesh: Mesh, tag: number): Mesh {
  const elements = mesh.elements.map((block) => elementsWhere(block, (e) => block.tags[e] !== tag));
  return { ...mesh, elements };
}

/** Of a mended mesh of triangles or lines, whose vertices keep their numbers. */
export function partOfMesh(
  mesh: Mesh,
  role: Role,
  { freeze = [], featureAngle }: Pick<GenerateOptions, 'freeze' | 'featureAngle'>,
): Part {
  const reason = whyNotLinear(mesh);
  if (reason) {
    const message = `the mesh must consist of linear triangles or lines, but ${reason}.`;
    throw new CavitasError('unsupported', message);
  }
  const points = pointsInSpace(mesh);
  const blocks = blocksUpTo(mesh, 2);
  const simplices: Simplices = { space: 'surface', dimension: 2, points, blocks };
  const skeleton = skeletonOf(simplices, new Int32Array(0), tagNumbers(mesh, freeze, [1, 2]));
  const features = findMeshFeatures(simplices, skeleton, featureAngle);
  const { network } = patchesFromFeatures(features);
  for (const { dimension, tag, name } of mesh.tagNames ?? []) {
    for (const entity of [[], network.curves, network.faces][dimension] ?? [])
      if (entity.tag === tag) entity.name = name;
  }
  const frozen = role === 'kept' || role === 'keptBoundary' ? FROZEN : 0;
  const roles = [...features.triangles.roles.view(), ...features.edges.roles.view()];
  return { role, network, bits: Uint8Array.from(roles, (bits) => bits | frozen) };
}

/** Whether some networks lie in one plane of constant z. */
export function areLevel(
  networks: Pick<Network, 'points' | 'patchControls' | 'segmentControls'>[],
): boolean {
  const arrays = networks.flatMap((one) => [one.points, one.patchControls, one.segmentControls]);
  const points = arrays.filter(({ length }) => length > 0).flatMap((some) => [...boxAround(some)]);
  const box = boxAround(Float64Array.from(points));
  return box[5] - box[2] <= LEVEL * boxDiagonal(box);
}

/** Whether a network's faces lie in any one plane. */
export function isFlat({ points, patchVertices, patchControls }: Network): boolean {
  const [widest, normal, way] = [0, 1, 2].map(() => new Float64Array(3));
  for (let at = 0; at < patchVertices.length; at += 3) {
    const [a, b, c] = patchVertices.subarray(at);
    triangleNormal(points, 3 * a, 3 * b, 3 * c, normal);
    if (dot(normal, 0, normal, 0) > dot(widest, 0, widest, 0)) widest.set(normal);
  }
  // Tilting rounds every coordinate, and an STL file's to single precision.
  const thickness = 1000 * LEVEL * boxDiagonal(boxAround(points));
  const isInPlane = (values: Float64Array): boolean =>
    values.every((value, at) => {
      way[at % 3] = value - points[at % 3];
      return at % 3 < 2 || Math.abs(dot(way, 0, widest, 0)) <= thickness;
    });
  return normalise(widest) > 0 && isInPlane(points) && isInPlane(patchControls);
}

/** A planar part as its curves alone, at one height. Each has the tags of the faces beside it. */
export function flattened(part: Part, height: number): Part {
  const { network, role } = part;
  const { points, patchVertices, faceOfPatch, faces, segmentVertices, curveOfSegment } = network;
  const curves = network.curves.map((curve): Sided => ({ ...curve }));
  const keyOf = (a: number, b: number): number => a * points.length + b;
  const curveOnSide = new Map<number, Sided>();
  curveOfSegment.forEach((curve, s) =>
    curveOnSide.set(keyOf(segmentVertices[2 * s], segmentVertices[2 * s + 1]), curves[curve]),
  );
  // A thin patch's straight triangle may turn the wrong way, so each face votes.
  const areas = new Float64Array(faces.length);
  faceOfPatch.forEach((face, patch) => {
    const [a, b, c] = patchVertices.subarray(3 * patch, 3 * patch + 3);
    areas[face] += orientation2(points, 3 * a, 3 * b, 3 * c);
  });
  patchVertices.forEach((vertex, at) => {
    const face = faceOfPatch[Math.floor(at / 3)];
    const next = patchVertices[at % 3 === 2 ? at - 2 : at + 1];
    const [a, b] = areas[face] > 0 ? [vertex, next] : [next, vertex];
    const [along, against] = [keyOf(a, b), keyOf(b, a)].map((key) => curveOnSide.get(key));
    const region = Math.max(1, faces[face].tag);
    if (along && role === 'body') along.body = region;
    if (against && role === 'body') against.beyond = region;
  });
  const level = (values: Float64Array): Float64Array =>
    values.map((value, at) => (at % 3 === 2 ? height : value));
  return {
    role,
    bits: part.bits?.subarray(faceOfPatch.length),
    network: {
      ...emptyNetwork(),
      points: level(points),
      segmentVertices,
      segmentControls: level(network.segmentControls),
      curveOfSegment,
      corners: network.corners,
      curves,
    },
  };
}
