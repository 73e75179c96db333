import { GmshReader } from './gmsh-reader.js';
import { readView, type GmshView } from './read-data.js';
import { Elements } from './read-elements.js';
import { readEntities, readPhysicalNames } from './read-entities.js';
import type { Entities, PhysicalName } from './read-entities.js';
import { GmshNodes } from './read-nodes.js';
import { readPeriodic, type Periodicities } from './read-periodic.js';

/** These say nothing about the mesh or its fields. */
const UNREMARKED = ['comments', 'interpolationscheme', 'ghostelements'];

/** What a file holds, before it is made a mesh. */
export class GmshSections {
  readonly reader: GmshReader;
  readonly nodes: GmshNodes;
  readonly elements: Elements;
  readonly names: PhysicalName[] = [];
  readonly views = new Map<string, GmshView>();
  readonly periodicities: Periodicities = new Map();
  private readonly entities: Entities = new Map();

  constructor(bytes: Uint8Array, name: string) {
    const reader = new GmshReader(bytes, name);
    if (reader.scanner.hasToken() && /^\(\d/.test(reader.scanner.token())) {
      reader.fail("this is Fluent's .msh format, not Gmsh's", 'unsupported');
    }
    this.reader = reader;
    this.nodes = new GmshNodes(reader);
    this.elements = new Elements(reader, this.nodes);
    const seen = new Set<string>();
    for (let section: string | null; (section = reader.nextSection()) !== null;) {
      if (!this.readSection(section)) {
        reader.skipContents();
        const isWorthNote = !UNREMARKED.includes(section) && !seen.has(section);
        if (isWorthNote) reader.notes.push(`passed over ${reader.section}`);
      }
      reader.endSection();
      seen.add(section);
    }
    if (!reader.version) reader.fail('there is no $MeshFormat: this is not a Gmsh file');
    if (!seen.has('elements')) {
      const cause = this.views.size
        ? 'the file holds fields without their mesh'
        : 'the file is cut off';
      reader.fail(`there is no $Elements: ${cause}`);
    }
  }

  /** Returns whether the section is one that is read. */
  private readSection(section: string): boolean {
    const { reader, nodes, elements, entities } = this;
    if (section === 'nod')
      reader.fail('MSH version 1 cannot be read; save as 4.1 or 2.2', 'unsupported');
    if (section.startsWith('end'))
      reader.fail(`${reader.section} ends a section that was not begun`);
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
        for (const entry of readPhysicalNames(reader)) this.names.push(entry);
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
        readPeriodic(reader, nodes, this.periodicities);
        return true;
      case 'nodedata':
      case 'elementdata':
        readView(reader, section === 'nodedata' ? 'nodes' : 'cells', this.views);
        return true;
      default:
        return false;
    }
  }
}
