// Labels the form's controls from the library's declared options.
import { CavitasError } from 'cavitas/worker';
import { OPTIONS, type DeclaredOption } from 'cavitas/frontend';
import { byId } from '../dom.js';

const { generate, farfield, recipes } = OPTIONS;

const OPTION_OF_CONTROL: Record<string, DeclaredOption> = {
  farfield: farfield.shape,
  'farfield-size': farfield.size,
  'gap-layers': generate.gapLayers,
  tolerance: generate.tolerance,
  cells: recipes.solution.cells,
  norm: recipes.solution.norm,
  'first-height': recipes.wall.firstHeight,
  growth: recipes.wall.growth,
  order: generate.order,
  backend: generate.backend,
  effort: generate.effort,
  hmin: generate.hmin,
  hmax: generate.hmax,
  gradation: generate.gradation,
};

/** Gives each of those controls its label, its help as a tooltip, and its range. */
export function labelOptions(): void {
  for (const [id, { label, help, type }] of Object.entries(OPTION_OF_CONTROL)) {
    const control = byId(id);
    const row = control.closest('label')!;
    row.prepend(`${label} `);
    row.title = help[0].toUpperCase() + help.slice(1);
    if (!(control instanceof HTMLInputElement)) continue;
    const { above, from = above, below, upTo = below } = type.range ?? {};
    // A whole number's steps count from the minimum.
    if (from !== undefined) control.min = String(control.step === 'any' ? from : Math.max(from, 1));
    if (Number.isFinite(upTo)) control.max = String(upTo);
  }
}

/** An error's message, with each option under its control's label. */
export function messageInLabels(error: unknown): string {
  if (!(error instanceof CavitasError))
    return error instanceof Error ? error.message : String(error);
  return error.messageWith((name) => {
    const label = OPTION_OF_CONTROL[name.replace(/[A-Z]/g, '-$&').toLowerCase()]?.label;
    return label && `"${label}"`;
  });
}
