// Gmsh's .msh, versions 2.2 and 4.1, text and binary.
import { mergeBlocks } from '../../mesh/blocks.js';
import type { MeshCodec } from '../format.js';
import { noteLostMarks, refuse4D } from '../reductions.js';
import { GmshWriter } from './gmsh-writer.js';
import { gmshModelOf } from './model.js';
import { withPhysicalTags, writePhysicalNames } from './physical-groups.js';
import { readGmshMesh } from './read-mesh.js';
import { writeData } from './write-data.js';
import { writePeriodic } from './write-periodic.js';
import { writeVersion2 } from './write-version-2.js';
import { writeVersion4 } from './write-version-4.js';

export const gmshCodec: MeshCodec = {
  read: readGmshMesh,
  write(input, layout) {
    refuse4D(input, 'Gmsh');
    const notes: string[] = [];
    const out = new GmshWriter(layout);
    const mesh = withPhysicalTags(out.version, mergeBlocks(input), notes);
    const model = gmshModelOf(mesh);
    if (mesh.dimension === 2) notes.push('wrote the 2D mesh in 3D, at z = 0');
    noteLostMarks(mesh, notes);
    writePhysicalNames(out, mesh, notes);
    const listing = (out.version === 2.2 ? writeVersion2 : writeVersion4)(out, mesh, model);
    writePeriodic(out, mesh, model);
    writeData(out, mesh, model, listing, notes);
    return { chunks: out.sink.chunks(), sideFiles: [], notes };
  },
};
