// What a format's module takes and gives.
import type { Field, Mesh } from '../mesh/mesh.js';

/**
 * The layout of a `.meshb` or `.solb` file.
 *
 * @example
 * await writeMesh(mesh, { format: 'meshb', version: 3, byteOrder: 'big' });
 */
export interface BinaryLayout {
  /** 1 has 32-bit reals, 2 has 64-bit reals, 3 adds 64-bit offsets, 4 adds 64-bit integers. Default: 2, or 3 past 2 GB. */
  version?: 1 | 2 | 3 | 4;
  /** Default `little`. */
  byteOrder?: 'little' | 'big';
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
  write(mesh: Mesh, layout: BinaryLayout): Encoded;
}

export type MeshCodec = Codec<{ mesh: Mesh }>;
export type FieldCodec = Codec<{ fields: Record<string, Field> }>;

/** 'runs/wing.o.MESH' has the stem 'wing.o' and the extension 'mesh'. */
export function splitName(name: string): { stem: string; extension: string } {
  const base = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  const dot = base.lastIndexOf('.');
  if (dot < 0) return { stem: base, extension: '' };
  return { stem: base.slice(0, dot), extension: base.slice(dot + 1).toLowerCase() };
}
