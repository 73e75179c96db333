import { CavitasError } from '../../core/error.js';
import type { ConstructionOptions } from '../../kernel/occt/unite.js';
import type { Vector } from '../../math/tuple-vector.js';
import { TEMPLATE_NAMES, type TemplateName } from './templates.js';

export const SECTION_CHOICES = ['auto', 'spline', ...TEMPLATE_NAMES] as const;

/**
 * Which field is the density, and what to fit to it.
 *
 * @example
 * await reconstruct(mesh, { field: 'density', iso: 0.4, sections: 'rectangle' });
 */
export interface ReconstructOptions extends ConstructionOptions {
  field: string;
  /** Default: 0 if the field changes sign, and otherwise the middle of its range. */
  iso?: number;
  /** Whether the solid is where the field is below that, as for a signed distance. */
  below?: boolean;
  /** Passes over the surface, up to 100. Default 5. */
  smooth?: number;
  /** Default `auto`: for each beam the template that fits best, or a spline if none is good. */
  sections?: 'auto' | 'spline' | TemplateName;
}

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
export interface ReconstructReport {
  iso: number;
  beams: BeamReport[];
  joints: JointReport[];
  solids: number;
  volume: { input: number; model: number };
  /** From the smoothed surface of the input to the model. */
  distance: { rms: number; largest: number };
  notes: string[];
}

export function validateReconstructing(options: ReconstructOptions): void {
  const { smooth = 0, sections = 'auto' } = options ?? {};
  const refuse = (message: string): never => {
    throw new CavitasError('invalid-option', message);
  };
  if (!options) refuse("the options must be an object, such as { field: 'density' }.");
  if (!Number.isInteger(smooth) || smooth < 0 || smooth > 100)
    refuse(`smooth must be a whole number from 0 to 100, not ${smooth}.`);
  if (!SECTION_CHOICES.includes(sections))
    refuse(`sections must be one of ${SECTION_CHOICES.join(', ')}, not ${sections}.`);
}
