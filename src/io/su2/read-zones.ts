import { quoted } from '../../core/words.js';
import { NumberReader } from '../number-reader.js';
import type { Su2ElementKind } from './element-types.js';
import { readElements, readPoints, skipRows, type Reach, type RowBatch } from './read-rows.js';

const PERCENT = 37;
const MOST_NOTES = 8;
const SECTIONS = ['NDIME', 'NELEM', 'NPOIN', 'NMARK'];

interface Zone {
  /** Which of `SECTIONS` it has had. */
  seen: Set<string>;
  coordinates: Float64Array;
  reach: Reach;
}

function emptyZone(): Zone {
  return { seen: new Set(), coordinates: new Float64Array(0), reach: { node: -1, at: 0 } };
}

/** Reads the lines `KEYWORD= value` of an SU2 mesh in any order, and the rows under them. */
export class ZoneReader {
  readonly reader: NumberReader;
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
    this.reader = new NumberReader(bytes, name);
    this.reader.scanner.comment = PERCENT;
    this.dimension = this.findDimension();
  }

  readAll(): void {
    const { reader, coordinates } = this;
    const { scanner } = reader;
    // Rows may follow a keyword that is passed over, but not those of a count.
    let areRowsFree = true;
    while (scanner.hasToken()) {
      if (scanner.startsLikeNumber()) {
        if (!areRowsFree) reader.fail(`${reader.section} has more rows than its count`);
        scanner.skipLine();
      } else {
        const { keyword, value } = this.nextLine();
        areRowsFree = !this.obey(keyword, value);
      }
    }
    this.endZone();
    if (this.declaredZones > coordinates.length) {
      reader.fail(`NZONE is ${this.declaredZones}, but the file ends after ${coordinates.length}`);
    }
    reader.notes.push(...this.passedOver);
  }

  /** Rows cannot be read without it, and it may come after them. */
  private findDimension(): 2 | 3 {
    const { reader } = this;
    const { scanner } = reader;
    while (scanner.hasToken()) {
      const line = scanner.startsLikeNumber() ? scanner.skipLine() : this.nextLine();
      if (line?.keyword !== 'NDIME') continue;
      const dimension = this.countOf('NDIME', line.value);
      if (dimension !== 2 && dimension !== 3) {
        return reader.fail(`NDIME is ${dimension}; it must be 2 or 3`);
      }
      scanner.seek(0);
      return dimension;
    }
    return reader.fail('there is no NDIME=: this is not an SU2 mesh, or it is cut off');
  }

  /** The keyword is '' on a line that has none. */
  private nextLine(): { keyword: string; value: string } {
    const line = this.reader.restOfLine();
    const [, keyword = '', value = line] = /^([A-Za-z_]\w*)\s*=\s*(.*)/s.exec(line) ?? [];
    return { keyword: keyword.toUpperCase(), value };
  }

  /** A second number, as on the NPOIN of old partitioned files, does not count. */
  private countOf(keyword: string, value: string): number {
    const digits = /^\+?(\d+)(?:$|[\s%])/.exec(value);
    if (digits) return Number(digits[1]);
    return this.reader.fail(`expected a count after ${keyword}=, but found ${quoted(value)}`);
  }

  /** Returns whether the keyword is one that is read. */
  private obey(keyword: string, value: string): boolean {
    const { reader, zone } = this;
    if (keyword === 'MARKER_TAG') reader.fail('there are more markers than NMARK counts');
    if (!SECTIONS.includes(keyword) && keyword !== 'NZONE' && keyword !== 'IZONE') {
      this.passOver(keyword, value);
      return false;
    }
    const count = this.countOf(keyword, value);
    if (zone.seen.has(keyword)) reader.fail(`${keyword} comes twice in one zone`);
    reader.section = keyword;
    if (SECTIONS.includes(keyword)) zone.seen.add(keyword);
    if (keyword === 'NZONE') this.declaredZones = count;
    else if (keyword === 'IZONE') this.startZone();
    else if (keyword === 'NPOIN') zone.coordinates = readPoints(reader, count, this.dimension);
    else if (keyword === 'NELEM') this.readRows(count, this.dimension, this.coordinates.length + 1);
    else if (keyword === 'NMARK') for (let k = 0; k < count; k++) this.readMarker();
    else if (count !== this.dimension) reader.fail('the zones differ in NDIME', 'unsupported');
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
    const { reader, batches, firstNode, zone } = this;
    readElements(reader, batches, { count, dimension, owner, firstNode, reach: zone.reach });
  }

  private readMarker(): void {
    const { reader } = this;
    reader.section = 'NMARK';
    const name = this.expect('MARKER_TAG');
    if (!name) reader.fail('a marker has no name');
    const count = this.countOf('MARKER_ELEMS', this.expect('MARKER_ELEMS'));
    reader.section = `the marker ${quoted(name)}`;
    if (name !== 'SEND_RECEIVE') {
      return this.readRows(count, this.dimension - 1, this.markers.push(name) - 1);
    }
    this.expect('SEND_TO');
    skipRows(reader, count);
    this.passedOver.add('passed over the SEND_RECEIVE markers');
  }

  private expect(wanted: string): string {
    const { reader } = this;
    if (!reader.scanner.hasToken()) reader.refuse(wanted);
    const { keyword, value } = this.nextLine();
    return keyword === wanted ? value : reader.refuse(`${wanted}=`);
  }

  /** NDIME may be given once for all zones, before the first. */
  private startZone(): void {
    const { seen } = this.zone;
    seen.delete('NDIME');
    if (seen.size || this.coordinates.length) this.endZone();
  }

  private endZone(): void {
    const { reader, dimension } = this;
    const { seen, coordinates, reach } = this.zone;
    const missing = SECTIONS.slice(1).find((keyword) => !seen.has(keyword));
    if (missing) {
      const advice = missing === 'NMARK' ? '. If it has no markers, add NMARK= 0' : '';
      const place = `zone ${this.coordinates.length + 1}`;
      reader.fail(`${place} has no ${missing}=: the file seems cut off${advice}`);
    }
    const count = coordinates.length / dimension;
    if (reach.node >= count) {
      reader.scanner.seek(reach.at);
      reader.fail(`point ${reach.node} is out of range; NPOIN is ${count}, and they start at 0`);
    }
    this.coordinates.push(coordinates);
    this.firstNode += count;
    this.zone = emptyZone();
  }
}
