// An adapted mesh that lies in finished pieces, which are read one at a time.
import { placeIn } from '../../math/numbers.js';
import { concatenate, mapFields } from '../../mesh/blocks.js';
import { cellBlocks, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import type { MeshInParts, MeshPart } from '../../mesh/mesh-in-parts.js';
import { Nodes } from '../../mesh/nodes.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { spreadOverInput } from '../../metric/spread.js';
import { ConformityGauge } from '../measure/conformity.js';
import type { Conformity } from '../measure/report.js';
import { emptyReadings } from '../measure/shape-gauge.js';
import { balance, sumsOf, type FieldIntegrals } from '../transfer/field-integrals.js';
import { mustGet, resultKey, type Store } from './executor.js';
import type { Border, Finished } from './messages.js';
import { PartNumbering } from './numbering.js';
import type { State } from './rounds.js';

/** What the pieces lack. */
export interface WholeMeshFacts {
  /** The input, for its points, its tags' names and its fields' names. */
  template: Mesh;
  cellIntegrals: FieldIntegrals[];
  metricName?: string;
}

export async function openDivided(
  store: Store,
  { parts, pointIds }: State,
  outline: WholeMeshFacts,
): Promise<{ divided: MeshInParts; conformity: Conformity }> {
  const { template, cellIntegrals, metricName } = outline;
  for (const part of parts) await upgrade(store, part, cellIntegrals);
  const pieces = parts.flatMap(({ stem, summary: { finished } }) =>
    finished ? [{ stem, ...finished }] : [],
  );
  const borders: Border[] = [];
  for (const { stem } of pieces) borders.push(await mustGet(store, resultKey(stem, 'border')));
  const ids = concatenate(borders.map((border) => border.ids.slice()))
    .sort()
    .filter((id, i, all) => id !== all[i - 1]);
  const places = borders.map((border) => Uint32Array.from(border.ids, (id) => placeIn(ids, id)));
  const shared = pieces.map(({ vertices: count }, i) => ({
    count,
    vertices: borders[i].vertices,
    ids: places[i],
  }));
  const numbering = new PartNumbering(shared, ids.length);

  const gauge = new ConformityGauge();
  for (const { readings } of pieces) gauge.addReadings(readings);
  addBorderEdges(gauge, borders, places, ids.length);
  const plus = (all: Float64Array, some: Float64Array): Float64Array =>
    all.map((sum, at) => sum + some[at]);
  const sums = cellIntegrals.map((_, f) => pieces.map((piece) => piece.sums[f]).reduce(plus));
  const points = template.elements.find(({ type, tags }) => type === 'point' && tags.length > 0);

  const read = async (i: number): Promise<MeshPart> => {
    const { mesh, metric } = await mustGet<Finished>(store, resultKey(pieces[i].stem, 'finished'));
    let onCells = 0;
    const { fields = {} } = mapFields(mesh, 'cells', (field) => {
      const values = field.values.slice();
      balance(values, cellBlocks(mesh)[0].tags, cellIntegrals[onCells], sums[onCells++]);
      return values;
    });
    const named = Object.entries(template.fields ?? {}).map(([name, field], f) => [
      name,
      { ...field, ...fields[f] },
    ]);
    if (metric) named.push([metricName!, spreadOverInput(metric, null, mesh)]);
    const { dimension, coordinates, elements } = mesh;
    const part: Mesh = { dimension, coordinates, elements };
    if (named.length > 0) part.fields = Object.fromEntries(named);
    return { mesh: part, ...numbering.nodesOf(i) };
  };
  const pointNodes = pointIds.map((id) => numbering.numbers[placeIn(ids, id)]);
  const divided: MeshInParts = {
    count: pieces.length,
    vertices: numbering.total,
    cells: pieces.reduce((sum, { cells }) => sum + cells, 0),
    points: points && ({ ...structuredClone(points), nodes: pointNodes } satisfies ElementBlock),
    tagNames: template.tagNames && structuredClone(template.tagNames),
    read,
  };
  return { divided, conformity: gauge.read() };
}

/** A piece that an early release finished was not measured, and its fields' sums were other ones. */
async function upgrade(
  store: Store,
  { stem, summary: { finished } }: State['parts'][number],
  cellIntegrals: FieldIntegrals[],
): Promise<void> {
  if (!finished || finished.measured) return;
  const { mesh } = await mustGet<Finished>(store, resultKey(stem, 'finished'));
  const nodes = new Nodes(simplicesOf(mesh));
  const onCells = Object.values(mesh.fields ?? {}).filter(({ at }) => at === 'cells');
  finished.sums = onCells.map(({ values }, f) => sumsOf(values, nodes, cellIntegrals[f]));
  const regions = regionMeasures(mesh);
  finished.measured = { shape: emptyReadings(), regions, idealCells: finished.cells, misfits: [] };
}

/** Each edge once, though several pieces may have it. */
function addBorderEdges(
  gauge: ConformityGauge,
  borders: Border[],
  places: Uint32Array[],
  count: number,
): void {
  const keysOf = ({ edges, lengths }: Border, i: number): Float64Array =>
    lengths.map((_, e) => {
      const [a, b] = [places[i][edges[2 * e]], places[i][edges[2 * e + 1]]];
      return Math.min(a, b) * count + Math.max(a, b);
    });
  const keys = borders.map(keysOf);
  const sorted = concatenate(keys).toSorted();
  const isCounted = new Uint8Array(sorted.length);
  keys.forEach((some, i) =>
    some.forEach((key, e) => {
      if (!isCounted[placeIn(sorted, key)]++) gauge.addLength(borders[i].lengths[e]);
    }),
  );
}
