// Puts the WGSL files into modules, so that a user's bundler needs no plug-in.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withShortNames } from './shorten-names.mjs';

const root = fileURLToPath(new URL('../src/shaders', import.meta.url));

/** A file goes in the first module that takes it, so that a page downloads only what its jobs need. */
const MODULES = {
  // What only `gpu/program.ts` runs.
  programs:
    /^(curvature|dispatch|displacement|hessian.*|jacobian|march|nearest|nodal-.*|nodes|queries|weigh)$/,
  'space-time': /-4$/,
  engine: /./,
};

/** Comments and spaces would be a third of the download. */
function compacted(source) {
  return source
    .replace(/\/\/.*|\/\*[^]*?\*\//g, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?([(){}[\];,:]) ?/g, '$1')
    .replace(/(?<=[\w)\]]) ([-+*/=<|&]|[-+*|&=!]=|&&|\|\|) (?=[\w(])/g, '$1');
}

const names = readdirSync(root)
  .filter((name) => name.endsWith('.wgsl'))
  .map((name) => basename(name, '.wgsl'))
  .sort();
const read = (name) => compacted(readFileSync(join(root, `${name}.wgsl`), 'utf8'));
const sources = withShortNames(new Map(names.map((name) => [name, read(name)])));
for (const module of Object.keys(MODULES)) {
  const entries = names
    .filter((name) => Object.keys(MODULES).find((key) => MODULES[key].test(name)) === module)
    .map((name) => {
      const source = sources.get(name);
      // As `string`, or the declaration file would hold every shader a second time.
      return `  ${JSON.stringify(name)}: ${JSON.stringify(source)} as string,\n`;
    });
  const target = join(root, `${module}.generated.ts`);
  const text = `// Written by scripts/embed-shaders.mjs.\nexport const SHADERS = {\n${entries.join('')}} as const;\n`;
  if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
}
