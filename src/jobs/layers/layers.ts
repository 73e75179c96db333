// Where `adapt` goes when it is to grow layers, adapt them, or cut them into simplices.
import { refuseOption } from '../../core/error.js';
import { startAdaptation, type Adaptation } from '../../engine/adaptation.js';
import type { AdaptOptions } from '../../engine/options.js';
import { partCountFor } from '../../engine/parts/part-count.js';
import { prepare, type ProblemOptions } from '../../engine/problem.js';
import { finishAdaptation } from '../../engine/run.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { cutIntoSimplices } from '../../mesh/cut-into-simplices.js';
import { mendMesh, type Mended } from '../../mesh/mend/mend.js';
import { isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { Cells } from '../../mesh/mixed-cells.js';
import { isMixed } from '../../mesh/simplices.js';
import { asksForLayers, membersOf, type Metric } from '../../metric/metric.js';
import { resolveMetric, sourcesOf } from '../../metric/resolve.js';
import { adaptLayers } from './adapt-layers.js';
import { beyondStacks, standInsFor } from './core-metric.js';
import type { Adapted } from './finish.js';
import { growLayers } from './grow-layers.js';
import { halveHexahedra } from './halve-hexahedra.js';
import { recogniseStacks } from './recognise.js';
import { lawsOf, trailingSizes } from './walls.js';

type Options = ProblemOptions & AdaptOptions;

/** `adaptPlainly` takes a job that turns out to have no layers to work on. */
export async function adaptWithLayers(
  context: ComputeContext,
  input: Mesh,
  options: Options,
  given: Mended,
  adaptPlainly: (
    mended: Mended,
    options: Options,
  ) => Promise<Partial<Adapted> & Pick<Adapted, 'report'>>,
): ReturnType<typeof adaptPlainly> {
  if (isCurved(given.mesh)) refuseOption('layers and cutting into simplices need linear elements.');
  if (options.simplices && options.adaptLayers)
    refuseOption(
      'simplices leaves no layers, so it does not go with adaptLayers.',
      'simplices',
      'adaptLayers',
    );
  const mended = options.simplices ? cutMended(given) : given;
  const members = membersOf(options.metric);
  const rest = members.filter((member) => !asksForLayers(member));
  const metric: Metric = rest.length > 0 || members.length === 0 ? rest : { from: 'implied' };
  const laws = lawsOf(members.filter(asksForLayers), mended.mesh, context.notes);
  const plain = { ...options, metric };
  if (laws.size > 0) {
    if (options.adaptLayers && isMixed(mended.mesh))
      refuseOption(
        'adapt the layers that the mesh has, and grow new ones, in two jobs.',
        'adaptLayers',
      );
    if ((options.parts ?? 1) > 1)
      refuseOption(
        'layers are grown on the whole mesh, so parts must be 1. Adapt them in parts afterwards.',
        'parts',
      );
    const problem = { ...(await prepare(context, input, plain, mended)), hasLayers: true };
    const resolved = await resolveMetric([metric, ...trailingSizes(problem, laws)], problem);
    return growLayers(await startAdaptation(problem, resolved), laws, mended.mesh);
  }
  const adapted = options.adaptLayers && (await adaptStacks(context, input, plain, mended));
  return adapted || adaptPlainly(mended, plain);
}

async function adaptStacks(
  context: ComputeContext,
  input: Mesh,
  options: Options,
  whole: Mended,
): Promise<Adapted | null> {
  let mended = whole;
  let cells = isMixed(whole.mesh) ? new Cells(whole.mesh) : null;
  const halved = cells ? halveHexahedra(cells, context.notes) : whole.mesh;
  if (halved !== whole.mesh) {
    // Mending turns the halves the right way out.
    mended = { ...whole, mesh: mendMesh(halved).mesh };
    cells = new Cells(mended.mesh);
  }
  const given = cells && cells.space !== 'surface' ? recogniseStacks(cells) : null;
  if (!cells || !given?.stacks.length) {
    context.notes.push(
      'there are no layers to adapt: no prisms or quadrilaterals are stacked between a wall and simplices',
    );
    return null;
  }
  const cut = cutMended(mended);
  const problem = {
    ...(await prepare(context, input, options, cut)),
    hasLayers: true,
    hasStacks: true,
  };
  const sources = await sourcesOf(options.metric, problem);
  const standIns = standInsFor(given.stacks, cells, nodeCount(cut.mesh));
  const forCore = sources.map((source) => beyondStacks(source, problem.background, standIns));
  const metric = await resolveMetric(options.metric, problem, forCore);
  const stacked = { ...given, cells, parentOfCell: cut.parentOfCell, sources };
  const parts = partCountFor(problem, metric);
  if (parts === 0)
    return adaptLayers(await startAdaptation(problem, metric), stacked, finishAdaptation);
  const { adaptInParts, startInParts } = await import('../../engine/parts/adapt-in-parts.js');
  const inParts = (core: Adaptation): Promise<Adapted> =>
    adaptInParts(core, parts) as Promise<Adapted>;
  return adaptLayers(await startInParts(problem, metric), stacked, inParts);
}

/** A node that cutting adds stands for a corner of its cell, where a metric counts the input's nodes. */
function cutMended(whole: Mended): Mended & { parentOfCell: Uint32Array } {
  const { mesh, parentOfCell } = cutIntoSimplices(whole.mesh);
  const cut = mendMesh(mesh);
  const count = nodeCount(whole.mesh);
  let { oldNodeOfNew } = whole;
  if (nodeCount(mesh) > count) {
    const cells = new Cells(cut.mesh);
    oldNodeOfNew = new Uint32Array(cells.nodeCount).map((_, node) => {
      const own = node < count ? node : Math.min(...cells.ringAround([node]));
      return whole.oldNodeOfNew?.[own] ?? own;
    });
  }
  return { ...cut, notes: whole.notes, oldNodeOfNew, parentOfCell };
}
