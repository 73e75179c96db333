// Jobs.
export { adapt } from './adapt.js';
export { check } from './check.js';
export type { AdaptOptions, CheckOptions, Executor, Progress } from './adapt/options.js';
export type {
  AdaptReport,
  CheckReport,
  Conformity,
  Shape,
  Curving,
  Histogram,
  Jacobians,
  Round,
} from './adapt/report.js';
export { curve } from './curve.js';
export type { CurveOptions, CurveReport } from './curve/curve.js';
export { generate } from './generate.js';
export type { Farfield, GenerateOptions, GenerateReport } from './generate/options.js';
export { refine } from './refine.js';
export type { RefineOptions, RefineReport } from './refine/refine.js';
export type { Skewness } from './refine/skewness.js';
export { adaptToLevelSet } from './adapt-to-level-set.js';
export type { LevelSetOptions, LevelSetReport } from './level-set/options.js';
export { extrude, type ExtrudeOptions } from './spacetime/extrude.js';
export { slice } from './spacetime/slice.js';
export { mend } from './mesh/public-mend.js';

// Meshes and metrics.
export type { ElementBlock, ElementType, Field, Mesh } from './mesh/mesh.js';
export {
  buildMetric,
  type MetricOptions,
  type MetricReport,
} from './adapt/metrics/build-metric.js';
export type { ErrorFunction, Metric, MetricFunction, MetricRecipe } from './metric/metric.js';
export { surfaceOf, type Surface, type SurfaceOptions } from './surface/surface-of.js';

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
} from './adapt/geometry-jobs.js';
export type { Surrogate } from './kernel/surrogate.js';
export { readSurrogate, writeSurrogate } from './kernel/surrogate-file.js';
export { surrogateToMesh } from './kernel/surrogate-mesh.js';
export type { LengthUnit } from './kernel/units.js';

// Devices and failures.
export {
  benchmarkKernels,
  type BenchmarkOptions,
  type BenchmarkReport,
} from './benchmark/benchmark-kernels.js';
export type { AdapterDescription, BackendOptions } from './gpu/backend-options.js';
export { listAdapters } from './gpu/device.js';
export { CavitasError, type ErrorCode } from './mesh/error.js';
