// The trials of the kernels that read the mesh's mirror.
import { qualityOf } from '../../cpu/measure.js';
import { edgeLength } from '../../cpu/measures.js';
import type { Operator } from '../../cpu/operator.js';
import { Scorer } from '../../cpu/scorer.js';
import { scoreSplit } from '../../cpu/split.js';
import { DENSITY, STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { stagesFor } from '../../engine/stages.js';
import type { Batch } from '../../gpu/batch.js';
import type { Kernel } from '../../gpu/kernels.js';
import { PROPOSALS, TALLY_WORDS } from '../../gpu/layout.js';
import { Mirror } from '../../gpu/mirror.js';
import { EDGE_WORDS, RESULT_WORDS } from '../../gpu/rounds.js';
import type { Session } from '../../gpu/session.js';
import { IntList } from '../../math/int-list.js';
import { isPositive3 } from '../../math/predicates.js';
import { scatter } from './specimen.js';
import { largestDifference, shareThatDiffer, type Trial } from './trial.js';

function mirrorOf(session: Session, mesh: WorkMesh): Mirror {
  return session.guarded(() => new Mirror(session, mesh));
}

function beginBatch(mirror: Mirror, listWords: number): Batch {
  const unchanged = { placed: new IntList(), touched: new IntList(), made: new IntList() };
  return mirror.begin(unchanged, new Int32Array(0), listWords);
}

function runMeasure(
  mirror: Mirror,
  kernel: Kernel,
  threads: number,
  words: number,
): Promise<Float32Array> {
  const batch = beginBatch(mirror, words);
  batch.run(kernel, { count: threads });
  const span = { buffer: mirror.buffers.lists, from: 0, words };
  return batch.read(0, [span], ({ buffer }) => new Float32Array(buffer).slice());
}

function forEachEdge(mesh: WorkMesh, visit: (a: number, b: number) => void): void {
  const ends = new IntList();
  for (let a = 0; a < mesh.vertices.count; a++) {
    mesh.neighboursOf(a, ends);
    for (let i = 0; i < ends.length; i++) if (ends.items[i] > a) visit(a, ends.items[i]);
  }
}

export function edgeLengthTrial(session: Session, { mesh }: Operator): Trial {
  const mirror = mirrorOf(session, mesh);
  let count = 0;
  forEachEdge(mesh, () => count++);
  const lengths = new Float64Array(count);
  return {
    unit: 'edges',
    count,
    onDevice: () => runMeasure(mirror, 'measureEdges', mesh.vertices.count, count),
    onHost() {
      let edge = 0;
      forEachEdge(mesh, (a, b) => (lengths[edge++] = edgeLength(mesh.vertices.records, a, b)));
      return lengths;
    },
    // The device lists them in the order that its threads finish.
    errorOf: (found, wanted) => largestDifference(found.sort(), wanted.sort()),
    tolerance: 1e-3,
  };
}

/** A cell is judged in its finest vertex's metric, so it has two right answers if two tie in f32. */
function hasTiedMetrics({ topology, vertices }: WorkMesh, cell: number): boolean {
  const densities = topology.cornersOf(cell).map((v) => vertices.records[STRIDE * v + DENSITY]);
  densities.sort((a, b) => b - a);
  return densities[0] - densities[1] <= 2 ** -23 * densities[0];
}

export function qualityTrial(session: Session, { mesh }: Operator): Trial {
  const mirror = mirrorOf(session, mesh);
  const { topology } = mesh;
  const slots = topology.simplexSlots;
  const qualities = new Float64Array(slots);
  return {
    unit: 'cells',
    count: topology.cellCount,
    onDevice: () => runMeasure(mirror, 'measureCells', slots, slots),
    onHost() {
      for (let cell = 0; cell < slots; cell++) {
        if (topology.isCell(cell)) qualities[cell] = qualityOf(mesh, cell);
      }
      return qualities;
    },
    errorOf(found, wanted) {
      const untied = wanted.map((quality, cell) =>
        quality !== 0 && hasTiedMetrics(mesh, cell) ? found[cell] : quality,
      );
      return largestDifference(found, untied);
    },
    tolerance: 1e-3,
  };
}

export function jacobianSignTrial(session: Session, { mesh }: Operator): Trial {
  const { topology, vertices } = mesh;
  const { nodes, simplexSlots: slots } = topology;
  // Moves of about an edge's length invert some cells, so that both signs are tested.
  const reach = 1.5 / Math.cbrt(vertices.count);
  const { records } = vertices;
  const tangled = records.map((x, at) => (at % STRIDE < 3 ? x + reach * (scatter(at) - 0.5) : x));
  // The mirror reads the mesh once, at its first batch.
  vertices.records = tangled;
  const mirror = mirrorOf(session, mesh);
  beginBatch(mirror, slots);
  vertices.records = records;

  const signs = new Float64Array(slots);
  return {
    unit: 'cells',
    count: topology.cellCount,
    onDevice: () => runMeasure(mirror, 'measureSigns', slots, slots),
    onHost() {
      for (let cell = 0, at = 0; cell < slots; cell++, at += 4) {
        if (!topology.isCell(cell)) continue;
        const a = STRIDE * nodes[at];
        const b = STRIDE * nodes[at + 1];
        const c = STRIDE * nodes[at + 2];
        signs[cell] = isPositive3(tangled, a, b, c, STRIDE * nodes[at + 3]) ? 1 : -1;
      }
      return signs;
    },
    errorOf: shareThatDiffer,
    tolerance: 1e-3,
  };
}

/** Scores the split of every long edge: 1 where it may be made, and 0 where it may not. */
export function cavityScoringTrial(session: Session, operator: Operator): Trial {
  const { mesh } = operator;
  const rules = stagesFor(mesh.dimension).polish;
  const pairs: number[] = [];
  forEachEdge(mesh, (a, b) => {
    if (edgeLength(mesh.vertices.records, a, b) > rules.splitAbove) pairs.push(a, b);
  });
  const count = pairs.length / 2;
  const keyOf = (a: number, b: number): number =>
    Math.min(a, b) * mesh.vertices.count + Math.max(a, b);
  const edges = new Int32Array(EDGE_WORDS * count);
  const edgeOfKey = new Map<number, number>();
  for (let edge = 0; edge < count; edge++) {
    edges.set(pairs.slice(2 * edge, 2 * edge + 2), EDGE_WORDS * edge);
    edgeOfKey.set(keyOf(pairs[2 * edge], pairs[2 * edge + 1]), edge);
  }

  const mirror = mirrorOf(session, mesh);
  const { proposalWords } = mirror.layout;
  const proposalsAt = edges.length;
  const resultsAt = proposalsAt + proposalWords * count;
  const listWords = resultsAt + RESULT_WORDS * count;
  beginBatch(mirror, listWords);
  const { lists, tallies } = mirror.buffers;
  session.guarded(() => session.write(lists, 0, edges));

  const scorer = new Scorer(operator);
  const verdicts = new Float64Array(count);
  return {
    unit: 'cavities',
    count,
    onDevice() {
      const batch = beginBatch(mirror, listWords);
      batch.run('split', { count, rules, edgeRoom: count, proposalsAt, resultsAt });
      const spans = [
        { buffer: tallies, from: 0, words: TALLY_WORDS },
        { buffer: lists, from: proposalsAt, words: proposalWords * count },
      ];
      return batch.read(count, spans, (words) => {
        const found = new Float32Array(count);
        for (let i = 0, at = TALLY_WORDS; i < words[PROPOSALS]; i++, at += proposalWords) {
          const edge = edgeOfKey.get(keyOf(words[at], words[at + 1]));
          if (edge === undefined) return found.fill(NaN);
          found[edge] = 1;
        }
        return found;
      });
    },
    onHost() {
      for (let edge = 0; edge < count; edge++) {
        verdicts[edge] = Number(scoreSplit(scorer, rules, pairs[2 * edge], pairs[2 * edge + 1]));
      }
      return verdicts;
    },
    errorOf: shareThatDiffer,
    // Rounding tips a few that are near a threshold.
    tolerance: 0.02,
  };
}
