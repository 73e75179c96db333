import { availableParallelism } from 'node:os';
import { applyAttributes, OPTIONS } from '../../frontend.js';
import { adaptToLevelSet } from '../../index.js';
import { adaptToFile, assertWritable } from '../../index.node.js';
import { describeAdapting } from '../describe.js';
import { flagOf, flagsOf, optionsFrom, outputFlag } from '../flags.js';
import {
  attributesFlag,
  geometryFlags,
  modelForAttributes,
  openGeometryFlag,
} from '../geometry.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import {
  deviationFlag,
  levelFor,
  findAdjoint,
  loadMetric,
  metricFlags,
  recipesOf,
  toleranceFrom,
} from '../metric-flags.js';
import { layoutFlags, layoutFrom, saveMesh } from '../outputs.js';
import { executorOf, partFlags } from '../part-flags.js';

export const ADAPT: CommandDefinition = {
  usage: 'adapt <mesh>',
  description: 'adapt a mesh to a metric',
  arguments: ['the mesh to adapt'],
  flags: [
    outputFlag(),
    metricFlags(),
    geometryFlags(),
    attributesFlag(),
    flagOf(OPTIONS.adaptToLevelSet, 'field', { isRequired: false }).conflicts('attributes'),
    flagsOf(OPTIONS.adapt, 'parts'),
    deviationFlag(),
    layoutFlags(),
    partFlags('adapt', 'as many as threads, or 1 on gpu'),
  ],
  examples: [
    'adapt wing.meshb -o next.meshb --metric wing.solb',
    'adapt wing.su2 --solution flow.vtu --field Mach --complexity 20000 -o next.su2',
    'adapt wing.su2 --solution restart.dat --adjoint restart_adj_cd.dat --cells 50000 -o next.su2',
  ],
  findInputs: findAdjoint,
  async run(call, input) {
    const { flags } = call;
    const { field } = optionsFrom(OPTIONS.adaptToLevelSet, flags);
    const recipes = recipesOf(field !== undefined || flags.attributes ? null : 'adapt', flags);
    const executor = await executorOf(flags, flags.backend === 'gpu' ? 1 : availableParallelism());
    await assertWritable(flags.output, { holds: 'mesh' });
    const mesh = await openMesh(call, input);
    const metric = await loadMetric(call, recipes, mesh);
    const tolerance = toleranceFrom(flags, Math.max(1, ...mesh.elements.map(({ order }) => order)));
    const opened = await openGeometryFlag(call);
    const geometry = opened?.surrogate;
    const options = { ...call.optionsFor(OPTIONS.adapt), metric, tolerance, executor, geometry };
    if (field !== undefined) {
      const iso = levelFor(flags, 'levelSet');
      const cut = await onInput(call, input, () =>
        adaptToLevelSet(mesh, { ...options, field, iso }),
      );
      const written = await saveMesh(call, cut.mesh);
      return call.print(cut.report, describeAdapting(cut.report, written.paths), written);
    }
    const { report, paths } = await onInput(call, input, async () => {
      const planned = flags.attributes
        ? call.noted(
            await applyAttributes(mesh, modelForAttributes(opened?.model), geometry!, options),
          )
        : { mesh, metric };
      const withMetric = { ...options, metric: planned.metric };
      return adaptToFile(flags.output, planned.mesh, withMetric, layoutFrom(flags));
    });
    call.print(report, describeAdapting(report, paths), { paths });
  },
};
