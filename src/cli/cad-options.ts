// Options of the commands that open CAD.
import { Option } from 'commander';
import { LENGTH_UNITS } from '../core/units.js';
import { numberParser, parsePositive } from './options.js';

export function unitOption(): Option {
  return new Option('--unit <unit>', "the unit to work in (default: the CAD file's own)").choices(
    LENGTH_UNITS,
  );
}

export function sewOption(): Option {
  return new Option(
    '--sew <length>',
    'the widest gap to close (default: 1e-3 of the median face)',
  ).argParser(parsePositive);
}

export function tinyOption(): Option {
  return new Option(
    '--tiny <length>',
    'remove shorter edges and narrower faces (default: 1e-5 of the median face)',
  ).argParser(parsePositive);
}

export function mergeFacesOption(): Option {
  return new Option('--merge-faces', 'merge neighbouring faces that lie on one surface');
}

export function quiltOption(): Option {
  return new Option('--quilt <degrees>', 'join faces that meet at less than this angle').argParser(
    numberParser('above 0 and below 45', (angle) => angle > 0 && angle < 45),
  );
}
