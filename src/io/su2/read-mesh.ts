import { quoted } from '../../core/words.js';
import { concatenate } from '../../mesh/blocks.js';
import type { Mesh } from '../../mesh/mesh.js';
import { NumberReader } from '../number-reader.js';
import { inEitherPrismOrder } from '../prism-order.js';
import type { Su2ElementKind } from './element-types.js';
import { spelledTag, tagsOfMarkers } from './marker-tags.js';
import { readElements, readPoints, skipRows } from './read-rows.js';
import type { HighestNode, RowBatch } from './read-rows.js';

export function readSu2Mesh(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = new ZoneReader(bytes, name);
  file.readAll();
  const { dimension, markers } = file;
  const tagOfName = tagsOfMarkers(markers);
  const tagOfMarker = markers.map((marker) => tagOfName.get(marker) as number);
  const mesh: Mesh = {
    dimension,
    coordinates: concatenate(file.coordinates),
    elements: Array.from(file.batches, ([kind, { nodes, owners }]) => ({
      type: kind.type,
      order: 1,
      nodes: new Uint32Array(nodes.view()),
      tags: owners.view().map((owner) => (kind.dimension < dimension ? tagOfMarker[owner] : owner)),
    })),
  };
  mesh.elements = mesh.elements.map((block) => inEitherPrismOrder(block, mesh.coordinates));
  const tagNames = [...tagOfName]
    .filter(([marker]) => spelledTag(marker) === undefined)
    .map(([marker, tag]) => ({ dimension: dimension - 1, tag, name: marker }));
  if (tagNames.length) mesh.tagNames = tagNames;
  return { mesh, notes: file.notes };
}

const PERCENT = 37;
const MOST_NOTES = 8;
const SECTIONS = ['NDIME', 'NELEM', 'NPOIN', 'NMARK'];

interface ZoneRead {
  /** Which of `SECTIONS` it has had. */
  seen: Set<string>;
  coordinates: Float64Array;
  highest: HighestNode;
}

function emptyZone(): ZoneRead {
  return { seen: new Set(), coordinates: new Float64Array(0), highest: { node: -1, at: 0 } };
}

