import { CavitasError } from '../../core/error.js';
import type { LengthUnit } from '../../core/units.js';
import type { ModelMarks } from './marks.js';

declare const opaque: unique symbol;

/**
 * A CAD model. It is plain data: it needs no freeing, and it crosses `postMessage`.
 *
 * @example
 * const { model } = await readCad(bytes, { name: 'wing.step' });
 * console.log(model.faces.length, 'faces, in', model.unit);
 */
export interface CadModel {
  readonly [opaque]: true;
  /** The name that it was read under, which messages use. */
  readonly name: string;
  /** The unit of every length given to or by a job on it. A BREP file has none of its own. */
  readonly unit?: LengthUnit;
  /** Face 1, face 2 and so on. Each placed copy of a part has its own. */
  readonly faces: readonly CadFace[];
}

/**
 * The names that a CAD file gives a face.
 *
 * @example
 * const inletTag = 1 + model.faces.findIndex((face) => face.name === 'inlet');
 */
export interface CadFace {
  readonly name?: string;
  /** The name of the body or part that it belongs to. */
  readonly bodyName?: string;
}

export interface ModelContents extends Omit<CadModel, typeof opaque> {
  /** The shape, in OpenCascade's binary format, which keeps every bit and the order of faces. */
  shape: Uint8Array;
  /**
   * From the shape's lengths to the model's. OpenCascade's tolerances are absolute, so the shape is
   * held at a size that suits them, whatever unit is asked for.
   */
  scale: number;
  wasmUrl?: string;
  marks?: ModelMarks;
}

export function cadModelOf(contents: ModelContents): CadModel {
  return contents as unknown as CadModel;
}

export function contentsOf(model: CadModel): ModelContents {
  const contents = model as unknown as ModelContents | undefined;
  if (!ArrayBuffer.isView(contents?.shape)) {
    throw new CavitasError('invalid-geometry', 'This is not a CadModel. Open one with readCad.');
  }
  return contents;
}
