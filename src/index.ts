// Jobs.

export { adapt } from './jobs/adapt/adapt.js';
export { check } from './jobs/check/check.js';
export type { AdaptOptions, CheckOptions, Executor, Progress } from './engine/options.js';
export type {
  AdaptReport,
  CheckReport,
  Conformity,
  Shape,
  Curving,
  Histogram,
  Jacobians,
  Round,
} from './engine/measure/report.js';
export { curve } from './jobs/curve/index.js';
export type { CurveOptions, CurveReport } from './jobs/curve/curve.js';
export { generate } from './jobs/generate/generate.js';
export type { Farfield, GenerateOptions, GenerateReport } from './jobs/generate/options.js';
export { refine } from './jobs/refine/index.js';
export type { RefineOptions, RefineReport } from './jobs/refine/refine.js';
export type { Skewness } from './jobs/refine/skewness.js';
export { adaptToLevelSet } from './jobs/level-set/adapt-to-level-set.js';
export type { LevelSetOptions, LevelSetReport } from './jobs/level-set/options.js';
export { extrude, type ExtrudeOptions } from './jobs/spacetime/extrude.js';
export { slice } from './jobs/spacetime/slice.js';
export { mend } from './mesh/mend/public-mend.js';

// Meshes and metrics.
export type { ElementBlock, ElementType, Field, Mesh } from './mesh/mesh.js';
export { buildMetric, type MetricOptions, type MetricReport } from './jobs/metric/build-metric.js';
export type { ErrorFunction, Metric, MetricFunction, MetricRecipe } from './metric/metric.js';
export { surfaceOf, type Surface, type SurfaceOptions } from './mesh/surface/surface-of.js';

// Formats.
export type { FieldFormat, MeshFormat } from './io/formats.js';
export { readFields, readMesh, type ReadOptions } from './io/read.js';
export type { ByteSource } from './io/source.js';
export { writeFields, writeMesh, type WriteOptions, type Written } from './io/write.js';

// Geometry.
export {
  curvatureMetric,
  project,
  type CurvatureOptions,
  type Projection,
  type ProjectOptions,
} from './jobs/geometry/geometry-jobs.js';
export type { Surrogate } from './kernel/surrogate/surrogate.js';
export { readSurrogate, writeSurrogate } from './kernel/surrogate/surrogate-file.js';
export { surrogateToMesh } from './kernel/surrogate/surrogate-mesh.js';
export type { LengthUnit } from './core/units.js';

// Devices and failures.
export {
  benchmarkKernels,
  type BenchmarkOptions,
  type BenchmarkReport,
} from './jobs/benchmark/benchmark-kernels.js';
export type { AdapterDescription, BackendOptions } from './gpu/backend-options.js';
export { listAdapters } from './gpu/device.js';
export { CavitasError, type ErrorCode } from './core/error.js';
