// The coordinator: divides the coarse mesh, has the parts refined, and numbers their nodes.
import { CavitasError } from '../../../core/error.js';
import { counted } from '../../../core/words.js';
import { regionsBetween } from '../../../engine/measure/shape.js';
import type { Executor } from '../../../engine/options.js';
import { mustGet, resultKey } from '../../../engine/parts/executor.js';
import type { ExecutorFactory, JobExecutor, Store } from '../../../engine/parts/executor.js';
import { PartNumbering } from '../../../engine/parts/numbering.js';
import { withExecutor } from '../../../engine/parts/with-executor.js';
import { sumOf } from '../../../math/numbers.js';
import { gatherRows } from '../../../mesh/blocks.js';
import { cellCount, type Mesh } from '../../../mesh/mesh.js';
import { gather, type MeshInParts, type MeshPart } from '../../../mesh/mesh-in-parts.js';
import type { RefineReport } from '../options.js';
import { reportOf, type Refinement } from '../report.js';
import { joinSkewness } from '../skewness.js';
import { drawBackBoundary } from './boundary-nodes.js';
import { DrawSchedule, NO_DRAWS, type PartDraws } from './draws.js';
import { TASK_VERSION, type Draws, type RefineSummary } from './messages.js';
import { IN_TURN } from './refine-part.js';
import { divide, taskFor, type Division } from './tasks.js';

/** The shares of the job that are done when the parts are sent, and when they are back. */
const [DIVIDED, REFINED] = [0.1, 0.8];

/** Where a result in parts goes, if it is not to be returned. */
export interface PartsOutput {
  /** Whether `write` takes the parts one by one. */
  isStreamed: boolean;
  /** Where they wait, unless a cluster has them. */
  openStore(): Promise<Store>;
  write(divided: MeshInParts): Promise<void>;
}

interface RefinedPart extends PartDraws {
  stem: string;
  summary: RefineSummary;
}

export async function refineInParts(
  refinement: Refinement,
  count: number,
  given: Executor | undefined,
  output?: PartsOutput,
): Promise<{ mesh?: Mesh; report: RefineReport }> {
  const { context, coarse, levels } = refinement;
  await context.step('refine', 0, cellCount(coarse));
  const division = await divide(refinement, count);
  const { nodes } = division;
  const factory = (given as ExecutorFactory | undefined) ?? IN_TURN;
  const store = factory.isRemote ? undefined : await output?.openStore();
  // The boundary's nodes stand for the geometry, and for the backend that projected them.
  const { points, isSettled } = nodes;
  const identity = { refine: TASK_VERSION, coarse, levels, count, points, isSettled };
  const spec = { kind: 'refine' as const, identity, functions: [], store };
  return withExecutor(context, factory, spec, async (executor) => {
    const { parts, schedule } = await refineAll(executor, division);
    const divided = dividedOf(executor, division, parts);
    await context.step('write', REFINED, divided.cells);
    const mesh = output ? undefined : await gather(divided);
    await output?.write(divided);

    const summaries = parts.map(({ summary }) => summary);
    const [before, after] = (['before', 'after'] as const).map((when) => ({
      regions: summaries.flatMap(({ regions }) => regions[when]),
      skewness: joinSkewness(summaries.map(({ skewness }) => skewness[when])),
    }));
    const report = reportOf(refinement, nodes, regionsBetween(before.regions, after.regions), {
      vertices: divided.vertices,
      cells: divided.cells,
      heldBack: drawBackBoundary(nodes, schedule.boundarySteps()),
      skewness: { before: before.skewness, after: after.skewness },
      parts: count,
    });
    return { mesh, report };
  });
}

