// What a format's module takes and gives.
import type { OptionsOf } from '../core/options.js';
import type { Field, Mesh, Points } from '../mesh/mesh.js';
import { asUtf8 } from './encoding.js';
import type { LAYOUT_OPTIONS } from './options.js';

/**
 * The choices that a format leaves open. Each format takes those that it has.
 *
 * @example
 * await writeMesh(mesh, { format: 'meshb', version: 3, byteOrder: 'big' });
 */
export type Layout = OptionsOf<typeof LAYOUT_OPTIONS>;

export interface Encoded {
  chunks: Uint8Array[];
  /** Files that go beside the main one. Each suffix takes the place of its extension. */
  sideFiles: { suffix: string; chunks: Uint8Array[] }[];
  notes: string[];
}

export interface Codec<Contents> {
  /** `name` is for messages, and names the fields that have no name. */
  read(bytes: Uint8Array, name: string): Contents & { notes: string[] };
  /** `layout.name` comes without its `.gz`. */
  write(mesh: Mesh, layout: Layout): Encoded;
}

export interface Solution {
  fields: Record<string, Field>;
  /** Where the nodal values lie, if the file says. */
  points?: Points;
}

export type MeshCodec = Codec<{ mesh: Mesh }>;
export type FieldCodec = Codec<Solution>;

export function withoutGz(name: string): string {
  return name.replace(/\.gz$/i, '');
}

/** 'runs/wing.o.MESH.gz' has the stem 'wing.o' and the extension 'mesh'. */
export function splitName(name: string): { stem: string; extension: string } {
  const base = withoutGz(name).slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  const dot = base.lastIndexOf('.');
  if (dot < 0) return { stem: base, extension: '' };
  return { stem: base.slice(0, dot), extension: base.slice(dot + 1).toLowerCase() };
}

export function isBinaryMedit(bytes: Uint8Array): boolean {
  return ['1,0,0,0', '0,0,0,1'].includes(bytes.subarray(0, 4).join());
}

/** The start of a file, as text. */
export function headOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(asUtf8(bytes.subarray(0, 4096)));
}

export function looksLikeMedit(bytes: Uint8Array): boolean {
  return isBinaryMedit(bytes) || /MeshVersionFormatted/i.test(headOf(bytes));
}
