import { option, required, toggle, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { choice, FIELD_NAME, number } from '../../core/schema.js';
import { BUILD_CAD_OPTIONS } from '../../kernel/occt/options.js';
import type { Vector } from '../../math/vector.js';
import { ISO } from '../../metric/recipe-options.js';
import { TEMPLATE_NAMES, type TemplateName } from './templates.js';

export const RECONSTRUCT_OPTIONS = {
  field: required(option(FIELD_NAME, 'the field that holds the density')),
  iso: ISO,
  below: toggle('the solid is where the field is below the level, as for a signed distance'),
  smooth: option(
    number({ from: 0, upTo: 100, isWhole: true }, 'passes'),
    'how many times to smooth the surface',
    { default: 5 },
  ),
  sections: option(
    choice(['auto', 'spline', ...TEMPLATE_NAMES], 'kind'),
    'what to fit to each beam. auto takes the template that fits best, or a spline if none is good',
    { default: 'auto' },
  ),
  ...BUILD_CAD_OPTIONS,
};

/**
 * Which field is the density, and what to fit to it.
 *
 * @example
 * await reconstruct(mesh, { field: 'density', iso: 0.4, sections: 'rectangle' });
 */
export type ReconstructOptions = OptionsOf<typeof RECONSTRUCT_OPTIONS>;

export interface BeamReport {
  template: 'spline' | TemplateName;
  /** A template's distance from the sections, in the root mean square, over their radius. */
  misfit: number;
  length: number;
  /** Whether it is straight, with one section throughout. */
  prismatic: boolean;
  /** At each end, numbered from 1; or null where the end is free. */
  joints: (number | null)[];
  /** `across` is the direction of the width. */
  sections: {
    centre: Vector;
    normal: Vector;
    across: Vector;
    area: number;
    parameters: Record<string, number>;
  }[];
}

export interface JointReport {
  shape: 'sphere' | 'cylinder';
  centre: Vector;
  radius: number;
  axis?: Vector;
  height?: number;
}

/**
 * What was rebuilt, and how near it is to the thresholded field.
 *
 * @example
 * for (const { template, sections } of report.beams) console.log(template, sections[0].parameters);
 */
export interface ReconstructReport extends JobReport {
  iso: number;
  beams: BeamReport[];
  joints: JointReport[];
  solids: number;
  volume: { input: number; model: number };
  /** From the smoothed surface of the input to the model. */
  distance: { rms: number; largest: number };
}
