// The trials of the kernels that read the mesh.
import { qualityOf } from '../../cpu/measure.js';
import type { Operator } from '../../cpu/operator.js';
import { DENSITY, SPLIT, STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { stagesFor } from '../../engine/stages.js';
import { constantsOf, RANGE } from '../../gpu/resident/constants.js';
import { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { LINKING, type Kernel } from '../../gpu/resident/kernels.js';
import { Stages } from '../../gpu/resident/stages.js';
import type { Session } from '../../gpu/session.js';
import { IntList } from '../../math/int-list.js';
import { isPositive3 } from '../../math/predicates.js';
import { scatter } from './specimen.js';
import { largestDifference, shareThatDiffer, type Trial } from './trial.js';

const PHASE = constantsOf('trials', 'EDGE_LENGTHS', 'CELL_QUALITIES', 'CELL_SIGNS');
const { FATE, REFUSED } = constantsOf('proposal', 'FATE', 'REFUSED');

/** Uploads the mesh as it is now. The kernels are compiled when it is first asked for. */
function uploaded(session: Session, mesh: WorkMesh, kernels: Kernel[]): () => Promise<DeviceMesh> {
  const device = new DeviceMesh(session, mesh);
  device.upload(mesh);
  const link = async (): Promise<DeviceMesh> => {
    await device.prepare([...kernels, ...LINKING]);
    device.link();
    return device;
  };
  let linked: Promise<DeviceMesh> | undefined;
  return () => (linked ??= link());
}

async function runMeasure(
  onDevice: () => Promise<DeviceMesh>,
  phase: number,
  words: number,
): Promise<Float32Array> {
  const device = await onDevice();
  const { itemsAt } = device.layOutLists({ itemsAt: words });
  const range = phase === PHASE.EDGE_LENGTHS ? RANGE.VERTICES : RANGE.SIMPLICES;
  device.commands.run('trial', range, { phase, itemsAt });
  const span = { buffer: device.commands.buffers.lists, from: itemsAt, words };
  return device.read([span], ([found]) => new Float32Array(found.slice().buffer));
}

function forEachEdge(mesh: WorkMesh, visit: (a: number, b: number) => void): void {
  const ends = new IntList();
  for (let a = 0; a < mesh.vertices.count; a++) {
    mesh.neighboursOf(a, ends);
    for (let i = 0; i < ends.length; i++) if (ends.items[i] > a) visit(a, ends.items[i]);
  }
}

export function edgeLengthTrial(session: Session, { mesh }: Operator): Trial {
  const device = uploaded(session, mesh, ['trial']);
  let count = 0;
  forEachEdge(mesh, () => count++);
  const lengths = new Float64Array(count);
  return {
    unit: 'edges',
    count,
    onDevice: () => runMeasure(device, PHASE.EDGE_LENGTHS, count),
    onHost() {
      let edge = 0;
      forEachEdge(mesh, (a, b) => (lengths[edge++] = mesh.simd.edgeLength(a, b)));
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
  const device = uploaded(session, mesh, ['trial']);
  const { topology } = mesh;
  const slots = topology.simplexSlots;
  const qualities = new Float64Array(slots);
  return {
    unit: 'cells',
    count: topology.cellCount,
    onDevice: () => runMeasure(device, PHASE.CELL_QUALITIES, slots),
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
  vertices.records = tangled;
  const device = uploaded(session, mesh, ['trial']);
  vertices.records = records;

  const signs = new Float64Array(slots);
  return {
    unit: 'cells',
    count: topology.cellCount,
    onDevice: () => runMeasure(device, PHASE.CELL_SIGNS, slots),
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
export function cavityScoringTrial(session: Session, { mesh }: Operator): Trial {
  const rules = stagesFor(mesh.dimension).polish;
  const pairs: number[] = [];
  forEachEdge(mesh, (a, b) => {
    if (mesh.simd.edgeLength(a, b) > rules.splitAbove) pairs.push(a, b);
  });
  const count = pairs.length / 2;
  const onDevice = uploaded(session, mesh, ['split']);
  let stages: Stages | undefined;
  const verdicts = new Float64Array(count);
  return {
    unit: 'cavities',
    count,
    async onDevice() {
      const device = await onDevice();
      const { commands } = device;
      const isFirst = !stages;
      (stages ??= new Stages(device)).reserveEdges('split', count, count);
      const lists = stages.layOut('split');
      if (isFirst) commands.write('lists', lists.itemsAt, Int32Array.from(pairs));
      commands.runCounted('split', count, { ...rules, ...lists, work: SPLIT, epoch: 1 });
      const proposalWords = stages.proposalWords('split');
      const span = {
        buffer: commands.buffers.lists,
        from: lists.proposalsAt,
        words: proposalWords * count,
      };
      return device.read([span], ([words]) =>
        new Float32Array(count).map((_, edge) => +(words[proposalWords * edge + FATE] !== REFUSED)),
      );
    },
    onHost() {
      const simd = mesh.simdFor(rules);
      for (let edge = 0; edge < count; edge++) {
        verdicts[edge] = simd.scoreSplit(pairs[2 * edge], pairs[2 * edge + 1], mesh.vertices.count);
      }
      return verdicts;
    },
    errorOf: shareThatDiffer,
    // Rounding tips a few that are near a threshold.
    tolerance: 0.02,
  };
}
