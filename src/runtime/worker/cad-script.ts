import type { Script } from '../../core/threads/script.js';

/** Declared here, since a script is looked for beside the module that names it. */
export const CAD_SCRIPT: Script = {
  file: 'cad-thread.js',
  beside: import.meta.url,
  startBundled: () => new Worker(new URL('./cad-thread.js', import.meta.url), { type: 'module' }),
};
