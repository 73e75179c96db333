// Takes the examples out of the pages.
import * as library from '../../src/index.js';
import * as inNode from '../../src/index.node.js';
import { nodesOf, PAGES, PROJECT } from './pages.js';

export interface Example {
  page: string;
  /** `shell` is a line for another program than `cavitas`. */
  kind: 'command' | 'shell' | 'script' | 'json';
  text: string;
}

const COMMAND = /^(?:npx )?cavitas(?: |$)/;

export const EXAMPLES: Example[] = [];
for (const page of PAGES) {
  for (const { type, lang, value } of await nodesOf(PROJECT, page))
    if (type === 'code') EXAMPLES.push(...examplesIn(page, lang ?? '', value!));
}

function examplesIn(page: string, language: string, block: string): Example[] {
  if (language === 'json') return [{ page, kind: 'json', text: block }];
  if (/^(m?[jt]s|javascript|typescript)$/.test(language))
    return [{ page, kind: 'script', text: withImports(block) }];
  if (!/^(sh|bash|shell)$/.test(language)) return [];
  return block
    .replace(/\s*\\\n\s*/g, ' ')
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim())
    .filter(Boolean)
    .map((text) => ({ page, kind: COMMAND.test(text) ? 'command' : 'shell', text }));
}

/** A block that imports nothing is a fragment, and may call any function of the library. */
function withImports(block: string): string {
  if (/^import /m.test(block)) return block;
  const imports = Object.entries({ cavitas: library, 'cavitas/node': inNode }).flatMap(
    ([entry, exported]) =>
      Object.keys(exported)
        .filter((name) => new RegExp(`(?<![.\\w])${name}\\(`).test(block))
        .map((name) => `import { ${name} } from '${entry}';`),
  );
  return [block, ...imports].join('\n');
}

/** The words after `cavitas`. */
export function argumentsOf(command: string): string[] {
  const words = command.replace(COMMAND, '').match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  if (/[|&;<>$`*\\]/.test(command.replace(/'[^']*'/g, '')))
    throw new Error(`Only words and quotes are understood here: ${command}`);
  return words.map((word) => word.replace(/(['"])(.*?)\1/g, '$2'));
}

/** The name that a block gives itself in a first line such as `// layer.mjs: ...`. */
export function fileNameOf({ text }: Example): string | undefined {
  return /^\/\/ ([\w-]+\.m?js)\b/.exec(text)?.[1];
}
