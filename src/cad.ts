/** `cavitas/cad`: all that needs OpenCascade, which is loaded when a file is first read. */
export {
  buildSurrogate,
  type SurrogateOptions,
  type SurrogateReport,
} from './kernel/occt/build-surrogate.js';
export type { CadFormat } from './kernel/occt/cad-text.js';
export { healCad, type HealOptions } from './kernel/occt/heal.js';
export type { Defect, DefectKind, HealReport, RepairAction } from './kernel/occt/heal-report.js';
export type { CadFace, CadModel } from './kernel/occt/model.js';
export type { CadJobOptions, CadProgress } from './kernel/occt/pacer.js';
export { readCad, type ReadCadOptions } from './kernel/occt/read.js';
export { writeCad, type WriteCadOptions } from './kernel/occt/write.js';

// When the design changes.
export {
  adaptOnCad,
  buildCad,
  designVelocities,
  diffCad,
  meshCad,
  morph,
  remesh,
  selectCad,
  withAttributes,
  type MorphOptions,
  type RemeshOptions,
} from './design/index.js';
export type { CadEntity } from './design/attributes/attributes.js';
export type { Rule, Selection, Selector } from './design/attributes/rules.js';
export type { CadDiff } from './design/compare/diff.js';
export type { MorphReport } from './design/morph/morph.js';
export type { BuildCadOptions } from './design/parametric/build.js';
export type { Design, Solid } from './design/parametric/solid.js';
export type { VelocityOptions, VelocityReport } from './design/parametric/velocities.js';
export type { RemeshReport } from './design/remesh/remesh.js';

// Shapes from data.
export { loft, type LoftOptions, type LoftReport } from './shapes/loft/loft.js';
export { readContours } from './shapes/loft/read-contours.js';
export { pack } from './shapes/pack/index.js';
export type { PackOptions, PackReport, Particles } from './shapes/pack/options.js';
export type { Particle } from './shapes/pack/particle.js';
export { findFeatures } from './shapes/sheet/find-features.js';
export type { FeatureReport, Sheet } from './shapes/sheet/report.js';
export { reconstruct } from './shapes/reconstruct/index.js';
export type { ReconstructOptions, ReconstructReport } from './shapes/reconstruct/options.js';
