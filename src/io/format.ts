// What a format's module takes and gives.
import type { Field, Mesh, Points } from '../mesh/mesh.js';
import { asUtf8 } from './encoding.js';

/**
 * The choices that a format leaves open. Each format takes those that it has.
 *
 * @example
 * await writeMesh(mesh, { format: 'meshb', version: 3, byteOrder: 'big' });
 */
export interface Layout {
  /** For a format that has both under one extension. */
  encoding?: 'text' | 'binary';
  /** Binary Medit has 1 to 4, Gmsh 2.2 and 4.1, legacy VTK 4.2 and 5.1, and VTU 0.1 and 1. */
  version?: 1 | 2 | 3 | 4 | 2.2 | 4.1 | 4.2 | 5.1 | 0.1;
  /** Default `little`. */
  byteOrder?: 'little' | 'big';
  /** Packs the arrays of a binary VTU file. */
  zlib?: boolean;
  /** Puts the arrays of a binary VTU file after the XML as raw bytes, and not in it as base64. */
  appended?: boolean;
  /** The target's name, for a format whose suffix gives its layout, such as `.lb8.ugrid`. */
  name?: string;
}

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

export function looksLikeMedit(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 4096);
  if (['1,0,0,0', '0,0,0,1'].includes(head.subarray(0, 4).join())) return true;
  return /MeshVersionFormatted/i.test(new TextDecoder().decode(asUtf8(head)));
}
