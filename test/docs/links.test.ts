import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { descendantsOf, filesUnder, nodesOf, PAGES, PROJECT, type MarkdownNode } from './pages.js';

const CITED_PATH =
  /(?<![^\s'"(=])(?:\.\/)?((?:src|test|scripts|bench|demo|examples|docs|\.ci)\/[\w./*-]*)/g;
/** A fresh clone lacks these, until a build writes them. */
const BUILT = /(^|\/)dist(\/|$)|\.generated\./;

/** GitHub's rule: lower case, no punctuation, a hyphen for each space, and repeats numbered. */
function anchorsOf(nodes: MarkdownNode[]): Set<string> {
  const anchors = new Set<string>();
  for (const heading of nodes.filter(({ type }) => type === 'heading')) {
    const slug = descendantsOf(heading)
      .map(({ type, value = '' }) => (type === 'html' ? '' : value))
      .join('')
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{Nd}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  for (const anchor of htmlAttributes(nodes, 'id|name')) anchors.add(anchor);
  return anchors;
}

function htmlAttributes(nodes: MarkdownNode[], names: string): string[] {
  const attribute = new RegExp(`\\s(?:${names})=["']([^"']*)`, 'g');
  return nodes
    .filter(({ type }) => type === 'html')
    .flatMap(({ value }) => [...value!.matchAll(attribute)].map((match) => match[1]));
}

/** In the same letter case, which GitHub needs and some file systems do not. */
function exists(root: string, path: string): boolean {
  if (!existsSync(join(root, path))) return false;
  const names = path.split('/').filter((name) => name && name !== '.');
  return names.every((name, k) => readdirSync(join(root, ...names.slice(0, k))).includes(name));
}

function matchesSomething(root: string, path: string): boolean {
  // A word in capitals, as in examples/NAME.mjs, stands for any.
  const glob = path.replace(/\b(?!README)[A-Z]{3,}\b/g, '*');
  if (!glob.includes('*')) return exists(root, path);
  const pattern = glob
    .replace(/\/$/, '')
    .replace(/\*\*\/?|\*|\./g, (sign) => ({ '.': '\\.', '*': '[^/]*' })[sign] ?? '.*');
  return filesUnder(root).some((file) => new RegExp(`^${pattern}(/|$)`).test(file));
}

async function faultsOf(root: string, page: string): Promise<string[]> {
  const nodes = await nodesOf(root, page);
  const faults: string[] = [];

  const links = [...nodes.flatMap(({ url }) => url ?? []), ...htmlAttributes(nodes, 'href|src')];
  for (const link of links.filter((link) => !/^([a-z][a-z+.-]*:|\/\/)/i.test(link))) {
    const [path, anchor] = link.split('#').map(decodeURIComponent);
    const target = path ? posix.join(path.startsWith('/') ? '.' : dirname(page), path) : page;
    if (!exists(root, target)) faults.push(`no such file: ${link}`);
    else if (anchor && target.endsWith('.md')) {
      if (!anchorsOf(await nodesOf(root, target)).has(anchor))
        faults.push(`no such anchor: ${link}`);
    }
  }

  const code = nodes.filter(({ type, lang }) => type === 'inlineCode' || lang === 'sh');
  for (const [, path] of code.flatMap(({ value }) => [...value!.matchAll(CITED_PATH)])) {
    if (!BUILT.test(path) && !matchesSomething(root, path)) faults.push(`no such path: ${path}`);
  }
  return faults;
}

it('finds the pages at the top, under docs and under examples', () => {
  const known = ['README.md', 'docs/formats/gmsh.md', 'examples/freefem/README.md'];
  expect(PAGES).toEqual(expect.arrayContaining(known));
});

it.each(PAGES)('%s has no dead link, anchor or path', async (page) => {
  expect(await faultsOf(PROJECT, page)).toEqual([]);
});

it('tells dead links, anchors and paths from live ones', async () => {
  const root = scratchFolder();
  const files = {
    'src/io/read.ts': '',
    'docs/other.md': '# The `--iso` flag: 2D & 3D\n\n## Twice\n\n## Twice\n\n```sh\n# Remark\n```',
    'docs/page.md': [
      '# Here',
      '[a](other.md#the---iso-flag-2d--3d) [b](other.md#twice-1) [c](#here) [d](../src/io/)',
      '[e](https://example.org/gone) `[f](gone.md)` `src/io` `src/**/read.ts` `demo/dist`',
      '[g](gone.md) ![h](gone.svg) [i](Other.md) [j](#there) [k](other.md#twice-2)',
      '[l](other.md#remark) [m][far] <img src="gone.webp"> `src/*.ts` `node test/gone.mjs`',
      '[far]: ../far.md',
      '```sh\nnode examples/gone.mjs\n```',
    ].join('\n\n'),
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(await faultsOf(root, 'docs/page.md')).toEqual([
    'no such file: gone.md',
    'no such file: gone.svg',
    'no such file: Other.md',
    'no such anchor: #there',
    'no such anchor: other.md#twice-2',
    'no such anchor: other.md#remark',
    'no such file: ../far.md',
    'no such file: gone.webp',
    'no such path: src/*.ts',
    'no such path: test/gone.mjs',
    'no such path: examples/gone.mjs',
  ]);
});
