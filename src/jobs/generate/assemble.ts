import { CavitasError } from '../../core/error.js';
import type { Network } from '../../kernel/surrogate/network.js';
import { withNetwork, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { tagNamesOf } from '../../kernel/surrogate/surrogate-mesh.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { concatenate } from '../../mesh/blocks.js';
import { cellDimension, type Mesh } from '../../mesh/mesh.js';
import { pointsInSpace, type Space } from '../../mesh/simplices.js';
import { isRecipe, membersOf } from '../../metric/metric.js';
import { farfieldMesh, farfieldOf } from './farfield.js';
import { keptCells } from './kept.js';
import type { Part } from './model.js';
import type { GenerateOptions } from './options.js';
import { areLevel, flattened, isFlat, isMesh, partOf, partOfMesh } from './parts.js';
import { halfModel } from './symmetry/half-model.js';
import { withMirrorImage } from './symmetry/plane.js';
import { TagRegistry } from './tag-registry.js';

/** What is to be meshed, with tags that do not clash. */
export interface Assembly {
  space: Space;
  /** Coordinates per node of the result. */
  dimension: Mesh['dimension'];
  /** The geometry first. */
  parts: Part[];
  /** The geometry's own faces and curves, if it has the CAD's shapes for them. */
  surrogate?: Surrogate;
  kept: Mesh | null;
  /** Of the bodies, without the far field. */
  diagonal: number;
  tagNames: NonNullable<Mesh['tagNames']>;
  /** No element has it. */
  spareTag: number;
  /** The tags of the facets that a symmetry plane has left nothing of. */
  cutAway: number[];
}

export function assemble(
  geometry: Surrogate | Mesh | null,
  options: GenerateOptions,
  notes: string[],
): Assembly {
  const { keep, embed = [], farfield, featureAngle, surface } = options;

  if (geometry === null && !(keep && farfield)) {
    const message = 'with no geometry, give a mesh to keep and a far field around it.';
    throw new CavitasError('invalid-option', message);
  }
  let parts = geometry === null ? [] : [partOf(geometry, 'body', options, notes)];
  let kept =
    keep && (cellDimension(keep) > 2 || isPlanarCells(keep, parts)) ? keptCells(keep, notes) : null;
  if (keep && !kept) parts.push(partOf(keep, 'kept', { featureAngle }, notes));
  parts.push(...embed.map((shape) => partOf(shape, 'embedded', { featureAngle }, notes)));

  const networks = parts.map(({ network }) => network);
  const bodies = boxAround(
    concatenate([
      ...networks.map(controlPointsOf),
      kept ? pointsInSpace(kept) : new Float64Array(0),
    ]),
  );
  const isLevel = kept ? cellDimension(kept) === 2 : areLevel(networks);
  const isSheet = !isLevel && !farfield && !keep && parts.length === 1 && isFlat(networks[0]);
  const space = surface || isSheet ? 'surface' : isLevel ? 'plane' : 'solid';
  if (geometry !== null && space !== 'plane' && networks[0].faceOfPatch.length === 0) {
    const message = `the geometry has no faces to mesh${surface ? '' : ', and its curves do not lie in a plane of constant z'}.`;
    throw new CavitasError('invalid-geometry', message);
  }
  const axes = space === 'plane' ? 2 : 3;
  const regionNames = farfield
    ? [{ dimension: axes, tag: 1, name: 'fluid' }]
    : regionNamesOf(networks[0], space);
  if (space === 'plane')
    parts = parts.map((part) =>
      flattened(part, kept ? pointsInSpace(kept)[2] : networks[0].points[2]),
    );

  const registry = new TagRegistry(notes);
  if (geometry !== null) registry.claimFor(parts[0], 'geometry');
  kept &&= registry.retagged(kept);
  parts = parts.map((part, i) =>
    part.role === 'body' && i === 0 ? part : registry.claimFor(part, `${part.role} mesh`),
  );
  const surrogate =
    geometry && !isMesh(geometry) ? withNetwork(geometry, parts[0].network) : undefined;
  const outer = farfield && farfieldOf(farfield, axes, notes);
  if (outer) {
    const part = partOfMesh(farfieldMesh(outer, bodies, axes), 'farfield', {});
    parts.push(registry.claimFor(part, null));
  }
  const plane = outer?.plane;
  // A half body gets the sizes that the whole one would.
  const diagonal = boxDiagonal(plane ? withMirrorImage(bodies, plane) : bodies);
  const whole = facetTagsOf(parts, axes);
  if (plane) {
    const keptPoints = kept ? pointsInSpace(kept) : new Float64Array(0);
    parts = halfModel(parts, keptPoints, { plane, space, diagonal, registry });
  }
  const left = facetTagsOf(parts, axes);
  const cutAway = [...whole].filter((tag) => !left.has(tag));

  const source = kept ?? (geometry && isMesh(geometry) ? geometry : null);
  const dimension = space !== 'plane' ? 3 : (source?.dimension ?? (bodies[2] === 0 ? 2 : 3));
  const ofParts = parts
    .flatMap(({ network }) => tagNamesOf(network))
    .filter(({ dimension, tag }) => dimension !== axes - 1 || !cutAway.includes(tag));
  const named = [...(kept?.tagNames ?? []), ...regionNames, ...ofParts];
  const keys = named.map(({ dimension, tag }) => `${dimension} ${tag}`);
  const tagNames = named.filter((_, i) => i === keys.indexOf(keys[i]));
  const spareTag = registry.spare();
  return { space, dimension, parts, surrogate, kept, diagonal, tagNames, spareTag, cutAway };
}

/** The options, without the walls that a symmetry plane has cut away. */
export function withoutCutWalls(options: GenerateOptions, { cutAway }: Assembly): GenerateOptions {
  if (cutAway.length === 0) return options;
  const metric = membersOf(options.metric ?? []).flatMap((member) => {
    if (!isRecipe(member) || member.from !== 'wall' || !Array.isArray(member.tags)) return [member];
    const tags = member.tags.filter((tag) => !cutAway.includes(tag));
    return tags.length > 0 || member.tags.length === 0 ? [{ ...member, tags }] : [];
  });
  return { ...options, metric: metric as GenerateOptions['metric'] };
}

/** Of the faces, or in the plane the curves, that have patches. */
function facetTagsOf(parts: Part[], axes: number): Set<number> {
  const tags = parts.flatMap(({ network: { faces, curves, faceOfPatch, curveOfSegment } }) =>
    axes === 3
      ? [...new Set(faceOfPatch)].map((face) => faces[face].tag)
      : [...new Set(curveOfSegment)].map((curve) => curves[curve].tag),
  );
  return new Set(tags);
}

/** In a planar model, kept triangles are cells. */
function isPlanarCells(keep: Mesh, parts: Part[]): boolean {
  const points = pointsInSpace(keep);
  const own = { points, patchControls: points, segmentControls: points };
  return cellDimension(keep) === 2 && areLevel([own, ...parts.map(({ network }) => network)]);
}

/** Points whose hull holds a network. */
function controlPointsOf({ points, patchControls, segmentControls }: Network): Float64Array {
  return concatenate([points, patchControls, segmentControls]);
}

function regionNamesOf(network: Network, space: Space): Assembly['tagNames'] {
  if (space === 'surface') return [];
  if (space === 'plane') return tagNamesOf(network).filter(({ dimension }) => dimension === 2);
  return (network.bodyNames ?? [])
    .map((name, i) => ({ dimension: 3, tag: i + 1, name }))
    .filter(({ name }) => name);
}
