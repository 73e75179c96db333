/** `cavitas/cad`: all that needs OpenCascade, which is loaded when a file is first read. */
export { buildSurrogate, type SurrogateReport } from './kernel/occt/build-surrogate.js';
export type { CadFormat } from './kernel/occt/cad-text.js';
export { healCad } from './kernel/occt/heal.js';
export type { Defect, DefectKind, HealReport, RepairAction } from './kernel/occt/heal-report.js';
export type { CadFace, CadModel } from './kernel/occt/model.js';
export type {
  BuildCadOptions,
  CadJobOptions,
  CadProgress,
  HealOptions,
  ReadCadOptions,
  SurrogateOptions,
  WriteCadOptions,
} from './kernel/occt/options.js';
export { readCad } from './kernel/occt/read.js';
export { writeCad } from './kernel/occt/write.js';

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
} from './design/design-jobs.js';
export type { MorphOptions, RemeshOptions, VelocityOptions } from './design/options.js';
export type { CadEntity } from './design/attributes/attributes.js';
export type { Rule, Selection, Selector } from './design/attributes/rules.js';
export type { CadDiff } from './design/compare/diff.js';
export type { MorphReport } from './design/morph/morph.js';
export type { Design, Solid } from './design/parametric/solid.js';
export type { VelocityReport } from './design/parametric/velocities.js';
export type { RemeshReport } from './design/remesh/remesh.js';

// Shapes from data.
export { loft } from './shapes/loft/loft.js';
export type { LoftOptions, LoftReport } from './shapes/loft/options.js';
export { readContours } from './shapes/loft/read-contours.js';
export { pack } from './shapes/pack/pack.js';
export type { PackOptions, PackReport, Particles } from './shapes/pack/options.js';
export type { Particle } from './shapes/pack/particle.js';
export { findFeatures } from './shapes/sheet/find-features.js';
export type { FeatureReport, Sheet } from './shapes/sheet/report.js';
export { reconstruct } from './shapes/reconstruct/reconstruct.js';
export type { ReconstructOptions, ReconstructReport } from './shapes/reconstruct/options.js';
