// `cavitas/node`: reading and writing by path.

export {
  readFieldsFile,
  readMeshFile,
  writeFieldsFile,
  writeMeshFile,
  type WriteFileOptions,
} from './io/files.node.js';
export { adaptToFile } from './jobs/adapt/adapt-to-file.node.js';
