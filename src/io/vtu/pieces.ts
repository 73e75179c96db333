import { counted } from '../../core/words.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import { firstAtSamePlace, numberSurvivors } from '../coincident.js';
import { NUMBER_ARRAY, type ReadArray, type ReadGrid } from '../vtk-grid/grid.js';

/** One grid. Each piece has its own copy of the points that it shares, and these become one. */
export function joinVtuPieces(pieces: ReadGrid[], notes: string[]): ReadGrid {
  if (pieces.length === 1) return pieces[0];
  const points = joinArrays(pieces.map((piece) => piece.points));
  const numbers = pieces.map(({ pointData }) =>
    pointData.find(({ name, components }) => name === NUMBER_ARRAY && components === 1),
  );
  const mergedInto = firstAtSamePlace(points.values);
  if (numbers.every((array) => array !== undefined))
    separateByNumber(mergedInto, joinArrays(numbers).values);
  let firstPoint = 0;
  let firstIndex = 0;
  const shifted = pieces.map(({ points: own, connectivity, ends }) => {
    const part = {
      connectivity: connectivity.values.map((v) => v + firstPoint),
      ends: ends.map((end) => end + firstIndex),
    };
    // Points that coincide within a piece are meant to, as across a crack.
    const end = firstPoint + own.values.length / 3;
    for (let v = firstPoint; v < end; v++) if (mergedInto[v] >= firstPoint) mergedInto[v] = v;
    firstPoint = end;
    firstIndex += connectivity.values.length;
    return part;
  });

  const { kept, newOfOld } = numberSurvivors(mergedInto);
  const merged = counted(mergedInto.length - kept.length, 'point');
  notes.push(`joined ${pieces.length} pieces, and merged ${merged} that they share`);
  const keep = (array: ReadArray): ReadArray => ({
    ...array,
    values: gatherRows(array.values, array.components, kept),
  });
  return {
    points: keep(points),
    connectivity: {
      ...pieces[0].connectivity,
      values: concatenate(shifted.map((part) => part.connectivity)).map((v) => newOfOld[v]),
    },
    ends: concatenate(shifted.map((part) => part.ends)),
    types: concatenate(pieces.map((piece) => piece.types)),
    pointData: joinCommon(pieces, 'pointData', notes).map(keep),
    cellData: joinCommon(pieces, 'cellData', notes),
  };
}

/** Of the points at one place, only those with one number stay together. */
function separateByNumber(mergedInto: Uint32Array, numbers: Float64Array): void {
  const firstOfKey = new Map<string, number>();
  mergedInto.forEach((first, v) => {
    if (numbers[first] === numbers[v]) return;
    const key = `${first} ${numbers[v]}`;
    if (!firstOfKey.has(key)) firstOfKey.set(key, v);
    mergedInto[v] = firstOfKey.get(key)!;
  });
}

function joinArrays(parts: ReadArray[]): ReadArray {
  return { ...parts[0], values: concatenate(parts.map((part) => part.values)) };
}

function joinCommon(
  pieces: ReadGrid[],
  at: 'pointData' | 'cellData',
  notes: string[],
): ReadArray[] {
  const partsOfName = new Map<string, ReadArray[]>();
  pieces.forEach((grid, piece) => {
    for (const array of grid[at]) {
      const parts = partsOfName.get(array.name) ?? [];
      const fits = parts.length === piece && (parts[0] ?? array).components === array.components;
      if (fits) parts.push(array);
      partsOfName.set(array.name, parts);
    }
  });
  return [...partsOfName].flatMap(([name, parts]) => {
    if (parts.length === pieces.length) return [joinArrays(parts)];
    notes.push(`passed over the array ${name}, which not all pieces have`);
    return [];
  });
}
