// All that the workbench takes from the library beyond its public entries.
export { fieldsAtNodes, fieldsOnto } from '../../dist/engine/transfer/fields-onto.js';
export { describeChanges, describeDefects } from '../../dist/cli/describe-healing.js';
export { splitName } from '../../dist/io/format.js';
export { FIELD_FORMATS } from '../../dist/io/formats.js';
export { cadFormatOfBytes, cadFormatOfName } from '../../dist/kernel/occt/cad-text.js';
export { isSurrogateFile } from '../../dist/kernel/surrogate/surrogate-file.js';
export { concatenate } from '../../dist/mesh/blocks.js';
export { box } from '../../dist/mesh/box.js';
export { cellDimension, DIMENSION_OF_TYPE, nodeCount } from '../../dist/mesh/mesh.js';
export { nodesPerElement, SHAPES } from '../../dist/mesh/shapes.js';
export { cellCount } from '../../dist/mesh/mend/validate.js';
export { Skin, type FaceSet } from '../../dist/mesh/surface/visible-faces.js';
export { tessellate, tessellateLines } from '../../dist/mesh/surface/tessellate.js';
export { buffersIn } from '../../dist/runtime/worker/buffers.js';
