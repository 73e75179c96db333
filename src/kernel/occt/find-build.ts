import type { OcctBuild } from './instance.js';

export async function findBuild(wasmUrl?: string | URL): Promise<OcctBuild> {
  // Vite copies a package's file that is named in this form.
  const url = wasmUrl ?? new URL('opencascade.js/dist/opencascade.full.wasm', import.meta.url);
  const [{ default: start }, wasm] = await Promise.all([
    import('opencascade.js/dist/opencascade.full.js'),
    compile(url),
  ]);
  return { start: start as unknown as OcctBuild['start'], wasm };
}

async function compile(url: string | URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${String(url)} answered ${response.status}`);
  return response.headers.get('content-type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
