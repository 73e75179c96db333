import { CavitasError } from '../../core/error.js';
import { counted, quoted } from '../../core/words.js';
import { GrowingList } from '../growing-list.js';
import { openFile, type CaseFolder } from './case-folder.js';
import { MESH_FOLDER } from './case-paths.js';
import { partsOf, tokensIn, valueIn, wordIn, type Dictionary } from './dictionary.js';
import type { FoamReader } from './foam-reader.js';
import type { Faces, Patch, PolyMesh, Zone } from './poly-mesh.js';
import { DictionaryReader } from './read-dictionary.js';

export interface ReadPatch extends Patch {
  groups: string[];
  /** Of a cyclic patch. */
  neighbour: string;
}

/** The writer finds these anew. */
const COUNTED_ENTRIES = ['type', 'nFaces', 'startFace'];
const CYCLIC_ENTRIES = /^(neighbourPatch|transform(Type)?|separation(Vector)?|rotation\w+)$/;

interface MeshFile {
  reader: FoamReader;
  parser: DictionaryReader;
  header: Dictionary;
}

/** Each file comes from the latest of the `times` that has it, as a moving mesh needs, or from `constant`. */
export async function readPolyMesh(
  folder: CaseFolder,
  times: string[],
  notes: string[],
): Promise<PolyMesh<ReadPatch>> {
  const places = [...times.toReversed().map((time) => `${time}/polyMesh`), MESH_FOLDER];
  const find = async (name: string): Promise<MeshFile | undefined> => {
    for (const [k, place] of places.entries()) {
      const reader = await openFile(folder, `${place}/${name}`);
      if (!reader) continue;
      // What is older than the faces belongs to another mesh.
      if (name === 'faces') places.length = k + 1;
      const parser = new DictionaryReader(folder, `${place}/${name}`, reader, notes);
      const header = await parser.header();
      reader.section = `the list of ${name === 'boundary' ? 'patches' : name.replace(/s?$/, 's')}`;
      return { reader, parser, header };
    }
  };
  const open = async (name: string): Promise<MeshFile> => {
    const file = await find(name);
    if (file) return file;
    const path = folder.nameOf(`${places.at(-1)}/${name}`);
    throw new CavitasError('file-access', `${path} cannot be read: there is no such file`);
  };

  const facesFile = await open('faces');
  const points = readPoints((await open('points')).reader);
  const faces = readFaces(facesFile, points.length / 3);
  const faceCount = faces.offsets.length - 1;
  const owners = readCells((await open('owner')).reader, faceCount);
  const neighbours = readCells((await open('neighbour')).reader, faceCount, owners);
  const largest = (most: number, cell: number): number => Math.max(most, cell);
  const cellCount = 1 + neighbours.reduce(largest, owners.reduce(largest, -1));
  const patches = await readPatches(await open('boundary'), neighbours.length, faceCount);
  const zonesFile = await find('cellZones');
  const zones = zonesFile ? await readZones(zonesFile, cellCount) : [];
  for (const kind of ['face', 'point']) {
    const count = (await find(`${kind}Zones`))?.reader.count();
    if (count) notes.push(`passed over ${counted(count, `${kind} zone`)}`);
  }
  return { points, ...faces, owners, neighbours, cellCount, patches, zones };
}

/** For a fault that shows once a list is read, and so is placed by its entry, counted from 0. */
function refuse({ name }: FoamReader, place: string, cause: string): never {
  throw new CavitasError('bad-file', `${name}, ${place}: ${cause}`);
}

function readPoints(reader: FoamReader): Float64Array {
  const points = reader.reals(3);
  const bad = points.findIndex((x) => !Number.isFinite(x));
  if (bad >= 0) refuse(reader, `point ${Math.floor(bad / 3)}`, `a coordinate is ${points[bad]}`);
  return points;
}

function readFaces({ reader, header }: MeshFile, pointCount: number): Faces {
  const { offsets, corners } =
    wordIn(header, 'class') === 'faceCompactList'
      ? { offsets: reader.labels(), corners: reader.labels() }
      : readFaceList(reader);
  if (offsets.length < 2) reader.fail('the mesh has no faces');
  if (offsets[0] !== 0 || offsets.at(-1) !== corners.length)
    reader.fail(`the faces' offsets do not span their ${corners.length} points`);
  for (let face = 0; face < offsets.length - 1; face++) {
    const size = offsets[face + 1] - offsets[face];
    if (size < 3) refuse(reader, `face ${face}`, `it has ${counted(size, 'point')}`);
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      if (corners[at] >= 0 && corners[at] < pointCount) continue;
      const cause = `there is no point ${corners[at]}; the mesh has ${pointCount}, counted from 0`;
      refuse(reader, `face ${face}`, cause);
    }
  }
  return { offsets, corners };
}

