import type {
  CadModel,
  HealOptions,
  HealReport,
  SurrogateOptions,
  SurrogateReport,
} from '../cad.js';
import { counted } from '../core/words.js';
import { readSurrogate, type LengthUnit, type Surrogate } from '../index.js';
import { readBytes } from '../io/disk.node.js';
import { isSurrogateFile } from '../kernel/surrogate/surrogate-file.js';
import { describeChanges, describeDefects } from './describe-healing.js';

export interface GeometryOptions extends SurrogateOptions {
  unit?: LengthUnit;
  curves?: boolean;
  /** How to heal a CAD file. */
  healing?: HealOptions;
  /** Gives the healed model its attributes. */
  mark?(model: CadModel): Promise<CadModel>;
}

export interface OpenedGeometry {
  surrogate: Surrogate;
  notes: string[];
  /** These are there if the file was CAD. */
  model?: CadModel;
  healing?: HealReport;
  sampling?: SurrogateReport;
}

/** Opens a saved surrogate, or reads, heals and samples a CAD file. */
export async function openGeometry(
  path: string,
  options: GeometryOptions = {},
): Promise<OpenedGeometry> {
  const bytes = await readBytes(path);
  if (isSurrogateFile(bytes) || hasSurrogateExtension(path)) {
    return { surrogate: readSurrogate(bytes, { name: path, unit: options.unit }), notes: [] };
  }
  const { model, healing, notes } = await openCad(path, options, bytes);
  const { buildSurrogate } = await import('../cad.js');
  const { surrogate, report: sampling } = await buildSurrogate(model, options);
  const unresolved = sampling.faces.filter((face) => face.unresolved > 0);
  if (unresolved.length > 0)
    notes.push(
      `${path}: ${counted(unresolved.length, 'face')} could not be sampled as well as asked, the first being face ${unresolved[0].face}`,
    );
  return { surrogate, notes, model, healing, sampling };
}

/** Reads and heals a CAD file. */
export async function openCad(
  path: string,
  options: GeometryOptions,
  bytes?: Uint8Array,
): Promise<{ model: CadModel; healing: HealReport; notes: string[] }> {
  const { unit, curves, signal, onProgress, mark } = options;
  const { healCad, readCad } = await import('../cad.js');
  const read = await readCad(bytes ?? (await readBytes(path)), {
    name: path,
    unit,
    curves,
    signal,
    onProgress,
  });
  const { model, report: healing } = await healCad(read.model, {
    ...options.healing,
    signal,
    onProgress,
  });
  const isRenumbered = healing.faceMap.some((faces, i) => faces.length !== 1 || faces[0] !== i + 1);
  const remarks = [
    ...describeChanges(healing).map((change) => `healing ${change}`),
    ...(isRenumbered ? ['healing renumbered faces; "cavitas heal --json" gives the map'] : []),
    ...describeDefects(healing.remaining).map((defect) => `still has ${defect}`),
  ];
  const notes = [...read.notes, ...remarks.map((remark) => `${path}: ${remark}`)];
  return { model: mark ? await mark(model) : model, healing, notes };
}

/** Versions of one model, all in the unit of the first. */
export async function openVersions(
  paths: string[],
  options: GeometryOptions,
): Promise<OpenedGeometry[]> {
  const versions: OpenedGeometry[] = [];
  for (const path of paths)
    versions.push(
      await openGeometry(path, { ...options, unit: options.unit ?? versions[0]?.surrogate.unit }),
    );
  return versions;
}

export function hasSurrogateExtension(path: string): boolean {
  return /\.surrogate$/i.test(path);
}
