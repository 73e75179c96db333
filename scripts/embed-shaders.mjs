// Puts every WGSL file into one module, so that a user's bundler needs no plug-in.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../src/shaders', import.meta.url));

const target = join(root, 'sources.generated.ts');
const entries = readdirSync(root)
  .filter((name) => name.endsWith('.wgsl'))
  .sort()
  .map((name) => {
    const source = readFileSync(join(root, name), 'utf8')
      // Comments and indents would be a third of every user's download of them.
      .replace(/\/\/.*|\/\*[^]*?\*\//g, '')
      .replace(/\s*\n\s*/g, '\n');
    // As `string`, or the declaration file would hold every shader a second time.
    return `  ${JSON.stringify(basename(name, '.wgsl'))}: ${JSON.stringify(source)} as string,\n`;
  });
const text = `// Written by scripts/embed-shaders.mjs.\nexport const SHADERS = {\n${entries.join('')}} as const;\n`;
if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
