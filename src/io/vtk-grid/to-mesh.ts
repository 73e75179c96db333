import { counted } from '../../core/words.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import { cellDimension, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Field, Mesh } from '../../mesh/mesh.js';
import type { FailAt } from '../number-reader.js';
import { inEitherPrismOrder } from '../prism-order.js';
import { withoutThirds } from '../reductions.js';
import { fromVtkComponents } from './components.js';
import { ELEMENT_MARKS, OWN, type ReadArray, type ReadGrid } from './grid.js';
import { readCells } from './read-cells.js';

/** Ours, then those of meshio, Gmsh, Mmg and OpenGeoSys. The first that is there gives the tags. */
const TAG_ARRAYS = [
  OWN.tags,
  'gmsh:physical',
  'CellEntityIds',
  'medit:ref',
  'MaterialIDs',
  'su2:tag',
  'ugrid:ref',
  'tetgen:ref',
  'cell_tags',
  'gmsh:geometrical',
].map((name) => name.toLowerCase());

/** Arrays of other programs' own numbering, which would mean nothing once interpolated. */
const BOOKKEEPING = /^(vtkGhost|vtkOriginal|gmsh:(dim_tags|geometrical|physical)$|medit:ref$)/;

export function gridToMesh(
  grid: ReadGrid,
  fieldData: ReadArray[],
  failAt: FailAt,
  notes: string[],
): Mesh {
  const own = new Map(fieldData.map(({ name, values }) => [name, values]));
  const blocks = readCells(grid, failAt, notes);
  const tags = findTags(grid.cellData);
  const mesh: Mesh = {
    dimension: 3,
    coordinates: grid.points.values,
    elements: blocks.map((block) =>
      withCellData(inEitherPrismOrder(block, grid.points.values), tags, grid.cellData),
    ),
  };
  const isPlanar = (): boolean => mesh.coordinates.every((x, at) => at % 3 < 2 || x === 0);
  if (own.get(OWN.dimension)?.[0] === 2 && cellDimension(mesh) < 3 && isPlanar()) {
    mesh.coordinates = withoutThirds(mesh.coordinates);
    mesh.dimension = 2;
  }

  const cells = blocks.filter(({ type }) => DIMENSION_OF_TYPE[type] === cellDimension(mesh));
  const cellRows = Uint32Array.from(concatenate([new Int32Array(0), ...cells.map((b) => b.tags)]));
  const fields = new Map<string, Field>();
  const addField = (array: ReadArray, at: Field['at']): void => {
    if (array === tags || array.name === OWN.required || array.name === OWN.sharp) return;
    if (BOOKKEEPING.test(array.name)) return void notes.push(`passed over the array ${array.name}`);
    const stated = own.get(OWN.field + array.name);
    const values =
      at === 'cells' ? gatherRows(array.values, array.components, cellRows) : array.values;
    if (at === 'cells' && cells.length < blocks.length && !stated) {
      notes.push(`passed over the values of ${array.name} on elements of lower dimension`);
    }
    const name = fields.has(array.name) ? `${array.name}_${fields.size + 1}` : array.name;
    if (name !== array.name) notes.push(`read a second array ${array.name} as ${name}`);
    fields.set(name, { at, ...fromVtkComponents({ ...array, values }, stated) });
  };
  for (const array of grid.pointData) addField(array, 'nodes');
  for (const array of grid.cellData) addField(array, 'cells');
  if (fields.size) mesh.fields = Object.fromEntries(fields);
  addFieldData(mesh, fieldData, tags !== undefined, notes);
  return mesh;
}

function findTags(cellData: ReadArray[]): ReadArray | undefined {
  const holdsTags = ({ components, values }: ReadArray): boolean =>
    components === 1 && values.every((x) => (x | 0) === x);
  const found = TAG_ARRAYS.flatMap((wanted) =>
    cellData.filter((array) => array.name.toLowerCase() === wanted && holdsTags(array)),
  );
  // A Gmsh mesh with no physical groups has only its entities to tell its parts.
  const isBlank = found[0]?.name === 'gmsh:physical' && !found[0].values.some(Boolean);
  return (isBlank && found[1]) || found[0];
}

/** A block as `readCells` gave it, with its tags and marks looked up. */
function withCellData(
  source: ElementBlock,
  tags: ReadArray | undefined,
  cellData: ReadArray[],
): ElementBlock {
  const lookUp = (array?: ReadArray): Int32Array =>
    source.tags.map((cell) => array?.values[cell] ?? 0);
  const block = { ...source, tags: lookUp(tags) };
  for (const [mark, usualOf] of ELEMENT_MARKS) {
    const array = cellData.find(({ name }) => name === OWN[mark]);
    if (!array) continue;
    const flags = new Uint8Array(lookUp(array));
    if (usualOf(block).some((flag, k) => flag !== flags[k])) block[mark] = flags;
  }
  return block;
}

/** A name is an array of a tag and its dimension, as in meshio; ours may hold several such pairs. */
function addFieldData(mesh: Mesh, arrays: ReadArray[], hasTags: boolean, notes: string[]): void {
  const others: string[] = [];
  const count = nodeCount(mesh);
  const isName = ({ name, isWhole, values }: ReadArray): boolean =>
    hasTags &&
    isWhole &&
    !name.startsWith(OWN.prefix) &&
    values.length % 2 === 0 &&
    values.every((x, k) => (k % 2 ? x & 3 : x | 0) === x);
  for (const array of arrays) {
    const { name, values } = array;
    if (name.startsWith(OWN.periodic)) {
      // A filter that renumbers the points leaves these pairs as they were.
      const pairs = new Uint32Array(values.subarray(1));
      const isSound =
        values[0] === count && pairs.length % 2 === 0 && pairs.every((v) => v < count);
      if (isSound) (mesh.periodic ??= []).push(pairs);
      else others.push(name);
    } else if (isName(array)) {
      for (let k = 0; k < values.length; k += 2) {
        (mesh.tagNames ??= []).push({ dimension: values[k + 1], tag: values[k], name });
      }
    } else if (!name.startsWith(OWN.prefix)) {
      others.push(name);
    }
  }
  if (others.length) {
    const passed = counted(others.length, 'array');
    notes.push(`passed over ${passed} of field data: ${others.join(', ')}`);
  }
}
