import { OPTIONS } from '../../frontend.js';
import { check, type CheckReport } from '../../index.js';
import {
  describeBackend,
  describeConformity,
  describeFiniteVolume,
  describeHistogram,
  describeJacobians,
} from '../describe.js';
import { failWith } from '../failure.js';
import { flagsOf, optionsFrom } from '../flags.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { givenMetricFlags, loadMetric } from '../metric-flags.js';

export const CHECK: CommandDefinition = {
  usage: 'check <mesh>',
  description: 'report whether a mesh is valid, and its edge lengths and qualities',
  arguments: ['the mesh to check'],
  flags: [givenMetricFlags(), flagsOf(OPTIONS.check)],
  examples: ['check next.meshb --metric layer.mjs'],
  async run(call, input) {
    const mesh = await openMesh(call, input);
    const [metric] = await loadMetric(call, [], mesh);
    const options = { ...optionsFrom(OPTIONS.check, call.flags), metric };
    const report = await onInput(call, input, () => check(mesh, options));
    call.print(report, describe(input, report, metric !== undefined));
    if (!report.valid) failWith(`${input}: ${report.faults[0]}`);
  },
};

function describe(input: string, report: CheckReport, hasMetric: boolean): string[] {
  const { valid, vertices, cells, faults, conformity, jacobians, finiteVolume } = report;
  const ifValid = report.notes.length ? 'valid, with the notes below' : 'valid';
  const lines = [
    `mesh      ${input}: ${vertices} vertices, ${cells} cells`,
    `status    ${valid ? ifValid : 'invalid'}`,
    ...faults.map((fault) => `fault     ${fault}`),
  ];
  if (conformity || jacobians) lines.push(`backend   ${describeBackend(report)}`);
  if (jacobians) lines.push(describeJacobians(jacobians));
  const ofJacobians = jacobians ? describeHistogram('Scaled Jacobian', jacobians.histogram) : [];
  const ofFaces = finiteVolume ? describeFiniteVolume(finiteVolume) : [];
  if (!conformity) return [...lines, ...ofFaces, ...ofJacobians];
  const scale = hasMetric ? 'in the metric' : 'over the mean edge';
  return [
    ...lines,
    ...describeConformity(conformity),
    ...ofFaces,
    ...describeHistogram(`Edge length ${scale}`, conformity.lengths),
    ...describeHistogram('Cell quality (mean ratio)', conformity.qualities),
    ...ofJacobians,
  ];
}
