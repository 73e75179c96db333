import { CavitasError } from '../core/error.js';
import type { Operator } from '../cpu/operator.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import type { ComputeContext } from '../gpu/compute-context.js';
import { closestPointSearch } from '../gpu/geometry-queries.js';
import { classifyOnFlats, classifyOnItself } from '../kernel/classify/classification.js';
import type { Classification } from '../kernel/classify/classification.js';
import type { BoundaryLocator } from '../kernel/project/input-boundary.js';
import { networkOf } from '../kernel/surrogate/surrogate.js';
import { backgroundOf, type Background } from '../mesh/background.js';
import { findMeshFeatures } from '../mesh/features/features.js';
import { skeletonOf, type Skeleton } from '../mesh/features/skeleton.js';
import type { Layers } from '../mesh/layers.js';
import { isMixed } from '../mesh/simplices.js';
import type { Mended } from '../mesh/mend/mend.js';
import { cellCount, DIMENSION_OF_TYPE, type Mesh } from '../mesh/mesh.js';
import { regionMeasures, type RegionMeasure } from '../mesh/region-measures.js';
import { tagNumbers } from '../mesh/tags.js';
import type { MetricDomain } from '../metric/domain.js';
import type { Curving } from './measure/report.js';
import type { ShapeReadings } from './measure/shape-gauge.js';
import type { EngineOptions } from './options.js';

/** A mesh of simplices to work on, with its geometry and its options. */
export interface Problem extends MetricDomain {
  options: ProblemOptions;
  /** The regions of the input, or of the geometry that the adapted mesh was made from. */
  givenRegions(adapted: WorkMesh): Pick<RegionMeasure, 'tag' | 'measure'>[];
  /** Whether the mesh was made from a geometry, and so has no facets of its own to keep. */
  isDraft?: boolean;
  /** For a result of a higher order. */
  highOrder?: MetricDomain['highOrder'] & {
    curve(
      problem: Problem,
      operator: Operator,
      tolerance: number | undefined,
      input: BoundaryLocator | null,
    ): Promise<CurvedResult>;
  };
}

export interface ProblemOptions extends EngineOptions {
  usualTolerance?: number;
  /** Where there is no geometry, in place of curving the boundary from its vertices. */
  classifyOwn?(skeleton: Skeleton, featureAngle?: number): Classification;
}

export interface CurvedResult {
  mesh: Mesh;
  curving: Curving;
  shapeReadings: ShapeReadings;
  notes: string[];
}

export async function prepare(
  context: ComputeContext,
  input: Mesh,
  options: ProblemOptions,
  whole: Mended,
): Promise<Problem> {
  const { geometry, featureAngle } = options;
  context.expectCells(cellCount(whole.mesh));
  const { core, layers } = isMixed(whole.mesh)
    ? (await import('../mesh/layers.js')).peelLayers(whole.mesh)
    : { core: whole, layers: null };
  const inInput = (node: number): number => whole.oldNodeOfNew?.[node] ?? node;
  const oldNodeOfNew = (layers && core.oldNodeOfNew?.map(inInput)) ?? whole.oldNodeOfNew;
  const background = backgroundOf(input, { ...core, oldNodeOfNew });
  if (background.mesh.space === 'spacetime') refuseInSpaceTime(whole.mesh, options);
  const network = geometry === undefined ? null : networkOf(geometry);
  const freeze = frozenTags(core.mesh, layers, background, options.freeze);
  const classify = async (): Promise<Classification> => {
    if (background.mesh.space === 'spacetime') {
      const { findStrata } = await import('../mesh/features/strata.js');
      return classifyOnFlats(findStrata(background.mesh, background.neighbours, freeze));
    }
    const skeleton = skeletonOf(background.mesh, background.neighbours, freeze);
    if (!network && options.classifyOwn) return options.classifyOwn(skeleton, featureAngle);
    if (!network)
      return classifyOnItself(findMeshFeatures(background.mesh, skeleton, featureAngle));
    const { classifyOnCad } = await import('../kernel/classify/classify-on-cad.js');
    const settings = { featureAngle, innerTag: layers?.tag };
    return classifyOnCad(background, skeleton, network, settings, closestPointSearch(context));
  };
  context.notes.push(...whole.notes);
  if (background.mesh.space === 'surface') {
    const { crossingNotes } = await import('../mesh/intersections/self-crossings.js');
    context.notes.push(...crossingNotes(whole.mesh));
  }
  let classification: Promise<Classification> | undefined;
  return {
    context,
    options,
    input,
    mesh: core.mesh,
    layers,
    background,
    classify: () => (classification ??= classify()),
    givenRegions: () => regionMeasures(whole.mesh),
  };
}
function refuseInSpaceTime({ periodic }: Mesh, { geometry }: ProblemOptions): void {
  if (!geometry && !periodic?.length) return;
  const what = geometry ? 'a geometry' : 'periodic boundaries';
  throw new CavitasError('unsupported', `a mesh of four dimensions cannot have ${what}.`);
}

/** A tag that only the layers have is frozen already. */
function frozenTags(
  core: Mesh,
  layers: Layers | null,
  { mesh: { dimension, space } }: Background,
  freeze: ProblemOptions['freeze'] = [],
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
