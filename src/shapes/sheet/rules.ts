import type { Rule } from '../../design/attributes/rules.js';
import type { CadModel } from '../../kernel/occt/model.js';
import type { FeatureReport } from './report.js';

/** The features as attributes. Their faces are named for them too, unless the file names them. */
export function rulesOf(
  model: CadModel,
  { sheets, holes, edges }: Pick<FeatureReport, 'sheets' | 'holes' | 'edges'>,
): Rule[] {
  const rules: Rule[] = [];
  const counts = new Map<string, number>();
  const mark = (
    feature: string,
    faces: number[],
    figures: Record<string, number | string> = {},
    sharp: number[] = [],
  ): void => {
    counts.set(feature, (counts.get(feature) ?? 0) + 1);
    const attributes = { feature, ...figures };
    const unnamed = faces.filter((face) => !model.faces[face - 1].name);
    const name = `${feature}_${counts.get(feature)}`;
    if (faces.length > 0)
      rules.push({ faces, attributes, ...(unnamed.length === faces.length && { name }) });
    if (sharp.length > 0) rules.push({ edges: sharp, attributes });
  };
  for (const { body, thickness, flanges, bends, cutOuts, rim } of sheets) {
    rules.push({ bodies: body, attributes: { feature: 'sheet', thickness } });
    for (const { faces } of flanges) mark('flange', faces, { thickness });
    for (const { faces, edges, radius, angle, direction } of bends)
      mark('bend', faces, { radius, angle, direction }, edges);
    for (const { faces, perimeter } of cutOuts) mark('cutout', faces, { perimeter });
    mark('rim', rim);
  }
  for (const { faces, diameter } of holes) mark('hole', faces, { diameter });
  for (const convexity of ['convex', 'concave', 'smooth']) {
    const numbers = edges.filter(({ kind }) => kind === convexity).map(({ number }) => number);
    if (numbers.length > 0) rules.push({ edges: numbers, attributes: { convexity } });
  }
  return rules;
}
