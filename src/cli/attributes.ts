// The file of attributes that `mesh`, `adapt` and `faces` take.
import { Option } from 'commander';
import type { CadModel } from '../cad.js';
import { CavitasError } from '../index.js';

export function attributesOption(): Option {
  return new Option(
    '--attributes <file>',
    "JSON that gives the CAD's faces, edges, vertices and bodies tags, names, sizes or wall layers",
  );
}

/** Reads the file at once, so that a fault in it shows before OpenCascade starts. */
export async function markerOf(
  path: string | undefined,
): Promise<((model: CadModel) => Promise<CadModel>) | undefined> {
  if (path === undefined) return undefined;
  const { readBytes } = await import('../io/disk.node.js');
  const { parseRules } = await import('../design/attributes/rules.js');
  const { withRules } = await import('../design/attributes/attributes.js');
  const rules = parseRules(await readBytes(path), path);
  return (model) => withRules(model, rules, `${path}, rules`);
}

export function modelForAttributes(model: CadModel | undefined): CadModel {
  if (model) return model;
  const message =
    '--attributes selects from CAD, so it needs a STEP, IGES or BREP file as the geometry';
  throw new CavitasError('invalid-option', message);
}
