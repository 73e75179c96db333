// A real redis-server on loopback, with workers and coordinators as processes of their own.
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { COMMAND, workplace } from '../support/command.js';
import { atNodes } from '../support/parts.js';
import { tightShell } from '../support/refined.js';
import { writeFieldsFile, writeMeshFile } from '../../src/index.node.js';

const PASSWORD = 'open-sesame';
const JOB = 'adapt in.meshb --metric sizes.solb --parts 6 --backend cpu';
const children: ChildProcess[] = [];
let folder: string;

beforeEach(async () => {
  const mesh = box(10, 10, 10);
  ({ folder } = await workplace({ 'in.meshb': mesh }));
  await writeFieldsFile(join(folder, 'sizes.solb'), {
    ...mesh,
    fields: { sizes: atNodes(mesh, ([x]) => 0.04 + 0.03 * x) },
  });
});

afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

function start(program: string, args: string[], env = {}) {
  const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...env } });
  children.push(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const ended = once(child, 'close').then(([status]) => ({ status, output }));
  return {
    child,
    ended,
    says: (pattern: RegExp) => expect.poll(() => output, { interval: 10 }).toMatch(pattern),
  };
}

const cavitas = (line: string, env = {}) =>
  start(process.execPath, [COMMAND, ...line.split(' ')], env);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function startRedis(flagsFor = (port: number) => `--port ${port}`) {
  const port = await freePort();
  const server = start('redis-server', [
    ...`${flagsFor(port)} --bind 127.0.0.1 --requirepass ${PASSWORD} --save`.split(' '),
    '',
  ]);
  await server.says(/Ready to accept/);
  const keys = () =>
    execFileSync('redis-cli', ['-p', String(port), 'keys', '*'], {
      encoding: 'utf8',
      env: { ...process.env, REDISCLI_AUTH: PASSWORD },
    });
  return { ...server, port, keys, url: `redis://:${PASSWORD}@127.0.0.1:${port}` };
}

async function isLocalResult(name: string) {
  expect((await cavitas(`${JOB} -o local.meshb --workers 1`).ended).status).toBe(0);
  return readFileSync(join(folder, name)).equals(readFileSync(join(folder, 'local.meshb')));
}

test("a killed worker's part is redone, to the bytes of a local run, and nothing is left in Redis", async () => {
  const { url, keys } = await startRedis();
  const [doomed, survivor] = [0, 1].map(() => cavitas(`worker --redis ${url} --workers 1`));
  await Promise.all([doomed, survivor].map(({ says }) => says(/waiting for parts/)));
  const coordinator = cavitas(`${JOB} -o killed.meshb --cluster ${url}`);
  await doomed.says(/started round-1/);
  doomed.child.kill('SIGKILL');
  const [lost] = /round-1-part-\d+(?![^]*started)/.exec((await doomed.ended).output)!;
  const { status, output } = await coordinator.ended;
  expect(status, output).toBe(0);
  expect(await isLocalResult('killed.meshb')).toBe(true);
  expect(keys()).not.toMatch(/^cavitas:|round/m);
  survivor.child.kill('SIGTERM');
  const log = await survivor.ended;
  expect(log).toMatchObject({ status: 0, output: expect.stringContaining(`finished ${lost} `) });
  expect(log.output + output).not.toContain(PASSWORD);
});

test('a killed coordinator goes on from its last round, through a shared folder', async () => {
  const { url } = await startRedis();
  mkdirSync(join(folder, 'parts'));
  const worker = cavitas('worker --folder parts --workers 2', { CAVITAS_REDIS: url });
  const line = `${JOB} -o resumed.meshb --cluster ${url} --folder parts`;
  const first = cavitas(line);
  await worker.says(/started round-2/);
  first.child.kill('SIGKILL');
  await first.ended;
  expect(await cavitas(line).ended).toMatchObject({
    status: 0,
    output: expect.stringMatching(/resumed after round [12]/),
  });
  expect(await isLocalResult('resumed.meshb')).toBe(true);
  expect(readdirSync(join(folder, 'parts'))).toEqual([]);
  worker.child.kill('SIGTERM');
  expect((await worker.ended).output.match(/started round-1/g)).toHaveLength(6);
});

