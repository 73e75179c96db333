import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type { OcctBuild } from './instance.js';

const BUILD = 'opencascade.js/dist/opencascade.full';

export async function findBuild(wasmUrl?: string | URL): Promise<OcctBuild> {
  const { resolve } = createRequire(import.meta.url);
  const filename = resolve(`${BUILD}.js`);
  const [source, wasm] = await Promise.all([
    readFile(filename, 'utf8'),
    readWasm(wasmUrl ?? resolve(`${BUILD}.wasm`)).then((bytes) => WebAssembly.compile(bytes)),
  ]);
  // Where it sees `process`, Emscripten wants CommonJS globals and takes over uncaught errors.
  const body = source.replace('export default Module', 'return Module');
  const start = compileFunction(body, ['process'], { filename })() as OcctBuild['start'];
  return { start, wasm };
}

async function readWasm(place: string | URL): Promise<BufferSource> {
  const text = String(place);
  if (!/^https?:/.test(text)) return readFile(text.startsWith('file:') ? new URL(text) : text);
  const response = await fetch(text);
  if (!response.ok) throw new Error(`${text} answered ${response.status}`);
  return response.arrayBuffer();
}
