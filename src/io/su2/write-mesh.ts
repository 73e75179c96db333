import { counted, listed, quoted } from '../../core/words.js';
import { cellBlocks, cellCount, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { NumberWriter } from '../number-writer.js';
import { placesByKey } from '../tables.js';
import { uniqueNames } from '../tag-notes.js';
import { SU2_KIND_OF_TYPE, type Su2ElementKind } from './element-types.js';
import { tagsOfMarkers } from './marker-tags.js';

interface MarkerElements {
  tag: number;
  parts: { block: ElementBlock; elements: Uint32Array }[];
}

/** SU2 reads this strictly: no blank lines, markers last, and each keyword at the start of its line. */
export function writeZones(zones: Mesh[], notes: string[]): Uint8Array[] {
  const markersOfZone = zones.map(markersOf);
  const tags = new Set(markersOfZone.flat().map(({ tag }) => tag));
  const nameOfTag = markerNames(zones[0], [...tags], notes);
  const out = new NumberWriter();
  if (zones.length > 1) out.line(`NZONE= ${zones.length}`);
  zones.forEach((zone, index) => {
    if (zones.length > 1) out.line(`IZONE= ${index + 1}`);
    out.line(`NDIME= ${zone.dimension}`);
    writeCells(out, zone);
    writePoints(out, zone);
    out.line(`NMARK= ${markersOfZone[index].length}`);
    for (const { tag, parts } of markersOfZone[index]) {
      out.line(`MARKER_TAG= ${nameOfTag.get(tag)}`);
      out.line(`MARKER_ELEMS= ${parts.reduce((sum, part) => sum + part.elements.length, 0)}`);
      for (const { block, elements } of parts) {
        const kind = SU2_KIND_OF_TYPE.get(block.type)!;
        for (const element of elements) writeElement(out, kind, block.nodes, element, true);
      }
    }
  });
  return out.sink.chunks();
}

function markersOf({ elements: blocks, dimension }: Mesh): MarkerElements[] {
  const markers = new Map<number, MarkerElements>();
  for (const block of blocks.filter(({ type }) => DIMENSION_OF_TYPE[type] < dimension)) {
    for (const [tag, elements] of placesByKey(block.tags)) {
      if (!markers.has(tag)) markers.set(tag, { tag, parts: [] });
      markers.get(tag)?.parts.push({ block, elements });
    }
  }
  return [...markers.values()].sort((a, b) => a.tag - b.tag);
}

/** `tags` are in the order of the file. A tag with no name is named by its number. */
function markerNames(mesh: Mesh, tags: number[], notes: string[]): Map<number, string> {
  const { tagNames = [], dimension } = mesh;
  const own = tagNames.filter((entry) => entry.dimension === dimension - 1);
  const givenName = new Map(own.map(({ tag, name }) => [tag, name]));
  const unique = uniqueNames();
  // SU2 refuses a marker of this name.
  unique('SEND_RECEIVE');
  const nameOfTag = new Map<number, string>();
  for (const tag of tags) {
    const given = givenName.get(tag);
    const name = unique(given?.replace(/\p{Cc}/gu, ' ').trim() || String(tag));
    nameOfTag.set(tag, name);
    if (given && name !== given) notes.push(`wrote the name ${quoted(given)} as ${quoted(name)}`);
    if (name.includes(' ')) {
      notes.push(`SU2 knows the marker ${quoted(name)} as ${quoted(name.replaceAll(' ', ''))}`);
    }
  }

  const lost = tagNames.length - own.filter(({ tag }) => nameOfTag.has(tag)).length;
  if (lost) notes.push(`left out the names of ${counted(lost, 'tag')}: only markers have names`);
  const readBack = tagsOfMarkers([...nameOfTag.values()]);
  const moves = [...nameOfTag]
    .filter(([tag, name]) => readBack.get(name) !== tag)
    .map(([tag, name]) => `${tag} as ${readBack.get(name)}`);
  if (moves.length) notes.push(`named markers keep no number: tag ${listed(moves)} on reading`);
  return nameOfTag;
}

function writeElement(
  out: NumberWriter,
  { code, corners }: Su2ElementKind,
  nodes: Uint32Array,
  element: number,
  endsRow: boolean,
): void {
  const size = corners.length;
  out.integer(code);
  for (let k = 0; k < size; k++) {
    out.integer(nodes[element * size + corners[k]], endsRow && k === size - 1);
  }
}

function writeCells(out: NumberWriter, zone: Mesh): void {
  out.line(`NELEM= ${cellCount(zone)}`);
  let cell = 0;
  for (const block of cellBlocks(zone)) {
    const kind = SU2_KIND_OF_TYPE.get(block.type)!;

    for (let element = 0; element < block.tags.length; element++) {
      writeElement(out, kind, block.nodes, element, false);
      out.integer(cell++, true);
    }
  }
}

function writePoints(out: NumberWriter, zone: Mesh): void {
  const { coordinates, dimension } = zone;
  const count = nodeCount(zone);
  out.line(`NPOIN= ${count}`);
  for (let node = 0; node < count; node++) {
    for (let k = 0; k < dimension; k++) out.real(coordinates[node * dimension + k]);
    out.integer(node, true);
  }
}
