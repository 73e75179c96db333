// What `#occt-build` is under webpack, which breaks OpenCascade's script twice over: it takes
// `__filename` to be defined, and its minifier swaps two calls of `pop`. So the script is copied
// as text, which webpack leaves alone.
import type { OcctBuild } from '../../kernel/occt/instance.js';
import { buildFrom, fetchWhole } from './fetch-build.js';

export async function findBuild(wasmUrl?: string | URL): Promise<OcctBuild> {
  const copy = new URL(
    './opencascade.txt!=!opencascade.js/dist/opencascade.full.js',
    import.meta.url,
  );
  const script = URL.createObjectURL(
    new Blob([await fetchWhole(copy)], { type: 'text/javascript' }),
  );
  const wasm = wasmUrl ?? new URL('opencascade.js/dist/opencascade.full.wasm', import.meta.url);
  return buildFrom(script, wasm).finally(() => URL.revokeObjectURL(script));
}
