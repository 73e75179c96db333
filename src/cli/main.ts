#!/usr/bin/env node
// Each command imports its heavy code when it runs, so that start-up stays quick.
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addAdapt } from './adapt.js';
import { addBench } from './bench.js';
import { addBuild } from './build.js';
import { addCheck } from './check.js';
import { addConvert } from './convert.js';
import { addCurve } from './curve.js';
import { addDevices } from './devices.js';
import { addDiff } from './diff.js';
import { addFaces } from './faces.js';
import { reportFailure } from './failure.js';
import { addFeatures } from './features.js';
import { addHeal } from './heal.js';
import { addLoft } from './loft.js';
import { addMesh } from './mesh.js';
import { addMetric } from './metric.js';
import { addMorph } from './morph.js';
import { flushOutput } from './output.js';
import { addPack } from './pack.js';
import { addWorker } from './parts.js';
import { addReconstruct } from './reconstruct.js';
import { addRefine } from './refine.js';
import { addRemesh } from './remesh.js';
import { addExtrude, addSlice } from './spacetime.js';
import { addSurrogate } from './surrogate.js';
import { addVelocities } from './velocities.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

let wantsJson = false;
const program = new Command('cavitas')
  .description('Adapt meshes to an anisotropic metric, on WebGPU or the CPU.')
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride()
  .hook('preAction', async (_, command) => {
    wantsJson = Boolean(command.opts().json);
    if (command.opts().output ?? command.registeredArguments.some((one) => one.name() === 'output'))
      await (await import('./spare-inputs.js')).refuseToOverwriteInputs(command);
  });

addAdapt(program);
addCheck(program);
addConvert(program);
addMetric(program);
addHeal(program);
addSurrogate(program);
addMesh(program);
addCurve(program);
addRefine(program);
addExtrude(program);
addSlice(program);
addWorker(program);
addFaces(program);
addDiff(program);
addRemesh(program);
addMorph(program);
addBuild(program);
addVelocities(program);
addLoft(program);
addPack(program);
addFeatures(program);
addReconstruct(program);
addDevices(program);
addBench(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error, wantsJson);
}
// A user's metric module may have left a timer running.
await flushOutput();
process.exit();
