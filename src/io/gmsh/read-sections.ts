import { GmshReader } from './gmsh-reader.js';
import { readView, type GmshView } from './read-data.js';
import { Elements } from './read-elements.js';
import { readEntities, readPhysicalNames } from './read-entities.js';
import type { Entities, PhysicalName } from './read-entities.js';
import { GmshNodes } from './read-nodes.js';
import { readPeriodic, type Periodicities } from './read-periodic.js';

/** What a file holds, before it is made a mesh. */
export interface GmshSections {
  reader: GmshReader;
  nodes: GmshNodes;
  elements: Elements;
  entities: Entities;
  names: PhysicalName[];
  views: Map<string, GmshView>;
  periodicities: Periodicities;
}

/** These say nothing about the mesh or its fields. */
const UNREMARKED = ['comments', 'interpolationscheme', 'ghostelements'];

export function readGmshSections(bytes: Uint8Array, name: string): GmshSections {
  const reader: GmshReader = new GmshReader(bytes, name);
  const { scanner } = reader;
  if (scanner.hasToken() && /^\(\d/.test(scanner.token())) {
    reader.fail("this is Fluent's .msh format, not Gmsh's", 'unsupported');
  }
  const nodes = new GmshNodes(reader);
  const file: GmshSections = {
    reader,
    nodes,
    elements: new Elements(reader, nodes),
    entities: new Map(),
    names: [],
    views: new Map(),
    periodicities: new Map(),
  };
  const seen = new Set<string>();
  for (let section: string | null; (section = reader.nextSection()) !== null;) {
    if (!readSection(section, file)) {
      reader.skipContents();
      const isWorthNote = !UNREMARKED.includes(section) && !seen.has(section);
      if (isWorthNote) reader.notes.push(`passed over ${reader.section}`);
    }
    reader.endSection();
    seen.add(section);
  }
  if (!reader.version) reader.fail('there is no $MeshFormat: this is not a Gmsh file');
  if (!seen.has('elements')) {
    const cause = file.views.size
      ? 'the file holds fields without their mesh'
      : 'the file is cut off';
    reader.fail(`there is no $Elements: ${cause}`);
  }
  return file;
}

/** Returns whether the section is one that is read. */
function readSection(section: string, file: GmshSections): boolean {
  const { reader, nodes, elements, entities } = file;
  if (section === 'nod')
    reader.fail('MSH version 1 cannot be read; save as 4.1 or 2.2', 'unsupported');
  if (section.startsWith('end')) reader.fail(`${reader.section} ends a section that was not begun`);
  if (section === 'meshformat') {
    reader.readMeshFormat();
    return true;
  }
  if (!reader.version && section !== 'comments') {
    reader.fail(`${reader.section} comes before $MeshFormat`);
  }
  const isVersion2 = reader.version === 2;
  switch (section) {
    case 'physicalnames':
      for (const entry of readPhysicalNames(reader)) file.names.push(entry);
      return true;
    case 'entities':
    case 'partitionedentities':
      if (!isVersion2) readEntities(reader, entities, section !== 'entities');
      return !isVersion2;
    case 'nodes':
    case 'parametricnodes':
      if (isVersion2) nodes.readVersion2(section !== 'nodes');
      else nodes.readVersion4();
      return true;
    case 'elements':
      if (isVersion2) elements.readVersion2();
      else elements.readVersion4(entities);
      return true;
    case 'periodic':
      readPeriodic(reader, nodes, file.periodicities);
      return true;
    case 'nodedata':
    case 'elementdata':
      readView(reader, section === 'nodedata' ? 'nodes' : 'cells', file.views);
      return true;
    default:
      return false;
  }
}