function readFaceList(reader: FoamReader): Faces {
  const [offsets, corners] = [new GrowingList(Int32Array), new GrowingList(Int32Array)];
  offsets.push(0);
  reader.eachEntry(reader.count(), () => {
    reader.addLabels(corners);
    offsets.push(corners.length);
  });
  return { offsets: offsets.toArray(), corners: corners.toArray() };
}

/** The owners of all faces; or, given those, the neighbours of the inner ones. */
function readCells(reader: FoamReader, faceCount: number, owners?: Int32Array): Int32Array {
  const all = reader.labels();
  const cells = owners ? all.subarray(0, all.findLastIndex((cell) => cell !== -1) + 1) : all;
  if (owners ? cells.length > faceCount : cells.length !== faceCount)
    reader.fail(`it lists the cells of ${cells.length} faces, but the mesh has ${faceCount}`);
  // A cell has four faces or more, and a face two cells at most.
  const bad = cells.findIndex((cell) => cell < 0 || 2 * cell >= faceCount);
  if (bad >= 0) refuse(reader, `face ${bad}`, `${faceCount} faces make no cell ${cells[bad]}`);
  const loop = owners ? cells.findIndex((cell, face) => cell === owners[face]) : -1;
  if (loop >= 0) refuse(reader, `face ${loop}`, `cell ${cells[loop]} is on both its sides`);
  return cells;
}

async function readPatches(
  { reader, parser }: MeshFile,
  innerCount: number,
  faceCount: number,
): Promise<ReadPatch[]> {
  let next = innerCount;
  const names = new Set<string>();
  const patches = (await parser.namedList()).map(([name, dictionary]): ReadPatch => {
    const fail = (cause: string): never => refuse(reader, `patch ${quoted(name)}`, cause);
    if (names.size === names.add(name).size) fail('there are two of that name');
    const [start, count] = ['startFace', 'nFaces'].map((keyword) => {
      const word = wordIn(dictionary, keyword);
      return /^\d+$/.test(word) ? Number(word) : fail(`it has no whole number for ${keyword}`);
    });
    if (count > 0 && start !== next) fail(`it starts at face ${start}, but ${next} is the next`);
    const type = wordIn(dictionary, 'type') || fail('it has no type');
    const kept = [...dictionary].filter(
      ([keyword]) =>
        !COUNTED_ENTRIES.includes(keyword) && !(type === 'cyclic' && CYCLIC_ENTRIES.test(keyword)),
    );
    // `boundary` is written as text, whatever it was.
    const entries = partsOf(new Map(kept), ' '.repeat(8))
      .map((part) => (typeof part === 'string' ? part : textOfList(part.values, part.width)))
      .join('');
    const groups = tokensIn(dictionary, 'inGroups');
    const neighbour = wordIn(dictionary, 'neighbourPatch');
    next += count;
    return { name, type, start: next - count, count, entries, groups, neighbour };
  });
  if (next !== faceCount)
    reader.fail(`the patches end at face ${next}, but there are ${faceCount}`);
  return patches;
}

function textOfList(values: Float64Array, width: number): string {
  const rows = Array.from({ length: values.length / width }, (_, row) =>
    values.subarray(width * row, width * (row + 1)).join(' '),
  );
  return `(${(width > 1 ? rows.map((row) => `(${row})`) : rows).join(' ')})`;
}

async function readZones({ reader, parser }: MeshFile, cellCount: number): Promise<Zone[]> {
  return (await parser.namedList()).map(([name, dictionary]) => {
    const value = valueIn(dictionary, 'cellLabels');
    const bare = value.slice(value.indexOf('(') + 1, -1);
    const cells = typeof value[0] === 'object' ? value[0].values : Float64Array.from(bare, Number);
    const stray = cells.find((cell) => !(Number.isInteger(cell) && cell >= 0 && cell < cellCount));
    if (stray !== undefined) refuse(reader, `zone ${quoted(name)}`, `there is no cell ${stray}`);
    return { name, cells };
  });
}
