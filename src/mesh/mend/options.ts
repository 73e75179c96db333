import { option, toggle, type OptionsOf } from '../../core/options.js';
import { LENGTH, parseNumber, wants } from '../../core/schema.js';

const THICKNESS = wants<boolean | number>(
  'a thickness above 0',
  (value) => typeof value === 'boolean' || LENGTH.holds(value),
  { noun: 'thickness', parse: parseNumber },
);

export const MEND_OPTIONS = {
  extrude: option(
    THICKNESS,
    'make a planar mesh one layer of prisms and hexahedra, as OpenFOAM needs',
    { defaultText: "a hundredth of the mesh's diagonal" },
  ),
  simplices: toggle('cut every cell into triangles or tetrahedra'),
};

/**
 * What to make of a mesh once it is mended. `extrude` is a thickness, or true for the default one.
 *
 * @example
 * const { mesh: slab } = mend(mesh, { extrude: 0.1 });
 */
export type MendOptions = OptionsOf<typeof MEND_OPTIONS>;
