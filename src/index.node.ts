// `cavitas/node`: reading and writing by path.
export {
  readFieldsFile,
  readMeshFile,
  writeFieldsFile,
  writeMeshFile,
  type WriteFileOptions,
} from './io/files.node.js';
