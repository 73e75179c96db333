// CGNS, in its HDF5 container.
import type { MeshCodec } from '../format.js';
import { loadHdf5 } from './hdf5.js';
import { readCgnsMesh } from './read-mesh.js';
import { readTree } from './read-tree.js';
import { cgnsTreeOf } from './write-mesh.js';
import { writeTree } from './write-tree.js';

export async function cgnsCodec(): Promise<MeshCodec> {
  const hdf5 = await loadHdf5();
  return {
    read: (bytes, name) => readTree(hdf5, bytes, name, readCgnsMesh),
    write(mesh) {
      const notes: string[] = [];
      const bytes = writeTree(hdf5, cgnsTreeOf(mesh, notes));
      return { chunks: [bytes], sideFiles: [], notes: [...new Set(notes)] };
    },
  };
}
