// Node reserves 10 GB of addresses for each WebAssembly memory, unless it is started with a flag.
import { addressSpace } from '#spawn';
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const FLAG = '--disable-wasm-trap-handler';

/** Under `ulimit -v`, runs the command anew with that flag, and ends as that does. */
export async function restartIfAddressesAreLimited(): Promise<void> {
  const { execPath, execArgv, argv, env, allowedNodeEnvironmentFlags } = process;
  const hasFlag = execArgv.includes(FLAG) || env.NODE_OPTIONS?.includes(FLAG);
  if (addressSpace() === Infinity || hasFlag || !allowedNodeEnvironmentFlags.has(FLAG)) return;
  // In a group of its own, so that it gets a terminal's Ctrl-C only once: from here.
  const child = spawn(execPath, [FLAG, ...execArgv, ...argv.slice(1)], {
    stdio: 'inherit',
    detached: true,
  });
  const relayed = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
  for (const signal of relayed) process.on(signal, () => child.kill(signal));
  const [status, signal] = await once(child, 'exit');
  for (const name of relayed) process.removeAllListeners(name);
  if (signal) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}
