// Compiles src/cpu/simd with AssemblyScript, into a module, so that a user's bundler needs no plug-in.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cpu = fileURLToPath(new URL('../src/cpu', import.meta.url));
const target = join(cpu, 'simd.generated.ts');

/** V8 inlines no WebAssembly itself. Functions up to this size gain 6%, and larger ones little for their bytes. */
const MOST_INLINED = 150;

const FLAGS = [
  ['--runtime', 'stub', '--noAssert', '-O3'],
  ['--enable', 'simd,threads'],
  ['--importMemory', '--noExportMemory', '--sharedMemory', '--maximumMemory', '65536'],
].flat();

async function compile() {
  const { main } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary;
  const { error, stderr } = await main(
    ['simd/index.ts', '--baseDir', cpu, '--outFile', 'simd.wasm', ...FLAGS],
    {
      // The sources import each other as TypeScript does, by names that end in .js.
      readFile(name, folder) {
        const path = join(folder, name.replace(/\.js\.ts$/, '.ts'));
        return existsSync(path) ? readFileSync(path, 'utf8') : null;
      },
      writeFile: (_, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(`${stderr}${error.message}`);
  const module = binaryen.readBinary(binary);
  const { Atomics, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
  module.setFeatures(Atomics | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(MOST_INLINED);
  module.optimize();
  return module.emitBinary();
}

// The compiler takes seconds, so it runs only when something has changed.
const sources = readdirSync(join(cpu, 'simd')).map((name) => join(cpu, 'simd', name));
const hash = createHash('sha256');
for (const path of [...sources.sort(), join(cpu, 'layout.ts'), join(cpu, 'penalties.ts')])
  hash.update(readFileSync(path));
hash.update(readFileSync(new URL(import.meta.url)));
const heading = `// Written by scripts/compile-simd.mjs, from sources with the hash ${hash.digest('hex')}.\n`;
if (!existsSync(target) || !readFileSync(target, 'utf8').startsWith(heading)) {
  // Base 64 would be shorter, but a fifth longer once compressed.
  const text = Buffer.from(await compile()).toString('hex');
  // As `string`, or the declaration file would hold it a second time.
  writeFileSync(target, `${heading}export const SIMD_HEX = '${text}' as string;\n`);
}
