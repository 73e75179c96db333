import type { Command } from 'commander';
import { counted } from '../core/words.js';
import type { LengthUnit } from '../index.js';
import { mergeFacesOption, quiltOption, sewOption, tinyOption, unitOption } from './cad-options.js';
import { namingFiles } from './failure.js';
import type { OpenedGeometry } from './geometry.js';
import { featureAngleOption } from './geometry-flags.js';
import { interruptible } from './interrupt.js';
import { jsonOption, numberParser } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';

interface Flags {
  output: string;
  unit?: LengthUnit;
  accuracy?: number;
  quilt?: number;
  sew?: number;
  tiny?: number;
  mergeFaces?: boolean;
  featureAngle?: number;
  json?: boolean;
}

export function addSurrogate(program: Command): void {
  program
    .command('surrogate')
    .description(
      "sample CAD, or a mesh's boundary, into cubic patches that open without OpenCascade",
    )
    .argument('<input>', 'a STEP, IGES or BREP file, a mesh, or a saved surrogate')
    .requiredOption(
      '-o, --output <file>',
      'a .surrogate file, or a mesh file for the patches as P3 triangles',
    )
    .addOption(unitOption())
    .option(
      '--accuracy <share>',
      "the greatest distance from a face, as a share of the face's size (default: 1e-6)",
      numberParser('at least 1e-10 and below 1', (share) => share >= 1e-10 && share < 1),
    )
    .addOption(quiltOption())
    .addOption(sewOption())
    .addOption(tinyOption())
    .addOption(mergeFacesOption())
    .addOption(featureAngleOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas surrogate wing.step -o wing.surrogate')
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { output } = flags;
  const { assertWritable, replaceFiles } = await import('../io/disk.node.js');
  const { assertMeshWritable, writeMeshFile } = await import('../io/files.node.js');
  const { networkOf } = await import('../kernel/surrogate/surrogate.js');
  const { writeSurrogate } = await import('../kernel/surrogate/surrogate-file.js');
  const { surrogateToMesh } = await import('../kernel/surrogate/surrogate-mesh.js');
  const { hasSurrogateExtension } = await import('./geometry.js');
  const exportsMesh = !hasSurrogateExtension(output) && (await isMeshName(output));
  await (exportsMesh ? assertMeshWritable(output) : assertWritable(output));

  await interruptible(async (signal) => {
    const { surrogate, notes, healing, sampling } = await open(input, flags, signal);
    const files = [output];
    if (exportsMesh) {
      notes.push(...(await writeMeshFile(output, surrogateToMesh(surrogate), { signal })).notes);
    } else {
      await replaceFiles([{ path: output, chunks: [writeSurrogate(surrogate)] }], signal);
    }
    const network = networkOf(surrogate);
    const { unit = null, error } = surrogate;
    const report = {
      patches: network.faceOfPatch.length,
      segments: network.curveOfSegment.length,
      curves: network.curves.length,
      corners: network.corners.length,
      error,
      unit,
    };
    const entities = [
      counted(network.faces.length, 'face'),
      counted(report.curves, 'curve'),
      counted(report.corners, 'corner'),
    ];
    printReport(flags.json, { ...sampling, ...report, healing, notes, files }, [
      `wrote     ${output}: ${report.patches} patches, ${report.segments} segments`,
      `holds     ${entities.join(', ')}`,
      ...(sampling || error > 0
        ? [`error     ${error.toPrecision(2)}${unit ? ` ${unit}` : ''} from the CAD at most`]
        : []),
    ]);
  });
}

async function isMeshName(path: string): Promise<boolean> {
  const { MESH_FORMATS } = await import('../io/formats.js');
  return Object.keys(MESH_FORMATS.loaders).some((format) =>
    path.toLowerCase().endsWith(`.${format}`),
  );
}

async function open(input: string, flags: Flags, signal: AbortSignal): Promise<OpenedGeometry> {
  const { unit, accuracy, quilt: quiltAngle, sew: tolerance, tiny, mergeFaces } = flags;
  const { isMeshFile } = await import('./load-shapes.js');
  if (!(await isMeshFile(input))) {
    const { openGeometry } = await import('./geometry.js');
    const bar = progressBar();
    const healing = { tolerance, tiny, mergeFaces };
    const options = { unit, accuracy, quiltAngle, healing, signal, onProgress: bar.update };
    return openGeometry(input, options).finally(bar.clear);
  }
  const { readMeshFile } = await import('../io/files.node.js');
  const { networkFromMesh } =
    await import('../kernel/surrogate/from-facets/network-from-facets.js');
  const { surrogateOf } = await import('../kernel/surrogate/surrogate.js');
  const { mesh, notes } = await readMeshFile(input);
  const network = await namingFiles({ 'invalid-mesh': input, unsupported: input }, () =>
    networkFromMesh(mesh, flags.featureAngle),
  );
  if ([accuracy, quiltAngle, tolerance, tiny, mergeFaces].some(Boolean)) {
    notes.push(`${input} is a mesh, so the options for healing and sampling CAD did not apply`);
  }
  return { surrogate: surrogateOf(network, { unit }), notes };
}
