// Finds the Markdown pages, and parses them.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ParserOptions } from 'prettier';
import { parsers } from 'prettier/plugins/markdown';

export const PROJECT = fileURLToPath(new URL('../../', import.meta.url));

const NOT_OURS = ['.git', 'node_modules', 'dist'];

/** The part of mdast that the checks read. */
export interface MarkdownNode {
  type: string;
  value?: string;
  url?: string;
  lang?: string | null;
  children?: MarkdownNode[];
}

/** Paths from `root`, with forward slashes. */
export function filesUnder(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_OURS.includes(name))
    .flatMap((entry) => {
      const path = posix.join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(root, path) : [path];
    });
}

export const PAGES = filesUnder(PROJECT).filter((path) => path.endsWith('.md'));

export function descendantsOf({ children = [] }: MarkdownNode): MarkdownNode[] {
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** In the page's order. */
export async function nodesOf(root: string, page: string): Promise<MarkdownNode[]> {
  const text = readFileSync(join(root, page), 'utf8');
  return descendantsOf(await parsers.markdown.parse(text, {} as ParserOptions));
}
