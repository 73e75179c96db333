// What `#occt-build` is in dist/browser. OpenCascade is not bundled: its script lies beside its wasm.
import type { OcctBuild } from '../../kernel/occt/instance.js';
import { buildFrom } from './fetch-build.js';

/** From dist/browser, where both packages are in one node_modules. */
const INSTALLED = '../../../opencascade.js/dist/opencascade.full.wasm';

export function findBuild(wasmUrl?: string | URL): Promise<OcctBuild> {
  const url = wasmUrl ? new URL(wasmUrl, location.href) : new URL(INSTALLED, import.meta.url);
  return buildFrom(new URL('opencascade.full.js', url), url);
}
