// The options of the jobs that read, heal, sample, build and write CAD.
import { JOB_OPTIONS } from '../../core/job-context.js';
import { opaque, option, toggle, type OptionsOf } from '../../core/options.js';
import { LENGTH, number } from '../../core/schema.js';
import { UNIT } from '../../core/units.js';
import type { CadFormat } from './cad-text.js';

/**
 * How far a CAD job has come.
 *
 * @example
 * const onProgress = ({ stage, fraction }: CadProgress) => console.error(stage, fraction);
 */
export interface CadProgress {
  /** The set of stages may grow. */
  stage: 'load' | 'read' | 'build' | 'heal' | 'sample' | 'write';
  /** Of this stage, from 0 to 1. */
  fraction: number;
}

export const CAD_JOB_OPTIONS = {
  signal: JOB_OPTIONS.signal,
  onProgress: opaque<(progress: CadProgress) => void>(JOB_OPTIONS.onProgress.help),
};

/**
 * What every CAD job takes. One call into OpenCascade cannot be interrupted, so a job stops at the
 * end of the step that it is in.
 *
 * @example
 * await buildSurrogate(model, { signal: AbortSignal.timeout(60_000), onProgress });
 */
export type CadJobOptions = OptionsOf<typeof CAD_JOB_OPTIONS>;

export const BUILD_CAD_OPTIONS = {
  name: opaque<string>('what messages call the input'),
  unit: option(UNIT, "the unit of the input's lengths, for the CAD file that is written", {
    defaultText: 'mm',
  }),
  wasmUrl: opaque<string | URL>('where opencascade.full.wasm is served. The first load decides'),
  ...CAD_JOB_OPTIONS,
};

/**
 * What a built model is to be called, and what its lengths are in.
 *
 * @example
 * await buildCad(solid, { name: 'bracket', unit: 'mm' });
 */
export type BuildCadOptions = OptionsOf<typeof BUILD_CAD_OPTIONS>;

export const READ_CAD_OPTIONS = {
  ...BUILD_CAD_OPTIONS,
  unit: option(UNIT, 'the unit to work in. A file that has none is taken to be in it already', {
    defaultText: "the CAD file's own",
  }),
  curves: toggle('accept a file of curves and no faces, such as an outline to fill', {
    flag: false,
  }),
};

/**
 * How to read a CAD file. Its format is told from its contents.
 *
 * @example
 * await readCad(file, { name: file.name, unit: 'm', wasmUrl: '/assets/opencascade.full.wasm' });
 */
export type ReadCadOptions = OptionsOf<typeof READ_CAD_OPTIONS>;

export const HEAL_OPTIONS = {
  tolerance: option(LENGTH, 'the widest gap between faces to close', {
    flag: 'sew',
    defaultText: "1e-3 of the median face's diagonal",
  }),
  tiny: option(LENGTH, 'remove edges shorter than this, and faces narrower', {
    defaultText: "1e-5 of the median face's diagonal",
  }),
  mergeFaces: toggle('merge neighbouring faces that lie on one surface and have the same name'),
  ...CAD_JOB_OPTIONS,
};

/**
 * How far healing may go. Lengths are in the model's unit.
 *
 * @example
 * await healCad(model, { tolerance: 0.05, tiny: 0.01, mergeFaces: true });
 */
export type HealOptions = OptionsOf<typeof HEAL_OPTIONS>;

export const SURROGATE_OPTIONS = {
  accuracy: option(
    number({ from: 1e-10, below: 1 }, 'share'),
    "the greatest distance from a face, as a share of its diagonal. The CAD's own tolerance or gap applies where that is larger",
    { default: 1e-6 },
  ),
  quiltAngle: option(
    number({ above: 0, below: 45 }, 'degrees'),
    'treat faces that meet at less than this angle as one face',
    { flag: 'quilt' },
  ),
  glue: toggle(
    'also sample touching bodies with shared faces, which only filling them needs. This takes longer than the rest',
    { default: true, flag: false },
  ),
  ...CAD_JOB_OPTIONS,
};

/**
 * How closely a surrogate follows its CAD.
 *
 * @example
 * await buildSurrogate(model, { accuracy: 1e-5, quiltAngle: 5 });
 */
export type SurrogateOptions = OptionsOf<typeof SURROGATE_OPTIONS>;

export const WRITE_CAD_OPTIONS = {
  format: opaque<CadFormat>('step, iges or brep'),
  ...CAD_JOB_OPTIONS,
};

/**
 * How to write a CAD model.
 *
 * @example
 * await writeCad(model, { format: 'brep' });
 */
export type WriteCadOptions = OptionsOf<typeof WRITE_CAD_OPTIONS> & { format: CadFormat };
