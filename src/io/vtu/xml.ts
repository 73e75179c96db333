// As much of XML as VTK uses, read from bytes. A general parser would make strings of the arrays,
// and would refuse the raw bytes that may follow the markup.
import { quoted } from '../../core/words.js';
import { decodeLine } from '../encoding.js';
import type { FailAt } from '../number-reader.js';

const OPEN = 60;
const CLOSE = 62;
const SPACE = 32;
const QUOTES = [34, 39];
const LONGEST_TAG_BYTES = 1 << 16;

/** Names of elements and of attributes are in lower case. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  at: number;
  /** The stretches of its own text that are not blank. */
  texts: { start: number; end: number }[];
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function escapeXml(text: string): string {
  const nameOf = (sign: string): string | undefined =>
    Object.keys(ENTITIES).find((key) => ENTITIES[key] === sign);
  return text.replace(/[&<>"']/g, (sign) => `&${nameOf(sign)};`);
}

function unescapeXml(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|(amp|lt|gt|quot|apos));/gi, (whole, code, name) => {
    if (name) return ENTITIES[name.toLowerCase()];
    return Number(`0${code}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${code}`)) : whole;
  });
}

/** The document, whose child is the root. The text of `AppendedData` is all the rest of the file. */
export function parseXml(bytes: Uint8Array, failAt: FailAt, notes: string[]): XmlElement {
  const document: XmlElement = { name: '', attributes: new Map(), children: [], at: 0, texts: [] };
  const open = [document];
  for (let at = 0; ;) {
    const parent = open[open.length - 1];
    while (bytes[at] <= SPACE) at++;
    if (parent.name === 'appendeddata') {
      parent.texts.push({ start: at, end: bytes.length });
      return document;
    }
    const start = bytes.indexOf(OPEN, at);
    if (start < 0) {
      if (parent === document) return document;
      failAt(bytes.length, `the file is cut off inside the element ${quoted(parent.name)}`);
    }
    if (start > at) parent.texts.push({ start: at, end: start });

    const isComment = String.fromCharCode(...bytes.subarray(start, start + 4)) === '<!--';
    at = isComment ? endOfComment(bytes, start) : endOfTag(bytes, start);
    if (at < 0) failAt(start, `a ${isComment ? 'comment' : 'tag'} is not closed`);
    if (isComment) continue;
    const tag = decodeLine(bytes.subarray(start + 1, at - 1), notes);
    if (/^[?!]/.test(tag)) continue;
    if (tag.startsWith('/')) {
      if (parent === document || tag.slice(1).trim().toLowerCase() !== parent.name) {
        failAt(start, `found ${quoted(`<${tag}>`)} inside the element ${quoted(parent.name)}`);
      }
      open.pop();
      // What follows the root is none of ours.
      if (open.length === 1) return document;
    } else {
      const element = parseTag(tag, start) ?? failAt(start, `${quoted(`<${tag}>`)} is not a tag`);
      parent.children.push(element);
      if (!tag.endsWith('/')) open.push(element);
    }
  }
}

function endOfComment(bytes: Uint8Array, start: number): number {
  const DASH = 45;
  let at = start + 5;
  do at = bytes.indexOf(CLOSE, at + 1);
  while (at >= 0 && (bytes[at - 1] !== DASH || bytes[at - 2] !== DASH));
  return at < 0 ? -1 : at + 1;
}

function endOfTag(bytes: Uint8Array, start: number): number {
  const limit = Math.min(bytes.length, start + LONGEST_TAG_BYTES);
  for (let at = start, quote = -1; at < limit; at++) {
    if (bytes[at] === quote) quote = -1;
    else if (quote < 0 && QUOTES.includes(bytes[at])) quote = bytes[at];
    else if (quote < 0 && bytes[at] === CLOSE) return at + 1;
  }
  return -1;
}

function parseTag(tag: string, at: number): XmlElement | undefined {
  const name = /^[\w:.-]+/.exec(tag)?.[0];
  if (!name) return;
  const attributes = new Map<string, string>();
  let read = name.length;
  for (const match of tag.slice(read).matchAll(/\s*([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy)) {
    attributes.set(match[1].toLowerCase(), unescapeXml(match[2] ?? match[3]).trim());
    read += match[0].length;
  }
  if (!['', '/'].includes(tag.slice(read).trim())) return;
  return { name: name.toLowerCase(), attributes, children: [], at, texts: [] };
}

export function childrenOf(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.name === name);
}
