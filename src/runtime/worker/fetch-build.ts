import type { OcctBuild } from '../../kernel/occt/instance.js';

/** OpenCascade from the addresses of its two files, with no bundler's help. */
export async function buildFrom(script: string | URL, wasmUrl: string | URL): Promise<OcctBuild> {
  const [{ default: start }, wasm] = await Promise.all([
    import(/* webpackIgnore: true */ String(script)),
    fetchWhole(wasmUrl).then((bytes) => WebAssembly.compile(bytes)),
  ]);
  return { start, wasm };
}

export async function fetchWhole(url: string | URL): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${String(url)} answered ${response.status}`);
  return response.arrayBuffer();
}
