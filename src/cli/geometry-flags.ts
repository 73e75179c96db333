// The flags that say what a mesh's boundary lies on.
import { Option, type Command } from 'commander';
import { CavitasError, type LengthUnit } from '../index.js';
import { quiltOption, unitOption } from './cad-options.js';
import type { GeometryOptions, OpenedGeometry } from './geometry.js';
import { numberParser } from './options.js';

export interface GeometryFlags {
  geometry?: string;
  unit?: LengthUnit;
  quilt?: number;
}

export function addGeometryFlags(command: Command): Command {
  return command
    .option('--geometry <file>', 'the CAD file or saved surrogate that the boundary lies on')
    .addOption(unitOption())
    .addOption(quiltOption())
    .addOption(featureAngleOption());
}

export function featureAngleOption(): Option {
  return new Option(
    '--feature-angle <degrees>',
    'a sharper turn of the boundary is a ridge or a corner, and a gentler one is smooth (default: 40, and any turn that stands alone)',
  ).argParser(numberParser('above 0 and at most 180', (angle) => angle > 0 && angle <= 180));
}

export function refuseStrayGeometryFlags({ geometry, unit, quilt }: GeometryFlags): void {
  if (geometry === undefined && (unit ?? quilt) !== undefined)
    throw new CavitasError('invalid-option', '--unit and --quilt apply to --geometry');
}

export async function geometryOf(
  { geometry, unit, quilt }: GeometryFlags,
  job: GeometryOptions,
): Promise<OpenedGeometry | null> {
  if (geometry === undefined) return null;
  const { openGeometry } = await import('./geometry.js');
  return openGeometry(geometry, { ...job, unit, quiltAngle: quilt, glue: job.mark !== undefined });
}
