// The steps of a job that grows layers.
import { CavitasError } from '../../core/error.js';
import { cellsOn, facetNormal } from '../../cpu/heights.js';
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { inputLocatorOf, sagOf, type Adaptation } from '../../engine/adaptation.js';
import { ShapeGauge } from '../../engine/measure/shape-gauge.js';
import { unsnappedReasons } from '../../engine/measure/status.js';
import { checkpointFor } from '../../engine/progress.js';
import { finishAdaptation, runEngine } from '../../engine/run.js';
import { transferFields } from '../../engine/transfer/node-values.js';
import { largestOf, sumOf } from '../../math/numbers.js';
import type { Layers } from '../../mesh/layers.js';
import { newTag } from '../../mesh/mend/mend.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { blocksUpTo, UNIT_VOLUME } from '../../mesh/simplices.js';
import { cellsOver, fitWithLayers } from './counting.js';
import { during, finishAround, type Adapted, type Layered } from './finish.js';
import { Growth } from './grow.js';
import { Heights } from './heights.js';
import { accountOfGrowth } from './report.js';
import type { ColumnNodes } from './set-aside.js';
import { Stacks } from './stacks.js';
import { layersFor, wallFacets, type LayerLaw } from './walls.js';

/** The shares of the job's time at which growing starts and ends. */
const [START, END] = [0.55, 0.75];

/** Adapts the simplices and their walls, grows the layers, and adapts the simplices to those. */
export async function growLayers(
  adaptation: Adaptation,
  laws: Map<number, LayerLaw>,
  input: Mesh | null,
): Promise<Adapted> {
  const { problem, operator, metric } = adaptation;
  const { context } = problem;
  const work = operator.mesh;
  const coarse = wallFacets(work, laws, problem.mesh);
  await fitWithLayers(adaptation, () =>
    sumOf(coarse, (facet) => {
      const law = laws.get(work.topology.tags[facet])!;
      return cellsOver(work, facet, (parts) => layersFor(law, widthOf(work, facet, parts)));
    }),
  );
  const before = { ...problem, context: during(context, 0, START) };
  const checkpoint = checkpointFor(before, metric.predictedCells);
  const first: Adaptation = { ...adaptation, problem: before, budget: null, checkpoint };
  await runEngine(first);

  const regions = problem.givenRegions(work);
  const layered = await grow(first, laws, (share) =>
    context.step('layers', START + (END - START) * share, work.topology.cellCount),
  );
  const { budget } = adaptation;
  const second = { ...first, budget, problem: { ...problem, givenRegions: () => regions } };
  const result = await finishAround(
    layered,
    second,
    during(context, END, 1),
    input,
    finishAdaptation,
  );
  result.report.passes += first.passes;
  return result;
}

async function grow(
  adaptation: Adaptation,
  laws: Map<number, LayerLaw>,
  onLayer: (share: number) => Promise<void>,
): Promise<Layered> {
  const started = performance.now();
  const { problem, operator } = adaptation;
  const work = operator.mesh;
  const { tags } = work.topology;
  const facets = wallFacets(work, laws, problem.mesh);
  const depths = facets.map((facet) => layersFor(laws.get(tags[facet])!, widthOf(work, facet, 1)));
  const cells = work.topology.cellCount + sumOf(depths, Number);
  if (cells > operator.mostCells) {
    const message = `with its layers the mesh would have about ${cells} cells, and the limit is ${operator.mostCells}.`;
    throw new CavitasError('too-large', message);
  }
  const stacks = new Stacks(work, facets, largestOf(depths, Number));
  const shapeReadings = ShapeGauge.of(work, inputLocatorOf(adaptation), sagOf(adaptation), facets);
  const heights = new Heights(stacks, laws);
  stacks.coverWithTops();
  const growth = new Growth(adaptation, stacks, heights);
  await growth.run(onLayer);
  const account = accountOfGrowth(stacks, growth, heights, problem.mesh);
  // Under layers they can no longer be tried again.
  account.faults.push(...unsnappedReasons(adaptation.unsnapped.splice(0), problem.mesh.dimension));
  return {
    ...account,
    stacks,
    shapeReadings,
    base: problem.layers ?? noLayers(problem.mesh),
    unpinned: [],
    lockedNodes: () => undefined,
    originOf: (facet) => ({ region: work.topology.tags[cellsOn(work, stacks.topOf(facet))[0]] }),
    fieldsAt: (nodes, fields) => fieldsAt(adaptation, stacks, nodes, fields),
    seconds: (performance.now() - started) / 1000,
  };
}

/** Of each of so many parts of a facet. */
function widthOf(work: WorkMesh, facet: number, parts: number): number {
  const measure = facetNormal(work, facet, new Float64Array(3)) / parts;
  return work.dimension === 2 ? measure : Math.sqrt(measure / UNIT_VOLUME[2]);
}

function noLayers(mesh: Mesh): Layers {
  const entries = Object.entries(mesh.fields ?? {}).map(([name, field]) => [
    name,
    { ...field, values: new Float64Array(0) },
  ]);
  const empty: Mesh = {
    dimension: mesh.dimension,
    coordinates: new Float64Array(0),
    elements: [],
    fields: Object.fromEntries(entries),
    periodic: mesh.periodic?.map(() => new Uint32Array(0)),
  };
  return { mesh: empty, tag: newTag(mesh), shared: new Uint32Array(0) };
}

/** From the input's cells, and on the wall from its facets. */
function fieldsAt(
  { problem, wallMap }: Adaptation,
  { wall }: Stacks,
  { vertices, levels, points }: ColumnNodes,
  fields: Record<string, Field>,
): Record<string, Field> {
  const { mesh: from, neighbours } = problem.background;
  const blocks = blocksUpTo({ dimension: 3, coordinates: points, elements: [] }, from.dimension);
  const onBoundary = (node: number, point: Float64Array): number => {
    if (levels[node] > 0) return NONE;
    const { topology } = wall;
    const [carrier] = topology
      .ballOf(vertices[node])
      .sort((a, b) => topology.sizeOf(a) - topology.sizeOf(b));
    return wallMap.locator.nearestLike(point, topology.patchIds[carrier], topology.tags[carrier]);
  };
  return transferFields(fields, from, neighbours, {
    mesh: { ...from, points, blocks },
    hostCells: vertices.map((v) => wall.vertices.hostCells[v]),
    walls: { map: wallMap, onBoundary },
  });
}
