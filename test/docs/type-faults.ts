// The library only notes an option that it does not know, so running an example cannot find one.
import { join } from 'node:path';
import ts from 'typescript';
import { PROJECT } from './pages.js';

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ['node'],
  typeRoots: [join(PROJECT, 'node_modules/@types')],
  strict: false,
};
/** TypeScript's codes for a name that is not declared. Examples assume some. */
const UNDECLARED = [2304, 2552, 2686, 18004];

/** What TypeScript finds in each script, against the built package's declarations. */
export function typeFaultsOf(scripts: string[]): string[][] {
  // Within the package, so that its own name resolves through its `exports`.
  const paths = scripts.map((_, k) => join(PROJECT, `example-${k}.ts`).replaceAll('\\', '/'));
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (path) => scripts[paths.indexOf(path)] ?? ts.sys.readFile(path);
  const program = ts.createProgram(paths, OPTIONS, host);
  return paths.map((path) => {
    const file = program.getSourceFile(path);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]
      .filter(({ code }) => !UNDECLARED.includes(code))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  });
}