/** Reads the lines `KEYWORD= value` of an SU2 mesh in any order, and the rows under them. */
class ZoneReader extends NumberReader {
  readonly dimension: 2 | 3;
  /** Those of each finished zone. */
  readonly coordinates: Float64Array[] = [];
  readonly batches = new Map<Su2ElementKind, RowBatch>();
  /** Names, which repeat if several zones have the marker. */
  readonly markers: string[] = [];
  private zone = emptyZone();
  private firstNode = 0;
  private declaredZones = 0;
  private isInBox = false;
  private readonly passedOver = new Set<string>();

  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name);
    this.scanner.comment = PERCENT;
    this.dimension = this.findDimension();
  }

  readAll(): void {
    const { scanner, coordinates } = this;
    // Rows may follow a keyword that is passed over, but not those of a count.
    let areRowsFree = true;
    while (scanner.hasToken()) {
      if (scanner.startsLikeNumber()) {
        if (!areRowsFree) this.fail(`${this.section} has more rows than its count`);
        scanner.skipLine();
      } else {
        const { keyword, value } = this.nextLine();
        areRowsFree = !this.readSection(keyword, value);
      }
    }
    this.endZone();
    if (this.declaredZones > coordinates.length) {
      this.fail(`NZONE is ${this.declaredZones}, but the file ends after ${coordinates.length}`);
    }
    this.notes.push(...this.passedOver);
  }

  /** Rows cannot be read without it, and it may come after them. */
  private findDimension(): 2 | 3 {
    const { scanner } = this;
    while (scanner.hasToken()) {
      const line = scanner.startsLikeNumber() ? scanner.skipLine() : this.nextLine();
      if (line?.keyword !== 'NDIME') continue;
      const dimension = this.countOf('NDIME', line.value);
      if (dimension !== 2 && dimension !== 3) {
        return this.fail(`NDIME is ${dimension}; it must be 2 or 3`);
      }
      scanner.seek(0);
      return dimension;
    }
    return this.fail('there is no NDIME=: this is not an SU2 mesh, or it is cut off');
  }

  /** The keyword is '' on a line that has none. */
  private nextLine(): { keyword: string; value: string } {
    const line = this.restOfLine();
    const [, keyword = '', value = line] = /^([A-Za-z_]\w*)\s*=\s*(.*)/s.exec(line) ?? [];
    return { keyword: keyword.toUpperCase(), value };
  }

  /** A second number, as on the NPOIN of old partitioned files, does not count. */
  private countOf(keyword: string, value: string): number {
    const digits = /^\+?(\d+)(?:$|[\s%])/.exec(value);
    if (digits) return Number(digits[1]);
    return this.fail(`expected a count after ${keyword}=, but found ${quoted(value)}`);
  }

  /** Returns whether the keyword is one that is read. */
  private readSection(keyword: string, value: string): boolean {
    const { zone } = this;
    if (keyword === 'MARKER_TAG') this.fail('there are more markers than NMARK counts');
    if (!SECTIONS.includes(keyword) && keyword !== 'NZONE' && keyword !== 'IZONE') {
      this.passOver(keyword, value);
      return false;
    }
    const count = this.countOf(keyword, value);
    if (zone.seen.has(keyword)) this.fail(`${keyword} comes twice in one zone`);
    this.section = keyword;
    if (SECTIONS.includes(keyword)) zone.seen.add(keyword);
    if (keyword === 'NZONE') this.declaredZones = count;
    else if (keyword === 'IZONE') this.startZone();
    else if (keyword === 'NPOIN') zone.coordinates = readPoints(this, count, this.dimension);
    else if (keyword === 'NELEM') this.readRows(count, this.dimension, this.coordinates.length + 1);
    else if (keyword === 'NMARK') for (let k = 0; k < count; k++) this.readMarker();
    else if (count !== this.dimension) this.fail('the zones differ in NDIME', 'unsupported');
    return true;
  }

  private passOver(keyword: string, value: string): void {
    // A count of zero declares nothing, and SU2 writes these into every mesh.
    if (/^(FFD_NBOX|NPERIODIC|AO[AS]_OFFSET)$/.test(keyword) && Number(value) === 0) return;
    // A box lists its surface points on lines that start with a marker's name.
    this.isInBox = /^(FFD_|BSPLINE_)/.test(keyword) || (this.isInBox && !keyword);
    const what = this.isInBox ? 'the FFD boxes' : keyword || 'lines with no keyword';
    if (this.passedOver.size < MOST_NOTES) this.passedOver.add(`passed over ${what}`);
  }

  private readRows(count: number, dimension: number, owner: number): void {
    const { batches, firstNode, zone } = this;
    readElements(this, batches, { count, dimension, owner, firstNode, highest: zone.highest });
  }

  private readMarker(): void {
    this.section = 'NMARK';
    const name = this.expect('MARKER_TAG');
    if (!name) this.fail('a marker has no name');
    const count = this.countOf('MARKER_ELEMS', this.expect('MARKER_ELEMS'));
    this.section = `the marker ${quoted(name)}`;
    if (name !== 'SEND_RECEIVE') {
      return this.readRows(count, this.dimension - 1, this.markers.push(name) - 1);
    }
    this.expect('SEND_TO');
    skipRows(this, count);
    this.passedOver.add('passed over the SEND_RECEIVE markers');
  }

  private expect(wanted: string): string {
    if (!this.scanner.hasToken()) this.refuse(wanted);
    const { keyword, value } = this.nextLine();
    return keyword === wanted ? value : this.refuse(`${wanted}=`);
  }

  /** NDIME may be given once for all zones, before the first. */
  private startZone(): void {
    const { seen } = this.zone;
    seen.delete('NDIME');
    if (seen.size || this.coordinates.length) this.endZone();
  }

  private endZone(): void {
    const { seen, coordinates, highest } = this.zone;
    const missing = SECTIONS.slice(1).find((keyword) => !seen.has(keyword));
    if (missing) {
      const advice = missing === 'NMARK' ? '. If it has no markers, add NMARK= 0' : '';
      const place = `zone ${this.coordinates.length + 1}`;
      this.fail(`${place} has no ${missing}=: the file seems cut off${advice}`);
    }
    const count = coordinates.length / this.dimension;
    if (highest.node >= count) {
      const cause = `point ${highest.node} is out of range; NPOIN is ${count}, and they start at 0`;
      this.failAt(highest.at, cause);
    }
    this.coordinates.push(coordinates);
    this.firstNode += count;
    this.zone = emptyZone();
  }
}
