import type { JobContext } from '../../core/job-context.js';
import { withCatalogue } from '../../kernel/occt/catalogue.js';
import { makePrimitive, operate } from '../../kernel/occt/construct.js';
import type { Heading, Operation } from '../../kernel/occt/construct.js';
import type { CadModel } from '../../kernel/occt/model.js';
import type { BuildCadOptions } from '../../kernel/occt/options.js';
import type { Primitive } from '../../kernel/occt/primitives.js';
import { withRules } from '../attributes/attributes.js';
import { selected } from '../attributes/select.js';
import { solidPlacement, type Solid } from './solid.js';
import { levelsAt, surfacesOfPrimitive } from './surfaces.js';

export interface Built {
  model: CadModel;
  /** For each face, the places in `surfacesOf` of those that it lies on: none for a spline or a blend. */
  surfaces: number[][];
}

/** Of a primitive's size. */
const ON_SURFACE = 1e-7;

export async function build(
  context: JobContext,
  whole: Solid,
  options: BuildCadOptions,
): Promise<Built> {
  const given = whole.shape === 'model' ? whole.model : undefined;
  const heading: Heading = {
    name: options.name ?? given?.name ?? 'The design',
    unit: options.unit ?? given?.unit,
    wasmUrl: options.wasmUrl?.toString(),
  };

  const total = stepsIn(whole);
  let [done, surfaceCount] = [0, 0];

  const combine = async (operation: Operation, operands: Built[]): Promise<Built> => {
    const models = operands.map((one) => one.model);
    const { model, sources } = await operate(operation, models, heading);
    const surfaces = sources.map((own) =>
      own.flatMap(({ operand, index }) => operands[operand].surfaces[index]),
    );
    return { model, surfaces };
  };
  const bare = async (solid: Solid, path: string): Promise<Built> => {
    if (solid.shape === 'model') {
      const built = { model: solid.model, surfaces: solid.model.faces.map(() => []) };
      return solid.model.unit === heading.unit ? built : combine({ kind: 'group' }, [built]);
    }
    if (!('of' in solid)) {
      const built = await primitiveOf(solid, heading, surfaceCount);
      surfaceCount += surfacesOfPrimitive(solid).length;
      return built;
    }
    if ('edges' in solid) {
      const operand = await finished(solid.of, `${path}.of`);
      const edges = await withCatalogue(operand.model, (catalogue) =>
        selected(catalogue, { edges: solid.edges }, `${path}.edges`),
      );
      return combine({ kind: solid.shape, size: solid.size, edges }, [operand]);
    }
    const members: Built[] = [];
    for (const [i, member] of solid.of.entries())
      members.push(await finished(member, `${path}.of[${i}]`));
    // OpenCascade would keep what the first shares with any other, not with all.
    while (solid.shape === 'intersect' && members.length > 2)
      members.unshift(await combine({ kind: solid.shape }, members.splice(0, 2)));
    return combine({ kind: solid.shape }, members);
  };
  const finished = async (solid: Solid, path: string): Promise<Built> => {
    await context.step('build', done / total);
    const built = await bare(solid, path);
    const { name, rules } = solid;
    if (name) built.model = await withRules(built.model, [{ faces: {}, name }], path);
    if (rules) built.model = await withRules(built.model, rules, `${path}.rules`);
    const placement = solidPlacement(solid);
    await context.step('build', ++done / total);
    return placement ? combine({ kind: 'place', ...placement }, [built]) : built;
  };
  return finished(whole, 'the solid');
}

function stepsIn(solid: Solid): number {
  return ('of' in solid ? [solid.of].flat() : []).reduce((sum, member) => sum + stepsIn(member), 1);
}

/** A face lies on the surface of its kind that holds its vertices, and if it is flat its centre. */
async function primitiveOf(primitive: Primitive, heading: Heading, first: number): Promise<Built> {
  const model = await makePrimitive(primitive, heading);
  const all = surfacesOfPrimitive(primitive);
  const surfaces = await withCatalogue(model, (catalogue) =>
    catalogue.all('faces').map((face) => {
      const reach = ON_SURFACE * catalogue.size;
      const isFlat = catalogue.formOf('faces', face).kind === 'plane';
      const vertices = catalogue.within('faces', face, 'vertices');
      const points = vertices.map((vertex) => catalogue.massOf('vertices', vertex).centre);
      if (isFlat) points.push(catalogue.massOf('faces', face).centre);
      const holdsAll = (surface: (typeof all)[number]): boolean =>
        points.every((point) => Math.abs(levelsAt(surface, point, 0)[0].height) <= reach);
      const place = all.findIndex((one) => (one.kind === 'plane') === isFlat && holdsAll(one));
      return place < 0 ? [] : [first + place];
    }),
  );
  return { model, surfaces };
}
