import { CavitasError } from '../core/error.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import type { Compute } from '../gpu/compute-context.js';
import { feetOf } from '../gpu/geometry-queries.js';
import { bindToFlats, bindToItself, type Binding } from '../kernel/classify/classification.js';
import { networkOf } from '../kernel/surrogate/surrogate.js';
import { backgroundOf, type Background } from '../mesh/background.js';
import { findFeatures } from '../mesh/features/features.js';
import { skeletonOf, type Skeleton } from '../mesh/features/skeleton.js';
import { crossingNotes } from '../mesh/intersections/self-crossings.js';
import { isMixed, peelLayers, type Layers } from '../mesh/layers.js';
import { mend, type Mended } from '../mesh/mend/mend.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../mesh/mesh.js';
import { regionMeasures, type RegionMeasure } from '../mesh/region-measures.js';
import { tagNumbers } from '../mesh/tags.js';
import type { Site } from '../metric/domain.js';
import type { AdaptOptions } from './options.js';

/** The simplices that a job works on, and how to tie them to their geometry. */
export interface Prepared {
  mesh: Mesh;
  layers: Layers | null;
  /** The regions of the input, or of the geometry that the adapted mesh was made from. */
  givenRegions(adapted: WorkMesh): Pick<RegionMeasure, 'tag' | 'measure'>[];
  /** Whether the mesh was made from a geometry, and so has no facets of its own to keep. */
  isDraft?: boolean;
  background: Background;
  siteFor(compute: Compute, bounds: Site['bounds']): Site;
}

export interface PrepareOptions extends Pick<AdaptOptions, 'geometry' | 'freeze' | 'featureAngle'> {
  /** Where there is no geometry, in place of curving the boundary from its vertices. */
  bindOwn?(skeleton: Skeleton, featureAngle?: number): Binding;
}

export function prepare(
  input: Mesh,
  options: PrepareOptions,
  whole: Mended = mend(input),
): Prepared {
  const { geometry, featureAngle } = options;
  const { core, layers } = isMixed(whole.mesh)
    ? peelLayers(whole.mesh)
    : { core: whole, layers: null };
  const oldNodeOfNew =
    layers && core.oldNodeOfNew
      ? core.oldNodeOfNew.map((node) => whole.oldNodeOfNew?.[node] ?? node)
      : whole.oldNodeOfNew;
  const background = backgroundOf(input, { ...core, oldNodeOfNew });
  if (background.mesh.space === 'spacetime') refuseInSpaceTime(whole.mesh, options);
  const network = geometry === undefined ? null : networkOf(geometry);
  const freeze = frozenTags(core.mesh, layers, background, options.freeze);
  const bind = async (compute: Compute): Promise<Binding> => {
    if (background.mesh.space === 'spacetime') {
      const { findStrata } = await import('../mesh/features/strata.js');
      return bindToFlats(findStrata(background.mesh, background.neighbours, freeze));
    }
    const skeleton = skeletonOf(background.mesh, background.neighbours, freeze);
    if (!network && options.bindOwn) return options.bindOwn(skeleton, featureAngle);
    if (!network) return bindToItself(findFeatures(background.mesh, skeleton, featureAngle));
    const { bindToGeometry } = await import('../kernel/classify/classify-on-cad.js');
    return bindToGeometry(
      background,
      skeleton,
      network,
      { featureAngle, innerTag: layers?.tag },
      (finder, points) => feetOf(finder, points, compute),
    );
  };
  const crossings = background.mesh.space === 'surface' ? crossingNotes(whole.mesh) : [];
  const notes = [...whole.notes, ...crossings];
  const givenRegions = (): RegionMeasure[] => regionMeasures(whole.mesh);
  return preparedFrom({ mesh: core.mesh, layers, background, givenRegions }, notes, bind);
}

export function preparedFrom(
  parts: Omit<Prepared, 'siteFor'>,
  notes: string[],
  bind: (compute: Compute) => Promise<Binding>,
): Prepared {
  return {
    ...parts,
    siteFor(compute, bounds) {
      let binding: Promise<Binding> | undefined;
      const layers = parts.layers?.mesh ?? null;
      return {
        ...parts,
        layers,
        compute,
        bounds,
        notes: [...notes],
        bind: () => (binding ??= bind(compute)),
      };
    },
  };
}

function refuseInSpaceTime({ periodic }: Mesh, { geometry }: PrepareOptions): void {
  if (!geometry && !periodic?.length) return;
  const what = geometry ? 'a geometry' : 'periodic boundaries';
  throw new CavitasError('unsupported', `a mesh of four dimensions cannot have ${what}.`);
}

/** A tag that only the layers have is frozen already. */
function frozenTags(
  core: Mesh,
  layers: Layers | null,
  { mesh: { dimension, space } }: Background,
  freeze: PrepareOptions['freeze'] = [],
): number[] {
  const dimensions = space === 'surface' ? [1, 2] : [dimension - 1];
  const has = (mesh: Mesh | undefined, tag: number): boolean =>
    (mesh?.elements ?? []).some(
      ({ type, tags }) => dimensions.includes(DIMENSION_OF_TYPE[type]) && tags.includes(tag),
    );
  return tagNumbers(core, freeze, dimensions).filter(
    (tag) => has(core, tag) || !has(layers?.mesh, tag),
  );
}