/** Every part once, and again those that share a node which another has drawn back. */
async function refineAll(
  executor: JobExecutor,
  division: Division,
): Promise<{ parts: RefinedPart[]; schedule: DrawSchedule }> {
  const { context } = division.refinement;
  const { count } = division.partition;
  const parts: RefinedPart[] = [];
  let [done, cells, resumed] = [0, 0, 0];
  const finish = async (
    part: number,
    key: string,
    ids: Uint32Array,
    given: Draws,
    saved?: string,
  ): Promise<void> => {
    const stem = saved ?? (await executor.run(key));
    const summary = await mustGet<RefineSummary>(executor, resultKey(stem, 'summary'));
    if (!saved) await executor.put(`${key}-done`, { stem });
    const earlier = parts[part] as RefinedPart | undefined;
    parts[part] = { stem, summary, ids, given, own: summary.draws };
    // Its summary stays, for a job that is resumed to come to the same draws.
    await executor.remove([key, ...(earlier ? [resultKey(earlier.stem, 'finished')] : [])]);
    if (earlier) return;
    cells += summary.cells;
    context.progress('parts', DIVIDED + ((REFINED - DIVIDED) * ++done) / count, cells);
  };

  let due = Array<Draws | null>(count).fill(NO_DRAWS);
  for (let round = 1; ; round++) {
    const running: Promise<void>[] = [];
    for (const [part, draws] of due.entries()) {
      if (!draws) continue;
      await context.yield();
      const key = `round-${round}-part-${part + 1}`;
      const { task, ids } = taskFor(division, part, draws);
      const saved = await executor.get<{ stem: string }>(`${key}-done`);
      if (!saved) await executor.put(key, task);
      else if (round === 1) resumed++;
      running.push(finish(part, key, ids, draws, saved?.stem));
      // A failure is taken up below, once every task is out.
      running.at(-1)!.catch(() => {});
    }
    await Promise.all(running);
    const schedule = new DrawSchedule(parts, division.nodes);
    due = parts.map((_, part) => schedule.revisionFor(part));
    if (due.some((draws) => draws !== null)) continue;
    if (resumed > 0) context.notes.push(`resumed after ${counted(resumed, 'part')}`);
    return { parts, schedule };
  }
}

function dividedOf(
  store: Store,
  { refinement: { context, coarse }, shared, nodes }: Division,
  parts: RefinedPart[],
): MeshInParts {
  assertPartsMeet(parts, shared.idCount);
  const numbering = new PartNumbering(
    parts.map(({ summary, ids }) => ({
      count: summary.vertices,
      vertices: summary.sharedNodes,
      ids,
    })),
    shared.idCount,
  );
  const numbersOf = (ids: Uint32Array): Uint32Array => gatherRows(numbering.numbers, 1, ids);
  const read = async (part: number): Promise<MeshPart> => {
    await context.yield();
    const key = resultKey(parts[part].stem, 'finished');
    const { fields, ...mesh }: Mesh = await mustGet<Mesh>(store, key);
    const named = Object.keys(coarse.fields ?? {}).map((name, f) => [name, fields![f]]);
    return {
      mesh: { ...mesh, ...(coarse.fields && { fields: Object.fromEntries(named) }) },
      ...numbering.nodesOf(part),
    };
  };
  const points = coarse.elements.find(({ type }) => type === 'point');
  return {
    count: parts.length,
    vertices: numbering.total,
    cells: sumOf(parts, ({ summary }) => summary.cells),
    points: points && { ...structuredClone(points), nodes: numbersOf(points.nodes) },
    tagNames: coarse.tagNames,
    periodic:
      coarse.periodic &&
      nodes.periodic.lists.map((pairs) => numbersOf(gatherRows(nodes.ids, 1, pairs))),
    read,
  };
}

/** Each part has proved its cells with its own copy of a shared node, so the copies must be one. */
function assertPartsMeet(parts: RefinedPart[], idCount: number): void {
  const checksums = new Uint32Array(idCount);
  for (const { ids, summary } of parts)
    ids.forEach((id, k) => (checksums[id] = summary.checksums[k]));
  const stray = parts.findIndex(({ ids, summary }) =>
    ids.some((id, k) => checksums[id] !== summary.checksums[k]),
  );
  if (stray < 0) return;
  const message = `part ${stray + 1} and a neighbour have put a node in two places. Every worker must run the same releases of Cavitas and Node.`;
  throw new CavitasError('unsupported', message);
}
