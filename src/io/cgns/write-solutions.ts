// Fields as the scalar arrays of two solutions: one at the vertices, and one at the cells' centres.
import { counted, quoted } from '../../core/words.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { COMPONENT_SUFFIXES, CONSERVED, TOTAL_ENERGY } from './field-names.js';
import { NodeNames } from './names.js';
import { standardNode, treeNode, type TreeNode } from './write-tree.js';

interface SolutionArray {
  name: string;
  field: Field;
  component: number;
}

/** A solution's other children. */
const RESERVED = `DataClass DimensionalUnits ElementList ElementRange GridLocation PointList
  PointRange Rind`.split(/\s+/);

export function solutionArrays({ fields = {} }: Mesh, notes: string[]): SolutionArray[] {
  const names = new NodeNames(RESERVED, notes);
  const isState =
    CONSERVED.every((name) => fields[name] && fields[name].at === fields.Density.at) &&
    !fields[TOTAL_ENERGY];
  return Object.entries(fields).flatMap(([given, field]) => {
    const suffixes = suffixesOf(given, field, notes);
    const stem = names.take(isState && given === 'Energy' ? TOTAL_ENERGY : given, suffixes);
    return suffixes.map((suffix, component) => ({ name: stem + suffix, field, component }));
  });
}

function suffixesOf(name: string, { kind, components }: Field, notes: string[]): string[] {
  if (components === 1) return [''];
  const known = COMPONENT_SUFFIXES.find(
    ([own, { length }]) => own === kind && length === components,
  );
  if (known) return known[1];
  notes.push(`wrote the field ${quoted(name)} as ${counted(components, 'scalar')}`);
  return Array.from({ length: components }, (_, k) => `_${k + 1}`);
}

/** `rows` are a zone's nodes and cells in the whole mesh. One of several zones lacks what is NaN in it. */
export function solutionNodes(
  arrays: SolutionArray[],
  rows: Record<Field['at'], Uint32Array>,
  isOneOfSeveral: boolean,
): TreeNode[] {
  const solutionNode = (name: string, at: Field['at'], location: string): TreeNode[] => {
    const own = arrays.flatMap(({ name, field, component }) => {
      if (field.at !== at) return [];
      const values = new Float64Array(rows[at].length);
      rows[at].forEach((row, k) => (values[k] = field.values[field.components * row + component]));
      const isLacking = isOneOfSeveral && values.every(Number.isNaN);
      return isLacking ? [] : treeNode(name, 'DataArray_t', values);
    });
    const children = [standardNode('GridLocation', location), ...own];
    return own.length ? [treeNode(name, 'FlowSolution_t', undefined, children)] : [];
  };
  return [
    ...solutionNode('FlowSolution', 'nodes', 'Vertex'),
    ...solutionNode('CellSolution', 'cells', 'CellCenter'),
  ];
}
