// Jobs.

export { adapt } from './jobs/adapt/adapt.js';
export type { AdaptOptions, Executor } from './engine/options.js';
export type {
  AdaptReport,
  Conformity,
  Curving,
  Histogram,
  Jacobians,
  LayerReport,
  Round,
  Shape,
} from './engine/measure/report.js';
export { check } from './jobs/check/check.js';
export type { CheckOptions, CheckReport } from './jobs/check/options.js';
export type { FiniteVolume } from './jobs/check/finite-volume.js';
export { curve } from './jobs/curve/curve.js';
export type { CurveOptions, CurveReport } from './jobs/curve/options.js';
export { generate } from './jobs/generate/generate.js';
export type { Farfield, GenerateOptions, GenerateReport } from './jobs/generate/options.js';
export { refine } from './jobs/refine/refine.js';
export type { RefineOptions, RefineReport } from './jobs/refine/options.js';
export type { Skewness } from './jobs/refine/skewness.js';
export { adaptToLevelSet } from './jobs/level-set/adapt-to-level-set.js';
export type { LevelSetOptions, LevelSetReport } from './jobs/level-set/options.js';
export { loop } from './jobs/loop/loop.js';
export type { Cycle, LoopOptions, LoopReport, Solver } from './jobs/loop/options.js';
export { transfer } from './jobs/transfer/transfer.js';
export type { TransferOptions } from './jobs/transfer/options.js';
export { wallDistance } from './jobs/distance/wall-distance.js';
export type { DistanceOptions } from './jobs/distance/options.js';
export { extrude } from './jobs/spacetime/extrude.js';
export type { ExtrudeOptions } from './jobs/spacetime/options.js';
export { slice } from './jobs/spacetime/slice.js';
export { mend } from './mesh/mend/public-mend.js';
export type { MendOptions } from './mesh/mend/options.js';
export type { Progress } from './core/job-context.js';
export type { AdapterDescription, JobReport } from './core/report.js';

// Meshes and metrics.
export { box } from './mesh/box.js';
export type { ElementBlock, ElementType, Field, Mesh } from './mesh/mesh.js';
export { buildMetric } from './jobs/metric/build-metric.js';
export type { MetricOptions, MetricReport } from './jobs/metric/options.js';
export type { Metric, MetricFunction, MetricRecipe } from './metric/metric.js';
export type { ErrorFunction } from './metric/recipe-options.js';
export { surfaceOf, type Surface, type SurfaceOptions } from './mesh/surface/surface-of.js';

// Formats.
export type { FieldFormat, MeshFormat } from './io/formats.js';
export { readFields, readMesh, type ReadOptions } from './io/read.js';
export type { ByteSource } from './io/source.js';
export { writeFields, writeMesh, type WriteOptions, type Written } from './io/write.js';

// Geometry.
export { curvatureMetric, project, type Projection } from './jobs/geometry/geometry-jobs.js';
export type { CurvatureOptions, ProjectOptions } from './jobs/geometry/options.js';
export type { Surrogate } from './kernel/surrogate/surrogate.js';
export { readSurrogate, writeSurrogate } from './kernel/surrogate/surrogate-file.js';
export { surrogateOfMesh, surrogateToMesh } from './kernel/surrogate/surrogate-mesh.js';
export type { LengthUnit } from './core/units.js';

// Devices and failures.
export { benchmarkKernels } from './jobs/benchmark/benchmark-kernels.js';
export type { BenchmarkOptions, BenchmarkReport } from './jobs/benchmark/options.js';
export { listAdapters, type BackendOptions } from './gpu/device.js';
export { CavitasError, type ErrorCode } from './core/error.js';