test('one worker refines and adapts at once, and a killed refinement goes on from its finished parts', async () => {
  const { url, keys } = await startRedis();
  await writeMeshFile(join(folder, 'shell.meshb'), tightShell([2, 6, 12]));
  const job = 'refine shell.meshb --levels 2 --parts 12 --backend cpu';
  const line = `${job} -o refined.meshb --redis ${url}`;
  const worker = cavitas(`worker --redis ${url} --workers 1`);
  const first = cavitas(line);
  await worker.says(/finished round-1-part-3 /);
  first.child.kill('SIGKILL');
  await first.ended;
  const adapting = cavitas(`adapt in.meshb --size 0.12 -o adapted.meshb --redis ${url}`);
  expect(await cavitas(line).ended).toMatchObject({
    status: 0,
    output: expect.stringMatching(/resumed after \d+ parts?\n[^]*stopped short/),
  });
  expect((await adapting.ended).status).toBe(0);
  expect((await cavitas(`${job} -o local.meshb --workers 1`).ended).status).toBe(0);
  const [remote, local] = ['refined', 'local'].map((name) =>
    readFileSync(join(folder, `${name}.meshb`)),
  );
  expect(remote.equals(local)).toBe(true);
  expect(keys()).not.toMatch(/^cavitas:/m);
  worker.child.kill('SIGTERM');
  expect((await worker.ended).output).not.toMatch(/started.*\nstarted|failed/);
});

test('TLS works through the URL, with a certificate that is checked', async () => {
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
  const redis = await startRedis(
    (port) =>
      `--port 0 --tls-port ${port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no`,
  );
  const url = redis.url.replace('redis', 'rediss');
  expect(await cavitas(`worker --redis ${url}`).ended).toMatchObject({
    status: 1,
    output: expect.stringMatching(/self.signed/),
  });
  const trusting = { NODE_EXTRA_CA_CERTS: join(folder, 'cert.pem') };
  cavitas(`worker --redis ${url} --workers 1`, trusting);
  expect(
    (await cavitas(`adapt in.meshb --size 0.12 -o secure.meshb --cluster ${url}`, trusting).ended)
      .status,
  ).toBe(0);
});

test('no Redis, a wrong password, no worker, no folder and a lost Redis each end with their cause', async () => {
  const redis = await startRedis();
  const failureOf = async (flags: string, meanwhile = async () => {}) => {
    const { ended } = cavitas(`${JOB} -o none.meshb --cluster ${flags}`);
    await meanwhile();
    const { status, output } = await ended;
    expect(status, output).toBe(1);
    expect(output).not.toMatch(/sesame|guess/);
    return output;
  };
  expect(await failureOf(`redis://:${PASSWORD}@127.0.0.1:${await freePort()}`)).toMatch(
    /Redis at redis:..127.0.0.1:\d+ cannot be used: .*ECONNREFUSED/,
  );
  expect(await failureOf(redis.url.replace(PASSWORD, 'guess'))).toMatch(/WRONGPASS/);
  expect(await failureOf(`${redis.url} --wait 1`)).toMatch(/no worker has been on .* for 1 s/);
  const worker = cavitas(`worker --redis ${redis.url} --workers 1`);
  await worker.says(/waiting for parts/);
  mkdirSync(join(folder, 'unshared'));
  expect(await failureOf(`${redis.url} --folder unshared`)).toMatch(/started with no --folder/);
  const stopRedis = async () => {
    await worker.says(/started round-1/);
    redis.child.kill('SIGKILL');
  };
  expect(await failureOf(`${redis.url} --wait 2`, stopRedis)).toMatch(/has not answered for 2 s/);
});
