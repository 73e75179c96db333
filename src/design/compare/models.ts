// Comparisons that need the CAD itself: for the numbers of its vertices, and for its attributes.
import { millimetresIn, type LengthUnit } from '../../core/units.js';
import { withCatalogue } from '../../kernel/occt/catalogue.js';
import { byPart, mergedMarks, type Marks, type PartName } from '../../kernel/occt/marks.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { distance3, scale } from '../../math/vector.js';
import { withMarks } from '../attributes/attributes.js';
import type { BrepTopology } from './brep-topology.js';
import { compare, type Comparison } from './compare.js';
import { diffOf, type CadDiff } from './diff.js';

/**
 * The number of each of a B-rep topology's vertices. Where bodies touch, its faces tell which is meant. A
 * surrogate knows no numbers, so its vertices are counted as they come.
 */
async function vertexNumbersOf(
  model: CadModel | undefined,
  { vertices, faces }: BrepTopology,
  unit?: LengthUnit,
): Promise<number[]> {
  if (!model) return vertices.map((_, vertex) => vertex + 1);
  const factor = unit && model.unit ? millimetresIn(unit) / millimetresIn(model.unit) : 1;
  return withCatalogue(model, (catalogue) =>
    vertices.map(({ centre: place, faces: [face] }) => {
      const centre = scale(place, factor);
      const own = catalogue.within('faces', faces[face].number - 1, 'vertices');
      const gaps = own.map((index) =>
        distance3(catalogue.massOf('vertices', index).centre, centre),
      );
      return own[gaps.indexOf(Math.min(...gaps))] + 1;
    }),
  );
}

/** `model` is the CAD that the surrogate was sampled from, where there is one. */
export async function diffOfVersions([from, to]: {
  surrogate: Surrogate;
  model?: CadModel;
}[]): Promise<CadDiff> {
  const comparison = compare(networkOf(from.surrogate), networkOf(to.surrogate));
  return diffOf(comparison, [
    await vertexNumbersOf(from.model, comparison.given),
    await vertexNumbersOf(to.model, comparison.fresh, to.surrogate.unit),
  ]);
}

/** The new model, with the names and marks of the old one's entities under its own. */
export async function inheritMarks(
  from: CadModel,
  to: CadModel,
  comparison: Comparison,
): Promise<CadModel> {
  const { given, fresh } = comparison;
  const old = await withCatalogue(from, (catalogue) =>
    byPart(
      (part) =>
        new Map(catalogue.all(part).map((index) => [index + 1, catalogue.marksOf(part, index)])),
    ),
  );
  const vertexNumbers = new Map([[given, await vertexNumbersOf(from, given)]]);
  vertexNumbers.set(fresh, await vertexNumbersOf(to, fresh, from.unit));
  const numbersOf: Record<PartName, (brep: BrepTopology, index: number) => number[]> = {
    bodies: ({ network }, face) => [network.faces[face].body],
    faces: ({ faces }, face) => [faces[face].number],
    edges({ patches, edges }, edge) {
      const entities = Array.from(edges[edge].patchIds, (patch) => patches.entityOfPatch[patch]);
      return [...new Set(entities.map((entity) => entityAt(patches, entity).tag))];
    },
    vertices: (brep, vertex) => [vertexNumbers.get(brep)![vertex]],
  };
  return withMarks(to, (catalogue, give) =>
    byPart((part) => {
      const present = new Set(catalogue.all(part));
      for (const match of comparison[part === 'bodies' ? 'faces' : part].matches) {
        const sources = numbersOf[part](given, match.old);
        const targets = numbersOf[part](fresh, match.fresh);
        const marks: Marks = mergedMarks(sources.map((number) => old[part].get(number))) ?? {};
        if (Object.keys(marks).length === 0) continue;
        for (const index of targets.map((number) => number - 1).filter((one) => present.has(one)))
          give(part, index, mergedMarks([marks, catalogue.marksOf(part, index)])!);
      }
    }),
  );
}
