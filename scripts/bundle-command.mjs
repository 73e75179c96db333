// Replaces dist/cli/main.js by a bundle, since Node takes 0.1 s to find and load its modules one by one.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'rolldown';

/** Not copied: a user's module that imports 'cavitas' must meet the same class, and the same OpenCascade. */
const SHARED = ['core/error.js', 'kernel/occt/session.js'];
/** Every job loads these. Other packages are imported from where they are installed. */
const COPIED_PACKAGES = ['comlink', 'fastest-levenshtein', 'robust-predicates'];
/** A thread's script is looked for beside the module that starts it, so all files share this folder. */
const FOLDER = 'cli/bundle';

/** The modules that `entry` imports, directly or not, before it runs. */
function staticImportsOf(entry, graph) {
  const modules = new Set(graph.getModuleInfo(entry).importedIds);
  for (const id of modules) graph.getModuleInfo(id)?.importedIds.forEach((one) => modules.add(one));
  return modules;
}

export async function bundleCommand(dist) {
  const main = join(dist, 'cli', 'main.js');
  const threads = readdirSync(dist, { recursive: true })
    .filter((file) => /-thread(\.node)?\.js$/.test(file) && !/^(browser|cli)\b/.test(file))
    .map((file) => [`${FOLDER}/${basename(file, '.js')}`, join(dist, file)]);
  const shared = SHARED.map((file) => join(dist, file));
  let atStart;
  const chunkOf = (id, graph) => {
    atStart ??= staticImportsOf(main, graph);
    // Threads load the library without the subcommands.
    return atStart.has(id) && !id.startsWith(join(dist, 'cli')) ? 'library' : null;
  };
  await build({
    input: { 'cli/main': main, ...Object.fromEntries(threads) },
    platform: 'node',
    resolve: { mainFields: ['module', 'main'] },
    external: (id, _, isResolved) =>
      isResolved ? shared.includes(id) : /^[@a-z][^:]/.test(id) && !COPIED_PACKAGES.includes(id),
    makeAbsoluteExternalsRelative: true,
    treeshake: { moduleSideEffects: (_, isExternal) => (isExternal ? false : undefined) },
    checks: { ineffectiveDynamicImport: false },
    output: {
      dir: dist,
      chunkFileNames: `${FOLDER}/[name]-[hash].js`,
      codeSplitting: { groups: [{ name: chunkOf, debugName: 'library' }] },
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
}
