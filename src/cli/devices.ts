import type { Command } from 'commander';
import { describeAdapter } from './describe.js';
import { jsonOption } from './options.js';
import { printReport } from './output.js';

export function addDevices(program: Command): void {
  program
    .command('devices')
    .description('list the WebGPU adapters, and say which backend auto takes')
    .addOption(jsonOption())
    .action(run);
}

async function run(flags: { json?: boolean }): Promise<void> {
  const { acquireDevice, listAdapters } = await import('../gpu/device.js');
  const adapters = await listAdapters();
  const notes: string[] = [];
  // Opening a device is the only sure test, and its error holds the advice.
  await acquireDevice({ backend: 'gpu' }).then(
    (acquired) => acquired?.release(),
    (error: Error) => notes.push(error.message),
  );
  const automatic = await acquireDevice({ backend: 'auto' });
  automatic?.release();
  const auto = automatic ? 'gpu' : 'cpu';
  printReport(flags.json, { adapters, auto, notes }, [
    ...adapters.map((adapter) => `adapter   ${describeAdapter(adapter)}`),
    ...(adapters.length ? [] : ['adapter   none']),
    `auto      takes the ${auto} backend`,
  ]);
}
