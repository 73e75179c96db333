import { ConformityGauge } from '../adapt/conformity.js';
import { idealCount } from '../adapt/ideal-count.js';
import { sumsOf } from '../adapt/ledger.js';
import { misfitsOf } from '../adapt/misfit.js';
import { ShapeGauge } from '../adapt/shape-gauge.js';
import { isMet } from '../adapt/status.js';
import { cellMeans } from '../adapt/transfer-cells.js';
import { transferFields } from '../adapt/transfer.js';
import { metricOf, unload } from '../adapt/unload.js';
import { wallsOf } from '../adapt/walls.js';
import { measure } from '../cpu/measure.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import type { WallMap } from '../kernel/wall-map.js';
import { gatherRows } from '../mesh/blocks.js';
import { regionMeasures } from '../mesh/region-measures.js';
import { blocksUpTo } from '../mesh/simplices.js';
import { Nodes } from '../metric/nodes.js';
import type { Background } from '../metric/source.js';
import type { Backdrop, Border, Brief, Finished, Summary } from './orders.js';
import { workOf } from './piece-work.js';
import type { Portion } from './piece.js';

/** Makes a plain mesh of a portion of an adapted part, with its fields and its measures. */
export function finish(
  { piece, vertices: rows }: Portion,
  adapted: WorkMesh,
  brief: Brief,
  {
    background,
    backdrop,
    wallMap,
  }: { background: Background; backdrop: Backdrop | null; wallMap: WallMap | null },
): { finished: Finished; border: Border; counts: Summary['finished'] } {
  const { space, dimension } = adapted;
  const fields = backdrop?.fields ?? [];
  const work = workOf(piece, space, adapted.atlas);
  const { vertices, pinned } = work;
  vertices.records.set(gatherRows(adapted.vertices.records, vertices.stride, rows));
  const mesh = unload(work, {
    dimension: brief.dimension,
    coordinates: piece.points,
    elements: [],
  });

  const simplices = { space, dimension, points: piece.points, blocks: blocksUpTo(mesh, dimension) };
  if (fields.length > 0) {
    const nodeOfInput = new Map(Array.from(backdrop?.vertices ?? [], (old, node) => [old, node]));
    const destination = {
      mesh: simplices,
      homes: vertices.homes,
      walls: wallMap ? wallsOf(adapted, wallMap, rows) : undefined,
      oldNodeOf: (node: number): number => nodeOfInput.get(node) ?? -1,
    };
    mesh.fields = transferFields(
      Object.fromEntries(fields.entries()),
      background.mesh,
      background.neighbours,
      destination,
      cellMeans,
    );
  }
  const nodes = new Nodes(simplices);
  const onCells = Object.values(mesh.fields ?? {}).filter(({ at }) => at === 'cells');
  const sums = onCells.map(({ values }, f) => sumsOf(values, nodes, brief.ledgers[f]));

  const gauge = new ConformityGauge();
  const placeOnBorder = new Int32Array(vertices.count).fill(-1);
  pinned.forEach((v, place) => (placeOnBorder[v] = place));
  const [edges, lengths]: number[][] = [[], []];
  measure(work, {
    addQuality: (quality) => gauge.addQuality(quality),
    addLength(length, a = 0, b = 0) {
      if (placeOnBorder[a] < 0 || placeOnBorder[b] < 0) return gauge.addLength(length);
      edges.push(placeOnBorder[a], placeOnBorder[b]);
      lengths.push(length);
    },
  });
  const input = brief.walls?.isOnCad ? wallMap!.locator : null;
  const measured = {
    shape: ShapeGauge.of(work, input, brief.walls?.sag ?? null),
    regions: regionMeasures(mesh),
    idealCells: idealCount(work),
    misfits: isMet(gauge.read()) ? [] : misfitsOf(work),
  };
  return {
    finished: { mesh, metric: brief.keepsMetric ? metricOf(work) : null },
    border: {
      vertices: pinned,
      ids: gatherRows(piece.ids, 1, pinned),
      edges: Uint32Array.from(edges),
      lengths: Float64Array.from(lengths),
    },
    counts: {
      vertices: vertices.count,
      cells: work.topology.cellCount,
      readings: gauge.readings,
      sums,
      measured,
    },
  };
}
