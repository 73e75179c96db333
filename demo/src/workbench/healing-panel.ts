import type { HealReport } from 'cavitas/cad';
import { byId, element, list, table, terms } from '../dom.js';
import { describeChanges, describeDefects } from 'cavitas/frontend';
import { boxAbout, boxOf, diagonalOf } from '../scene/box.js';
import type { Box } from '../scene/scene.js';
import type { Display } from '../viewer/display.js';
import { figure, whole } from '../words.js';
import type { Subject } from './subject.js';

const LISTED_GAPS = 5;
/** The view about a defect, as a share of the model. */
const DEFECT_REACH = 0.05;

export function showHealing({ geometry, input }: Subject, display: Display): void {
  byId('healing-section').hidden = !geometry?.cad;
  if (!geometry?.cad) return;
  const { model, healing } = geometry.cad;
  const unit = model.unit ? ` ${model.unit}` : '';

  const link = (text: string, boxOfIt: () => Box): Node | string => {
    if (!input.exhibit.isGeometry) return text;
    const onclick = (): void => {
      display.showInput('gap');
      display.lookAt(boxOfIt());
    };
    return element('button', { className: 'link', title: 'Show it', onclick }, text);
  };
  const part = (title: string, items: (Node | string)[]): HTMLElement[] =>
    items.length > 0 ? [element('h3', {}, title), list(items)] : [];
  const firstOfKinds = [...new Set(healing.remaining.map(({ kind }) => kind))].map((kind) =>
    healing.remaining.find((defect) => defect.kind === kind)!,
  );
  const remaining = describeDefects(healing.remaining).map((text, k) =>
    link(text, () =>
      boxAbout(firstOfKinds[k].position, DEFECT_REACH * diagonalOf(input.summary.box)),
    ),
  );
  const widest = healing.gaps.toSorted((a, b) => b.gap - a.gap).slice(0, LISTED_GAPS);
  const gapRows = widest.map(({ edge, faces, gap }) => [
    link(`Edge ${edge}`, () => boxOfEdge(input, edge)),
    faces.join(', '),
    figure(gap, 2) + unit,
  ]);

  byId('healing').replaceChildren(
    terms([
      ['Faces', whole(healing.faces)],
      ['Solids', whole(healing.solids)],
      ['Verdict', verdictOn(healing)],
    ]),
    ...part('Found', describeDefects(healing.found)),
    ...part('Repairs', describeChanges(healing)),
    ...part('Remaining', remaining),
    element('h3', {}, 'Widest gaps'),
    table(['', 'Faces', 'Gap'], gapRows),
  );
}

function verdictOn({ found, remaining }: HealReport): string {
  if (remaining.length > 0) return 'Defects remain';
  return found.length > 0 ? 'Healed' : 'Sound as it was';
}

/** The whole model's, for an edge that left no curve, such as a smooth seam. */
function boxOfEdge({ exhibit: { mesh }, summary }: Subject['input'], edge: number): Box {
  const lines = mesh.elements.find(({ type }) => type === 'line');
  const nodes = lines?.nodes.filter(
    (_, at) => lines.tags[Math.floor(at / (lines.order + 1))] === edge,
  );
  return nodes?.length ? boxOf(mesh.coordinates, mesh.dimension, nodes) : summary.box;
}
