// The benchmark cases and their inputs, which come from the folder `shared` beside the project.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const SHARED = fileURLToPath(new URL('../../shared', import.meta.url));

export function sharedFile(...names) {
  const path = join(SHARED, ...names);
  if (existsSync(path)) return path;
  throw new Error(
    `${path} is missing. These benchmarks take their inputs from the folder "shared" beside the ` +
      'project, which a clone does not have. `cavitas bench` needs no inputs.',
  );
}

const sharedUrl = (...names) => pathToFileURL(sharedFile(...names)).href;

export async function findCases(names) {
  const { default: groups } = await import(sharedUrl('tools', 'cases.mjs'));
  const all = Object.values(groups).flatMap(Object.entries);
  const known = new Map(all.filter(([, { command = 'adapt' }]) => command === 'adapt'));
  return names.map((name) => {
    if (known.has(name)) return { ...known.get(name), name };
    throw new Error(`"${name}" is no adaptation case. There are: ${[...known.keys()].join(', ')}.`);
  });
}

/** `layer` with every size divided by each scale: 2 gives `layer` itself, and 4 `layer-2m`. */
export async function scaledLayers(scales, folder) {
  const [layer] = await findCases(['layer']);
  const fields = JSON.stringify(sharedUrl('metrics', 'fields.mjs'));
  return scales.map((scale) => {
    const module = join(folder, `linear-x${scale}.mjs`);
    writeFileSync(module, `import { linear } from ${fields};\nexport default linear(${scale});\n`);
    return { ...layer, name: `layer-x${scale}`, module };
  });
}

const metricModuleOf = (spec) => spec.module ?? sharedFile('metrics', `${spec.metric}.mjs`);

/** A case whose metric is a function, with its lengths and its box's cells `factor` times as large. */
export function coarsened(spec, factor, folder) {
  const module = join(folder, `${spec.name}-coarse.mjs`);
  const lines = [
    `import metric from ${JSON.stringify(pathToFileURL(metricModuleOf(spec)).href)};`,
    `export default (...point) => metric(...point).map((entry) => entry / ${factor ** 2});`,
  ];
  writeFileSync(module, `${lines.join('\n')}\n`);
  const fewer = (word) => (Number.isInteger(word) ? Math.max(2, Math.round(word / factor)) : word);
  return { ...spec, module, input: Array.isArray(spec.input) ? spec.input.map(fewer) : spec.input };
}

function runTool(name, ...args) {
  execFileSync(process.execPath, [sharedFile('tools', name), ...args.map(String)]);
}

/**
 * Writes what a case needs. `adapting` are the options of `cavitas adapt`, and `judging` those of
 * `cavitas check`: an output is judged by the formula even where the input had only samples of it.
 * `given` is a mesh to take the place of the case's own.
 */
export function prepare(spec, folder, given) {
  const isBox = Array.isArray(spec.input);
  const mesh = given ?? (isBox ? join(folder, 'in.mesh') : sharedFile('data', spec.input));
  if (isBox && !given) runTool('makebox.mjs', mesh, ...spec.input);

  const judging =
    typeof spec.metric === 'number'
      ? ['--size', String(spec.metric)]
      : ['--metric', metricModuleOf(spec)];
  const samples = spec.sampled ? join(folder, `${basename(mesh)}.sol`) : null;
  if (samples) runTool('makesol.mjs', mesh, judging[1], samples);

  const adapting = [
    ...(samples ? ['--metric', samples] : judging),
    ...(spec.geometry ? ['--geometry', sharedFile('data', spec.geometry)] : []),
    ...(spec.flags ?? []),
  ];
  const dimension = isBox ? spec.input.filter(Number.isInteger).length : 3;
  return { mesh, samples, dimension, adapting, judging };
}
