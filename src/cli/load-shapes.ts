import type { CadModel } from '../cad.js';
import type { LengthUnit, Mesh, Surrogate } from '../index.js';
import { readMeshFile } from '../index.node.js';
import { readBytes } from '../io/disk.node.js';
import { splitName } from '../io/format.js';
import { MESH_FORMATS } from '../io/formats.js';
import { markerOf } from './attributes.js';
import { openGeometry, type GeometryOptions } from './geometry.js';

export interface ShapeFlags {
  surface?: boolean;
  attributes?: string;
  keep?: string;
  embed?: string[];
  unit?: LengthUnit;
  quilt?: number;
  sew?: number;
  tiny?: number;
  mergeFaces?: boolean;
}

interface Shapes {
  geometry: Mesh | Surrogate | null;
  /** With `--attributes`: the geometry's CAD, which has them. */
  model?: CadModel;
  keep?: Mesh;
  embed?: (Mesh | Surrogate)[];
  notes: string[];
}

/** Opens all that a new mesh is made from. Embedded CAD takes the geometry's unit. */
export async function loadShapes(
  input: string | undefined,
  flags: ShapeFlags,
  job: GeometryOptions,
): Promise<Shapes> {
  const { quilt: quiltAngle, sew: tolerance, tiny, mergeFaces } = flags;
  const notes: string[] = [];
  let { unit } = flags;
  let model: CadModel | undefined;
  const openMesh = async (path: string): Promise<Mesh> => {
    const read = await readMeshFile(path);
    notes.push(...read.notes);
    return read.mesh;
  };
  const open = async (path: string, mark?: GeometryOptions['mark']): Promise<Mesh | Surrogate> => {
    if (await isMeshFile(path)) return openMesh(path);
    const healing = { tolerance, tiny, mergeFaces };
    const opened = await openGeometry(path, {
      ...job,
      unit,
      quiltAngle,
      healing,
      mark,
      glue: !flags.surface,
      curves: !flags.surface,
    });
    notes.push(...opened.notes);
    unit ??= opened.surrogate.unit;
    if (mark) model = opened.model;
    return opened.surrogate;
  };
  const keep = flags.keep === undefined ? undefined : await openMesh(flags.keep);
  const geometry = input === undefined ? null : await open(input, await markerOf(flags.attributes));
  const embed = [];
  for (const path of flags.embed ?? []) embed.push(await open(path));
  return { geometry, model, keep, embed: flags.embed && embed, notes };
}

export async function isMeshFile(path: string): Promise<boolean> {
  const { extension } = splitName(path);
  return (
    Object.hasOwn(MESH_FORMATS.loaders, extension) ||
    MESH_FORMATS.recognise(await readBytes(path)) !== undefined
  );
}
