import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import { cellCount, nodeCount, type Field } from '../../mesh/mesh.js';
import { splitTimeLevels } from '../../mesh/time-levels.js';
import type { MetricDomain } from '../domain.js';
import { derivedField, finderOf } from '../flow-fields.js';
import type { SolutionRecipe } from '../metric.js';
import { fieldNamed, scalarsAtNodes, valuesAtInputNodes } from '../nodal-fields.js';
import { focusWeights } from './focus.js';
import { HessianSum, type HessianRecovery } from './hessian-sum.js';

/**
 * One for each field that is not linear. Over a time window it is the sum of the snapshots' |H|,
 * which bounds the integral of the error over time (Alauzet, Loseille and Olivier, 2018).
 */
export async function fieldHessians(
  domain: MetricDomain,
  recovery: HessianRecovery,
  recipe: SolutionRecipe,
): Promise<Float64Array[]> {
  const { notes } = domain.context;
  const weights = recipe.focus && focusWeights(domain.input, recipe.focus, recovery.nodes);
  const hessians: Float64Array[] = [];
  for (const name of [recipe.field].flat()) {
    const sum = new HessianSum(recovery);
    let times = 0;
    for (const field of overTime(domain, name, recipe)) {
      await sum.add(scalarsAtNodes(recovery.nodes, field), weights);
      times++;
    }
    if (times > 1) notes.push(`the metric follows "${name}" over ${counted(times, 'snapshot')}`);
    if (sum.total) hessians.push(sum.total);
    else notes.push(`the field "${name}" is linear, so it favours no place or direction`);
  }
  return hessians;
}

/** The snapshots if there are any, or else the mesh's time levels, or else its one field. */
function* overTime(
  { mesh, input, background: { oldNodeOfNew } }: MetricDomain,
  name: string,
  { snapshots = [], gamma }: SolutionRecipe,
): Generator<Field> {
  for (const [time, fields] of snapshots.entries()) {
    const field = fieldNamed(fields, name, gamma);
    const rows = field.at === 'nodes' ? nodeCount(input) : cellCount(input);
    if (field.values.length !== rows * field.components) {
      const message = `snapshot ${time + 1} has "${name}" at ${field.values.length / field.components} ${field.at}, but the mesh has ${rows}.`;
      throw new CavitasError('invalid-metric', message);
    }
    const all = valuesAtInputNodes(input, field);
    const values = oldNodeOfNew ? gatherRows(all, field.components, oldNodeOfNew) : all;
    yield { ...field, at: 'nodes', values };
  }
  if (snapshots.length > 0) return;
  const levels = [...splitTimeLevels(mesh.fields).levels.values()].filter((fields) => {
    const find = finderOf(fields);
    return find(name) ?? derivedField(find, name);
  });
  for (const fields of levels.length > 0 ? levels : [mesh.fields])
    yield fieldNamed(fields, name, gamma);
}
