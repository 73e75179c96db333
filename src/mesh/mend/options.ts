import { option, toggle, type OptionsOf } from '../../core/options.js';
import { LENGTH, parseNumber, TAGS, wants } from '../../core/schema.js';
import type { MarkerPair } from '../periodic-markers.js';

const THICKNESS = wants<boolean | number>(
  'a thickness above 0',
  (value) => typeof value === 'boolean' || LENGTH.holds(value),
  { noun: 'thickness', parse: parseNumber },
);

const MARKER_PAIRS = wants<readonly MarkerPair[]>(
  'pairs of tags or names',
  (pairs) => Array.isArray(pairs) && pairs.every((pair) => TAGS.holds(pair) && pair.length === 2),
  { noun: 'a,b', isRepeatable: true, parse: (typed) => [TAGS.parse!(typed)] },
);

export const MEND_OPTIONS = {
  periodic: option(
    MARKER_PAIRS,
    'two boundaries whose vertices match under a translation or a rotation, and must go on matching',
  ),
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
