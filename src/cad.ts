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
