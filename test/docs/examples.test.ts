// Runs the pages' examples against the built package: each page in order, in a folder of its own.
// A new example may need a file in samples.ts, or a variable in variables.mjs.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { argumentsOf, EXAMPLES, fileNameOf, type Example } from './examples.js';
import { PageFolder } from './page-folder.js';
import { PAGES, PROJECT } from './pages.js';
import { supplySamples } from './samples.js';
import { typeFaultsOf } from './type-faults.js';
import { samplesAssumedBy } from './variables.mjs';

/** A command that matches is only parsed, and a script only has its types checked. */
const NOT_RUN: [RegExp, reason: string][] = [
  [/cavitas worker .*redis:/, 'needs a Redis server, and runs until it is stopped'],
  [/cavitas adapt .*redis:/, 'needs a Redis server and its workers'],
  [/cavitas loop\b/, 'needs SU2'],
  [/cavitas bench\b/, 'runs for as long as it is told to'],
  [/benchmarkKernels\(/, 'runs for a minute'],
  [/new THREE\.WebGPURenderer/, "needs a browser's canvas"],
  [/polyData\./, 'fills the objects of a three.js or vtk.js app'],
];

/** No small sample can make these quick. They pack their particles, and leave out the meshing. */
const SHORTENED: [RegExp, replacement: string][] = [
  [/(cavitas pack .*-o \w+)\.\w+/, '$1.brep'],
  [/await pack\(\{/, '$& mesh: false,'],
];

/** Its reader has no files but those that its steps make. */
const TUTORIAL = 'docs/tutorial.md';

const isRun = ({ text }: Example) => !NOT_RUN.some(([pattern]) => pattern.test(text));
const ofKind = (...kinds: Example['kind'][]) => EXAMPLES.filter(({ kind }) => kinds.includes(kind));

function titleOf(example: Example): string {
  const line = example.text.split('\n').find((line) => line && !line.startsWith('import '));
  return isRun(example) ? line! : `${line} (not run)`;
}

async function runCommand(folder: PageFolder, { page, text }: Example) {
  const words = argumentsOf(text);
  const output = words.find((_, k) => ['-o', '--output'].includes(words[k - 1]));
  const inputs = words.filter((word) => word !== output);
  if (page !== TUTORIAL) await supplySamples(folder.path, inputs);
  await folder.runCommand(words);
  if (output) expect(existsSync(join(folder.path, output)), output).toBe(true);
}

async function runScript(folder: PageFolder, example: Example) {
  const { page, text } = example;
  if (page === TUTORIAL) return folder.runScript(text, fileNameOf(example));
  const named = [...text.matchAll(/read\w*\('(.*?)'/g)].map((match) => match[1]);
  await supplySamples(folder.path, [...named, ...samplesAssumedBy(text)]);
  const name = await folder.runScript(text, fileNameOf(example));
  if (!/^export default/m.test(text)) return;
  // A design or a metric does nothing until a command calls it.
  const use = /^export const parameters/m.test(text)
    ? `cavitas build ${name} -o ${name}.step`
    : `cavitas check part.mesh --metric ${name}`;
  await runCommand(folder, { page, kind: 'command', text: use });
}

async function check(folder: PageFolder, example: Example) {
  if (!isRun(example)) return folder.parseCommand(argumentsOf(example.text));
  expect(example.text, 'An example that names a server belongs in NOT_RUN').not.toMatch(/\w:\/\//);
  const text = SHORTENED.reduce((text, change) => text.replace(...change), example.text);
  await (example.kind === 'script' ? runScript : runCommand)(folder, { ...example, text });
}

// Before any page, so that no command is carried out that should only be parsed.
beforeAll(async () => {
  const folder = new PageFolder();
  await folder.parseCommand(['check', 'absent.mesh']).finally(() => folder.remove());
});

for (const page of PAGES) {
  const examples = ofKind('command', 'script').filter(
    (example) => example.page === page && (example.kind === 'command' || isRun(example)),
  );
  if (examples.length === 0) continue;
  describe(page, () => {
    let folder: PageFolder;
    beforeAll(() => void (folder = new PageFolder()));
    afterAll(() => folder.remove());
    for (const example of examples) it(titleOf(example), () => check(folder, example));
  });
}

describe('all pages', () => {
  it("have scripts that agree with the package's entry points and types", () => {
    const scripts = ofKind('script');
    const faults = typeFaultsOf(scripts.map(({ text }) => text)).flatMap((own, k) =>
      own.map((fault) => `${scripts[k].page}, ${titleOf(scripts[k])}: ${fault}`),
    );
    expect(faults).toEqual([]);
  });

  it('name only npm scripts that exist', () => {
    const { scripts } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
    const named = ofKind('shell').flatMap(({ text }) => /npm run (\w\S*)/.exec(text)?.[1] ?? []);
    expect(named).toContain('demo');
    expect(named.filter((name) => !(name in scripts))).toEqual([]);
  });

  it('have no command that is hidden in a line for the shell', () => {
    expect(ofKind('shell').filter(({ text }) => /(^|[\s(])cavitas [a-z]/.test(text))).toEqual([]);
  });

  it('have JSON that parses', () => {
    for (const { page, text } of ofKind('json')) expect(() => JSON.parse(text), page).not.toThrow();
  });

  it.each([...NOT_RUN, ...SHORTENED].map(([pattern]) => pattern))(
    'still have an example like %s',
    (pattern) => {
      expect(ofKind('command', 'script').some(({ text }) => pattern.test(text))).toBe(true);
    },
  );
});

describe('a wrong example', () => {
  it('fails when it is run or parsed', async () => {
    const folder = new PageFolder();
    onTestFinished(() => folder.remove());
    const wrong: [Example['kind'], string, RegExp][] = [
      ['command', 'cavitas check absent.mesh', /absent\.mesh.*exit code 1/s],
      ['command', 'cavitas check room.mesh --quick', /unknown option '--quick'/],
      ['command', 'cavitas bench --minutes 1', /unknown option '--minutes'/],
      ['command', 'cavitas bench --seconds many', /'many' is invalid/],
      ['command', 'cavitas check room.mesh | head', /Only words and quotes/],
      ['script', "import { polish } from 'cavitas';", /export named 'polish'/],
      ['script', 'console.log(unheardOf);', /unheardOf is not defined/],
      ['script', 'export default () => -1;', /exit code 1/],
      ['script', 'process.exit(0);', /has ended/],
    ];
    for (const [kind, text, message] of wrong)
      await expect(check(folder, { page: '', kind, text }), text).rejects.toThrow(message);
  });

  it('fails when its types are checked', () => {
    const faults = typeFaultsOf([
      "import { adapt } from 'cavitas'; await adapt(mesh, { metric: 1, gradient: 2 });",
      "import { adapt } from 'cavitas'; const { grid } = await adapt(mesh, { metric: 1 });",
      "import { adapt } from 'cavitas/browser';",
      'const = 1;',
    ]);
    expect(faults.map((own) => own[0])).toEqual([
      expect.stringContaining("'gradient' does not exist"),
      expect.stringContaining("'grid' does not exist"),
      expect.stringContaining("Cannot find module 'cavitas/browser'"),
      expect.stringContaining('declaration expected'),
    ]);
  });
});
