import type { ComputeContext } from '../gpu/compute-context.js';
import type { Classification } from '../kernel/classify/classification.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import type { Background } from '../mesh/background.js';
import type { Layers } from '../mesh/layers.js';
import type { Mesh } from '../mesh/mesh.js';
import type { LocalSizer } from './grading/grader.js';
import type { SizeOptions } from './options.js';

/** What a metric is worked out on. */
export interface MetricDomain {
  context: ComputeContext;
  /** `usualTolerance` stands in for the default one, and so gives way to a count of cells. */
  options: SizeOptions & { usualTolerance?: number };
  /** As its user gave it. */
  input: Mesh;
  /** The mended simplices, with their fields. */
  mesh: Mesh;
  /** The rest of a mixed mesh. */
  layers: Layers | null;
  background: Background;
  /** Ties the boundary to its geometry, when first called. */
  classify(): Promise<Classification>;
  /** Whether the metric is wanted at the nodes alone, for a file. */
  isNodal?: boolean;
  /** Whether curvature asks for one size in all directions. */
  isIsotropic?: boolean;
  /** Whether layers are grown or adapted. */
  hasLayers?: boolean;
  /** Whether the thin simplices of the mesh are cut from stacks, which are adapted as those. */
  hasStacks?: boolean;
  /** The sizes that a model asks for besides its curvature. */
  local?: LocalSizer;
  /** For a result of a higher order: its default tolerance, and the sizes that curvature asks for. */
  highOrder?: { tolerance: number; patchMetrics(patches: Patches, sag: Sag): Float64Array };
}
