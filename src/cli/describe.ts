// Reports as lines of text.
import { figure } from '../frontend.js';
import type {
  AdapterDescription,
  AdaptReport,
  Conformity,
  Curving,
  FiniteVolume,
  GenerateReport,
  Histogram,
  Jacobians,
  LayerReport,
  Shape,
} from '../index.js';

const LONGEST_BAR = 40;

export function describeAdapter({ name, software }: AdapterDescription): string {
  return `${name} (${software ? 'software' : 'hardware'})`;
}

export function describeBackend(report: Pick<AdaptReport, 'backend' | 'adapter'>): string {
  return report.adapter ? `${report.backend}, ${describeAdapter(report.adapter)}` : report.backend;
}

export function describeConformity({ unit, lmin, lmax, qmin, qmean, q80 }: Conformity): string[] {
  return [
    `lengths   ${unit.toFixed(1)}% of edges are unit; shortest ${figure(lmin)}, longest ${figure(lmax)}`,
    `quality   mean ${figure(qmean)}, worst ${figure(qmin)}; ${q80.toFixed(1)}% of cells are above 0.8`,
  ];
}

export function describeFiniteVolume(figures: FiniteVolume): string[] {
  const { innerFaces, invertedFaces, nonOrthogonality: angles, skewness, volumeRatio } = figures;
  const severe = `${angles.severe} of ${innerFaces} inner faces (${figure(angles.severePercent, 2)}%)`;
  return [
    `faces     non-orthogonality: mean ${angles.mean.toFixed(1)}°, worst ${angles.largest.toFixed(1)}°; ${severe} are past 70°`,
    `skewness  worst ${figure(skewness.largest)}; ${skewness.severe} faces are past 4, and ${invertedFaces} are wrongly oriented`,
    `volumes   ratio of neighbours: mean ${figure(volumeRatio.mean)}, worst ${figure(volumeRatio.largest)}`,
    ...figures.firstHeights.map(
      ({ tag, name, least, median, most }) =>
        `marker    ${tag}${name ? ` "${name}"` : ''}: first height ${figure(least)} to ${figure(most)}, median ${figure(median)}`,
    ),
  ];
}

export function describeShape({ fromGeometry, fromInput, angle, regions }: Shape): string[] {
  const sumOf = (when: 'before' | 'after'): number =>
    Number(regions.reduce((sum, region) => sum + region[when], 0).toPrecision(7));
  return [
    `shape     within ${figure(fromGeometry)} and ${angle.toFixed(1)}° of the geometry, and ${figure(fromInput)} of the input`,
    `measure   ${sumOf('before')} before, ${sumOf('after')} after`,
  ];
}

function describeLayers({ cells, walls, wallEdges, seconds }: LayerReport): string[] {
  const edges =
    wallEdges &&
    `; ${wallEdges.unit.toFixed(1)}% of wall edges are unit, longest ${figure(wallEdges.lmax)}`;
  return [
    `layers    ${cells} cells, in ${seconds.toFixed(1)} s${edges ?? ''}`,
    ...walls.map(({ tag, name, facets, least, mean, most, firstHeight }) => {
      const count = least === most ? most : `${least} to ${most} (mean ${mean.toFixed(1)})`;
      return `wall      ${name ? `"${name}"` : tag}: ${count} layers on ${facets} facets, from a height of ${figure(firstHeight)}`;
    }),
  ];
}

export function describeJacobians({ least, mean, invalid }: Jacobians): string {
  return `Jacobian  scaled: mean ${figure(mean)}, worst ${figure(least)}; ${invalid.length} invalid`;
}

export function describeCurving(curving: Curving): string[] {
  const { order, geometry, deviation, tangled, curvedFacets, straightenedFacets } = curving;
  const target = geometry === 'cad' ? 'the CAD' : 'the surrogate';
  return [
    `order     ${order}, within ${figure(deviation.largest)} of ${target} (rms ${figure(deviation.rms)})`,
    `untangled ${tangled} cells; ${straightenedFacets} of ${curvedFacets} curved boundary elements are straightened`,
    describeJacobians(curving.jacobians),
  ];
}

export function describeHistogram(title: string, { bounds, counts }: Histogram): string[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const largest = Math.max(...counts);
  const rows = counts.map((count, bin) => {
    const upper = bin + 1 < bounds.length ? `to ${bounds[bin + 1].toFixed(2)}` : 'and up';
    const range = `${bounds[bin].toFixed(2).padStart(6)} ${upper.padEnd(8)}`;
    const share = `${((100 * count) / total).toFixed(1)}%`.padStart(7);
    const bar = '#'.repeat(Math.ceil((LONGEST_BAR * count) / largest));
    return `${range}${String(count).padStart(10)}${share}  ${bar}`.trimEnd();
  });
  return ['', title, ...rows];
}

/** A measure of CAD, to six digits. */
export function precise(value: number): string {
  return figure(value, 6);
}

/** The first line of a job that has made a mesh. */
export function describeWritten(
  paths: string[],
  { vertices, cells, seconds }: Pick<AdaptReport, 'vertices' | 'cells' | 'seconds'>,
): string {
  return `wrote     ${paths.join(', ')}: ${vertices} vertices, ${cells} cells, in ${seconds.toFixed(1)} s`;
}

export function describeAdapting(
  report: AdaptReport & Partial<GenerateReport>,
  paths: string[],
): string[] {
  const { splits, collapses, swaps, moves } = report.operations;
  const files =
    paths.length > 3 ? `${paths[0]} and ${paths.length - 1} more files` : paths.join(', ');
  return [
    `wrote     ${files}: ${report.vertices} vertices, ${report.cells} cells`,
    `status    ${report.status} after ${report.passes} passes, in ${report.seconds.toFixed(1)} s`,
    ...(report.rounds
      ? [`parts     ${report.rounds.map(({ parts }) => parts).join(', then ')}`]
      : []),
    `backend   ${describeBackend(report)}`,
    `work      ${splits} splits, ${collapses} collapses, ${swaps} swaps, ${moves} moves`,
    ...(report.regions ?? []).map(
      ({ tag, name, cells, measure }) =>
        `region    ${tag}${name ? ` "${name}"` : ''}: ${cells} cells, measuring ${figure(measure, 7)}`,
    ),
    ...(report.layers ? describeLayers(report.layers) : []),
    ...describeShape(report.shape),
    ...describeConformity(report.conformity),
    ...(report.curving ? describeCurving(report.curving) : []),
  ];
}
