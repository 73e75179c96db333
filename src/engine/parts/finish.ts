import { measure } from '../../cpu/measure.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Background } from '../../mesh/background.js';
import { gatherRows } from '../../mesh/blocks.js';
import { Nodes } from '../../mesh/nodes.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { blocksUpTo } from '../../mesh/simplices.js';
import { idealCount } from '../../metric/counting/ideal-count.js';
import type { WallMap } from '../deform/wall-map.js';
import { ConformityGauge } from '../measure/conformity.js';
import { misfitsOf } from '../measure/misfit.js';
import { ShapeGauge } from '../measure/shape-gauge.js';
import { isMet } from '../measure/status.js';
import { sumsOf } from '../transfer/field-integrals.js';
import { transferFields } from '../transfer/node-values.js';
import { wallsOf } from '../transfer/wall-values.js';
import { metricOf, unload } from '../unload.js';
import type { Border, Finished, JobSettings, LocalBackground, Summary } from './messages.js';
import type { Portion } from './piece.js';
import { workOf } from './piece-work.js';

/** Makes a plain mesh of a portion of an adapted part, with its fields and its measures. */
export function finish(
  { piece, vertices: rows }: Portion,
  adapted: WorkMesh,
  settings: JobSettings,
  background: Background,
  localBackground: LocalBackground | null,
  wallMap: WallMap | null,
): { finished: Finished; border: Border; counts: Summary['finished'] } {
  const { space, dimension } = adapted;
  const fields = localBackground?.fields ?? [];
  const work = workOf(piece, space, adapted.patches);
  const { vertices, pinned } = work;
  vertices.records.set(gatherRows(adapted.vertices.records, vertices.stride, rows));
  const template = { dimension: settings.dimension, coordinates: piece.points, elements: [] };
  const mesh = unload(work, template);

  const simplices = { space, dimension, points: piece.points, blocks: blocksUpTo(mesh, dimension) };
  if (fields.length > 0) {
    const nodeOfInput = new Map(
      Array.from(localBackground?.vertices ?? [], (old, node) => [old, node]),
    );
    const destination = {
      mesh: simplices,
      hostCells: vertices.hostCells,
      walls: wallMap ? wallsOf(adapted, wallMap, rows) : undefined,
      isPart: true,
      oldNodeOf: (node: number): number => nodeOfInput.get(node) ?? -1,
    };
    const named = Object.fromEntries(fields.entries());
    mesh.fields = transferFields(named, background.mesh, background.neighbours, destination);
  }
  const nodes = new Nodes(simplices);
  const onCells = Object.values(mesh.fields ?? {}).filter(({ at }) => at === 'cells');
  const sums = onCells.map(({ values }, f) => sumsOf(values, nodes, settings.cellIntegrals[f]));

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
  const cells = work.topology.cellCount;
  const input = settings.walls?.isOnCad ? wallMap!.locator : null;
  const measured = {
    shape: ShapeGauge.of(work, input, settings.walls?.sag ?? null),
    regions: regionMeasures(mesh),
    idealCells: idealCount(work),
    misfits: isMet(gauge.read()) ? [] : misfitsOf(work),
  };
  return {
    finished: { mesh, metric: settings.keepsMetric ? metricOf(work) : null },
    border: {
      vertices: pinned,
      ids: gatherRows(piece.ids, 1, pinned),
      edges: Uint32Array.from(edges),
      lengths: Float64Array.from(lengths),
    },
    counts: { vertices: vertices.count, cells, readings: gauge.readings, sums, measured },
  };
}
