import { probeBackend } from '../../frontend.js';
import { listAdapters } from '../../index.js';
import { describeAdapter } from '../describe.js';
import type { CommandDefinition } from '../invocation.js';

export const DEVICES: CommandDefinition = {
  usage: 'devices',
  description: 'list the WebGPU adapters, and say which backend auto takes',
  flags: [],
  async run(call) {
    const adapters = await listAdapters();
    // Opening a device is the only sure test, and its error holds the advice.
    await probeBackend({ backend: 'gpu' }).catch((error: Error) => call.notes.push(error.message));
    const auto = (await probeBackend({ backend: 'auto' })) ? 'gpu' : 'cpu';
    const names = adapters.length > 0 ? adapters.map(describeAdapter) : ['none'];
    call.print({ adapters, auto }, [
      ...names.map((name) => `adapter   ${name}`),
      `auto      takes the ${auto} backend`,
    ]);
  },
};
