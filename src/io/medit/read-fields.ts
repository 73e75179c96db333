import { CavitasError } from '../../core/error.js';
import { concatenate } from '../../mesh/blocks.js';
import { DIMENSION_OF_TYPE, type Field } from '../../mesh/mesh.js';
import { splitName } from '../format.js';
import { SOLUTIONS } from './keywords.js';
import { readMeditSections, type MeditSections, type MeditSolution } from './sections.js';

const KIND_OF_TYPE: Field['kind'][] = ['scalar', 'vector', 'symmetric', 'vector'];

export function readMeditFields(
  bytes: Uint8Array,
  name: string,
): { fields: Record<string, Field>; notes: string[] } {
  const file = readMeditSections(bytes, name);
  if (!file.solutions.length) {
    const cause = file.vertices ? 'this is a mesh, not a solution' : 'it holds no solution';
    throw new CavitasError('bad-file', `${name}: there is no SolAtVertices section; ${cause}`);
  }
  const highest = file.solutions.reduce((most, part) => Math.max(most, dimensionOf(part)), 0);
  return { fields: fieldsOf(file, name, highest), notes: file.notes };
}

function dimensionOf({ keyword }: MeditSolution): number {
  return DIMENSION_OF_TYPE[keyword.type];
}

/** The fields at the vertices, then those on the cells, named after the file. */
export function fieldsOf(
  file: MeditSections,
  name: string,
  cellDimension: number,
): Record<string, Field> {
  const atNodes = file.solutions.filter((part) => dimensionOf(part) === 0);
  const onCells = file.solutions
    .filter((part) => dimensionOf(part) > 0 && dimensionOf(part) === cellDimension)
    .sort((a, b) => SOLUTIONS.indexOf(a.keyword) - SOLUTIONS.indexOf(b.keyword));
  const typesOf = (part: MeditSolution): string => part.fields.map(({ type }) => type).join();
  const cellsAgree = onCells.every((part) => typesOf(part) === typesOf(onCells[0]));

  const fields = atNodes.flatMap((part) => joinParts([part], 'nodes'));
  if (cellsAgree && onCells.length) fields.push(...joinParts(onCells, 'cells'));
  for (const part of file.solutions) {
    if (dimensionOf(part) === 0 || (cellsAgree && dimensionOf(part) === cellDimension)) continue;
    file.notes.push(`passed over ${part.keyword.name}: a field lies on all nodes or on all cells`);
  }
  const { stem } = splitName(name);
  return Object.fromEntries(
    fields.map((field, k) => [fields.length > 1 ? `${stem}_${k + 1}` : stem, field]),
  );
}

function joinParts(parts: MeditSolution[], at: Field['at']): Field[] {
  return parts[0].fields.map(({ type, components }, k) => ({
    at,
    kind: KIND_OF_TYPE[type - 1],
    components,
    values: concatenate(parts.map((part) => part.fields[k].values)),
  }));
}
