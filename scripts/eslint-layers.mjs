// An ESLint rule that keeps each folder of src/ to the layers above it, with no circle of imports,
// the command to the public entries, and Node out of browsers.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import typescript from 'typescript';

/** The entry points, which lie in src/ itself. */
const ENTRIES = '.';

/** A folder imports only from itself and from those before it. */
const LAYERS = [
  'core',
  'math',
  'mesh',
  'io',
  'kernel',
  'shaders',
  'cpu',
  'gpu',
  'metric',
  'engine',
  'jobs',
  'design',
  'shapes',
  'runtime',
  ENTRIES,
  'cli',
];

const SOURCES = fileURLToPath(new URL('../src', import.meta.url));

function folderOf(path) {
  const parts = relative(SOURCES, path).split(sep);
  return parts.length > 1 ? parts[0] : ENTRIES;
}

const isNodeFile = (path) => /\.node\.[jt]s$/.test(path);
const targetOf = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));

const importsOfFile = new Map();

/** Types and dynamic imports count too. */
function importsOf(file) {
  if (!importsOfFile.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const specifiers = typescript.preProcessFile(text).importedFiles.map((one) => one.fileName);
    const own = specifiers.filter((specifier) => specifier.startsWith('.'));
    importsOfFile.set(
      file,
      own.map((specifier) => targetOf(file, specifier)),
    );
  }
  return importsOfFile.get(file);
}

/** The files on a way of imports from one file to another, or undefined. */
function wayBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const way = wayBetween(next, to, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

function complaint(file, specifier) {
  const from = folderOf(file);
  const needsNode = isBuiltin(specifier) || specifier === 'webgpu' || isNodeFile(specifier);
  if (needsNode && from !== 'cli' && !isNodeFile(file)) {
    return `Only src/cli and *.node.ts files may import ${specifier}.`;
  }
  if (specifier.startsWith('opencascade.js') && !file.includes(`${sep}kernel${sep}occt${sep}`)) {
    return 'Only src/kernel/occt may import OpenCascade.';
  }
  if (!specifier.startsWith('.')) return undefined;
  const target = targetOf(file, specifier);
  const to = folderOf(target);
  if (from === 'cli' && to !== 'cli' && to !== ENTRIES) {
    return 'The command may import only the entry points in src/.';
  }
  // A thread's script serves the jobs of an entry point.
  const isThreadScript = from === 'runtime' && to === ENTRIES && file.endsWith('-thread.ts');
  const isAllowed = LAYERS.includes(to) && LAYERS.indexOf(to) <= LAYERS.indexOf(from);
  if (!isAllowed && !isThreadScript) {
    return `src/${from} may not import from src/${to}: see scripts/eslint-layers.mjs.`;
  }
  const circle = wayBetween(target, file)?.map((path) => relative(SOURCES, path));
  return circle && `This import closes a circle: ${circle.join(' > ')}.`;
}

export default {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      const message =
        typeof source?.value === 'string' && complaint(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
