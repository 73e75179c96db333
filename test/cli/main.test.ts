import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listAdapters } from '../../src/gpu/device.js';
import { NO_ADAPTER, workplace } from '../support/command.js';

test.each(['', 'adapt', 'check', 'convert', 'devices', 'bench'])(
  '%s --help shows the usage',
  async (name) => {
    const { status, stdout } = (await workplace()).cavitas(`${name} --help`);
    expect(status).toBe(0);
    expect(stdout).toContain(`Usage: cavitas ${name}`);
  },
);

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect((await workplace()).cavitas('--version').stdout).toBe(`${version}\n`);
});

test.each([
  ['', 'Usage'],
  ['adopt', 'Did you mean adapt?'],
  ['convert a.mesh', "missing required argument 'output'"],
  ['adapt a.mesh --size 1', '--output'],
  ['adapt a.mesh -o b.mesh', 'needs --metric or --size'],
  ['adapt a.mesh -o b.mesh --size 1 --metric a.sol', 'cannot be used with'],
  ['adapt a.mesh -o b.mesh --size 0,1', 'It must be a number above 0'],
  ['adapt a.mesh -o b.mesh --size 1 --freeze 1,,2', 'whole numbers'],
  ['adapt a.mesh -o b.mesh --size 1 --tolerance 2', 'a number above 0 and below 1, or off'],
  ['bench --seconds 0', 'It must be a number above 0'],
  ['check a.mesh --backend cuda', 'auto, gpu, cpu'],
])('"%s" is bad usage', async (line, message) => {
  const { status, stdout, stderr } = (await workplace()).cavitas(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
});

test('devices lists the adapters, with nothing else on stdout', async () => {
  const adapters = await listAdapters();
  const { status, stdout } = (await workplace()).cavitas('devices --json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    adapters,
    auto: adapters[0].software ? 'cpu' : 'gpu',
    notes: [],
  });
});

test.runIf(process.platform === 'linux')('devices gives advice when there is none', async () => {
  const { status, stdout } = (await workplace()).cavitas('devices', NO_ADAPTER);
  expect(status).toBe(0);
  expect(stdout).toMatch(/adapter +none\nauto +takes the cpu backend\nnote: .*Install a driver/);
});
