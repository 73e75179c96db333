import { JobContext } from '../../core/job-context.js';
import { withRules } from '../../design/attributes/attributes.js';
import type { Rule } from '../../design/attributes/rules.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { CAD_JOB_OPTIONS, type CadJobOptions } from '../../kernel/occt/options.js';
import { survey } from '../../kernel/occt/survey.js';
import { COINCIDENT, faceGroupsOf, graphOf } from './patches.js';
import type { FeatureReport, GraphEdge, Hole, Sheet } from './report.js';
import { holeOf, isBore, sheetOf } from './sheet.js';
import { skinsOf } from './skins.js';

/**
 * Finds a healed model's graph of faces, its holes, and each sheet's thickness, flanges, bends and
 * cut-outs. The model comes back with those as attributes, which selectors can ask for.
 *
 * @example
 * const { model: found, report } = await findFeatures(model);
 * const rule = { faces: { attributes: { feature: 'bend' } }, size: report.sheets[0].thickness / 3 };
 * const { mesh } = await meshCad(await withAttributes(found, [rule]));
 */
export async function findFeatures(
  model: CadModel,
  options: CadJobOptions = {},
): Promise<{ model: CadModel; report: FeatureReport }> {
  const context = new JobContext(CAD_JOB_OPTIONS, options);
  const surveyed = await survey(context, model);
  const edges = graphOf(surveyed.edges);
  const patches = faceGroupsOf(surveyed, edges);
  const patchOf = new Map(
    patches.flatMap((patch) => patch.faces.map((face) => [face, patch] as const)),
  );
  const sheets: Sheet[] = [];
  const holes: Hole[] = [];
  const { notes } = context;
  const others: number[] = [];
  surveyed.bodies.forEach(({ faces, volume }, k) => {
    const own = [...new Set(faces.map((face) => patchOf.get(face + 1)!))];
    const skins = skinsOf(own, volume, COINCIDENT * surveyed.size);
    if (skins) {
      const { holes: through, ...sheet } = sheetOf(k + 1, own, skins);
      sheets.push(sheet);
      holes.push(...through);
    } else {
      others.push(k + 1);
    }
    const known = new Set(holes.flatMap((hole) => hole.faces));
    const bores = own.filter(
      (patch) => isBore(patch) && !known.has(patch.faces[0]) && !skins?.behind.has(patch),
    );
    holes.push(...bores.map((bore) => holeOf([bore])));
  });
  if (surveyed.bodies.length === 0)
    notes.push('the model has no solid, so it has no thickness to find');
  if (others.length > 0)
    notes.push(
      `${others.length > 1 ? `bodies ${others.join(', ')} are not sheets` : `body ${others[0]} is not a sheet`} of even thickness`,
    );

  const neighbours = surveyed.faces.map(() => new Set<number>());
  for (const { faces } of edges)
    for (const face of faces)
      for (const other of faces) if (other !== face) neighbours[face - 1].add(other);
  const faces = surveyed.faces.map(({ area }, k) => ({
    number: k + 1,
    kind: patchOf.get(k + 1)!.form.kind,
    area,
    neighbours: [...neighbours[k]].sort((a, b) => a - b),
  }));
  const rules = rulesOf(model, sheets, holes, edges);

  const marked = await withRules(model, rules, 'rules');
  return {
    model: marked,
    report: { ...context.report('done'), faces, edges, sheets, holes, rules },
  };
}

/** The features as attributes. Their faces are named for them too, unless the file names them. */
function rulesOf(model: CadModel, sheets: Sheet[], holes: Hole[], edges: GraphEdge[]): Rule[] {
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
    const isUnnamed = faces.every((face) => !model.faces[face - 1].name);
    const name = `${feature}_${counts.get(feature)}`;
    if (faces.length > 0) rules.push({ faces, attributes, ...(isUnnamed && { name }) });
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
