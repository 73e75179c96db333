// Rewrites the figures of a Markdown page, which stand between `<!-- figures: NAME -->` and `<!-- end -->`.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

const PROSE_WIDTH = 116;

/** It stops at the next opening marker, so that a missing end does not cost the prose before it. */
const blockPattern = (name) =>
  new RegExp(`(<!-- figures: ${name} -->)((?:(?!<!-- figures:)[^])*?)(<!-- end -->)`);

/** Undefined if the page has no such block. */
export function readBlock(path, name) {
  return blockPattern(name).exec(readFileSync(path, 'utf8'))?.[2].trim();
}

/** `blocks` maps each name to its paragraphs and tables. Empty ones are left out. */
export async function writeBlocks(path, blocks) {
  const style = { ...(await resolveConfig(import.meta.url)), parser: 'markdown' };
  const wrapping = { ...style, proseWrap: 'always', printWidth: PROSE_WIDTH };
  let page = readFileSync(path, 'utf8');
  for (const [name, paragraphs] of Object.entries(blocks)) {
    const text = await format(paragraphs.filter(Boolean).join('\n\n'), wrapping);
    page = page.replace(blockPattern(name), (_, start, _old, end) => `${start}\n\n${text}\n${end}`);
  }
  writeFileSync(path, await format(page, style));
}
