import { listed, quoted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import { cellBlocks, cellCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { pickColumns } from '../tables.js';
import { classOf, FIELD_TYPES, NO_DIMENSIONS, type FieldType } from './field-types.js';
import { FoamWriter, type CaseFile } from './foam-writer.js';
import type { WrittenMesh } from './from-mesh.js';
import { wordsFor } from './names.js';
import { ConditionsWriter } from './write-conditions.js';

/** A file in the folder `time` for each field of a solid mesh, whose faces are `poly`. */
export function writeTimeFields(
  mesh: Mesh,
  poly: WrittenMesh,
  time: string,
  isBinary: boolean,
  notes: string[],
): CaseFile[] {
  const remarks = new Map<string, string[]>();
  const remark = (text: string, name: string): void =>
    void remarks.set(text, [...(remarks.get(text) ?? []), quoted(name)]);
  const wordFor = wordsFor('field', notes);
  const conditions = new ConditionsWriter(poly, notes);
  const files: CaseFile[] = [];
  for (const [name, given] of Object.entries(mesh.fields ?? {})) {
    // OpenFOAM's text has no word for such a number, and a solver could not start from it.
    if (!isBinary && !given.values.every(Number.isFinite)) {
      remark('left out, since a text file holds only finite values', name);
      continue;
    }
    const isAveraged = given.at === 'nodes' && !given.foam?.isOfPoints;
    if (isAveraged) remark('averaged from the nodes to the cells', name);
    if (!given.foam)
      remark('given no dimensions, and zeroGradient on all but constraint patches', name);
    const whole = isAveraged ? onCells(mesh, given) : given;
    const parts = typeOf(whole) ? [whole] : asScalars(whole);
    if (parts.length > 1) remark('split into a scalar for each component', name);
    parts.forEach((field, k) => {
      const word = wordFor(parts.length > 1 ? `${name}_${k + 1}` : name);
      const type = typeOf(field)!;
      const out = new FoamWriter(`${time}/${word}`, classOf(type, field.at), isBinary);
      out.line(`dimensions      ${field.foam?.dimensions ?? NO_DIMENSIONS};\n`);
      const { components } = field;
      const values =
        field.at === 'nodes'
          ? gatherRows(field.values, components, poly.nodeOfPoint)
          : field.values;
      writeInternalField(out, pickColumns(values, components, type.places), type);
      conditions.write(out, name, field);
      files.push(out.file());
    });
  }
  for (const [text, names] of remarks) notes.push(`${listed(names)}: ${text}`);
  return files;
}

function typeOf({ kind, components }: Field): FieldType | undefined {
  return FIELD_TYPES.find(
    (type) => type.places.length === components && (type.kind === kind || components === 1),
  );
}

function asScalars({ at, components, values }: Field): Field[] {
  return Array.from({ length: components }, (_, k) => ({
    at,
    kind: 'scalar',
    components: 1,
    values: pickColumns(values, components, [k]),
  }));
}

/** Each cell takes the mean of its corners. */
function onCells(mesh: Mesh, field: Field): Field {
  const { components, values } = field;
  const means = new Float64Array(components * cellCount(mesh));
  let at = 0;
  for (const { type, nodes } of cellBlocks(mesh)) {
    const { corners } = SHAPES[type];
    for (let first = 0; first < nodes.length; first += corners) {
      for (let k = 0; k < components; k++, at++) {
        for (let corner = 0; corner < corners; corner++)
          means[at] += values[components * nodes[first + corner] + k];
        means[at] /= corners;
      }
    }
  }
  return { ...field, at: 'cells', values: means };
}

function writeInternalField(
  out: FoamWriter,
  rows: Float64Array,
  { name, places }: FieldType,
): void {
  const width = places.length;
  if (rows.every((value, at) => value === rows[at % width] && Number.isFinite(value))) {
    const row = rows.subarray(0, width).join(' ');
    return out.line(`internalField   uniform ${width > 1 ? `(${row})` : row};\n`);
  }
  out.line(`internalField   nonuniform List<${name}>`);
  out.rows(rows, width);
  out.line(';\n');
}
