// `cavitas/frontend`: what the command and the workbench need besides the jobs, for front ends like them.

// Options, errors and reports in words.
export { OPTIONS } from './runtime/option-tables.js';
export type { DeclaredOption, OptionsOf, OptionTable } from './core/options.js';
export { namingFiles } from './core/error.js';
export { counted, figure, listed } from './core/words.js';
export { describeChanges, describeDefects } from './kernel/occt/heal-report.js';
export { probeBackend } from './gpu/device.js';

// Taking in what a user gives.
export { fileKindOf } from './jobs/files/file-kind.js';
export { goalSuffixOf } from './io/su2/adjoint.js';
export { fieldsAtNodes, fieldsOnto } from './engine/transfer/fields-onto.js';
export { checkSelector, parseRules } from './design/attributes/rules.js';
export { applyAttributes, evaluateDesign } from './design/design-jobs.js';

// Counting, tagging and drawing.
export { cellCount, cellDimension, DIMENSION_OF_TYPE, nodeCount } from './mesh/mesh.js';
export { nodesPerElement, SHAPES } from './mesh/shapes.js';
export { withTagsByName } from './mesh/tags-by-name.js';
export { surrogateCounts } from './kernel/surrogate/surrogate-mesh.js';
export { VisibleFaces, type FaceSet } from './mesh/surface/visible-faces.js';
export { tessellate, tessellateLines } from './mesh/surface/tessellate.js';
export { concatenate } from './mesh/blocks.js';
export { buffersIn } from './runtime/worker/buffers.js';
