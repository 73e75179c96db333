// The options of writing meshes and fields.
import { opaque, option, toggle } from '../core/options.js';
import { choice, parseNumber, wants } from '../core/schema.js';

const VERSION = wants<1 | 2 | 3 | 4 | 2.2 | 4.1 | 4.2 | 5.1 | 0.1>(
  'a number above 0',
  (version) => !Number.isNaN(version),
  { noun: 'number', parse: (typed) => (parseNumber(typed) > 0 ? Number(typed) : NaN) },
);

/** The choices that a format leaves open. Each format takes those that it has. */
export const LAYOUT_OPTIONS = {
  encoding: option(
    choice(['text', 'binary'], 'kind'),
    "the output's encoding, where its format has both",
  ),
  version: option(
    VERSION,
    "the output's version: 1 to 4 for .meshb, 2.2 or 4.1 for .msh, 4.2 or 5.1 for .vtk, 0.1 or 1 for .vtu",
    { flag: 'format-version' },
  ),
  byteOrder: option(choice(['little', 'big']), 'the byte order of a binary file', {
    defaultText: 'little',
    flag: false,
  }),
  zlib: toggle('compress the arrays of a binary .vtu output'),
  appended: toggle(
    'put the arrays of a binary .vtu file after the XML as raw bytes, and not in it as base64',
    { flag: false },
  ),
  wedges: option(
    choice(['current', 'legacy'], 'order'),
    'the node order of prisms in a VTK output: current for VTK 9.7 and later, legacy for earlier ones',
    { defaultText: 'current' },
  ),
  goalSuffix: option(
    wants<string>('an underscore and letters', (suffix) => /^_[a-z]+$/.test(`${suffix}`)),
    "how SU2 names the goal in an adjoint's restart file",
    { defaultText: '_cd, for the drag' },
  ),
  name: opaque<string>(
    "the target's name, for a format whose suffix gives its layout, such as .lb8.ugrid",
  ),
};

export const WRITE_OPTIONS = {
  format: opaque<string>('the format, by its extension'),
  ...LAYOUT_OPTIONS,
  gzip: toggle('compress each file with gzip', {
    defaultText: 'whether the name ends in .gz',
    flag: false,
  }),
};
