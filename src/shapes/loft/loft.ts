import { CavitasError } from '../../core/error.js';
import { JobContext } from '../../core/job-context.js';
import { counted } from '../../core/words.js';
import type { LoftedShell } from '../../kernel/occt/construction.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { unite } from '../../kernel/occt/unite.js';
import { planeOf } from '../../math/polygon.js';
import { diagonalOf, scale, type Vector } from '../../math/vector.js';
import { contourCrossingFault, contourFault, contourOf, meetingOf, ringSizeOf } from './contour.js';
import type { Contour } from './contour.js';
import { forkSkins } from './fork.js';
import { LOFT_OPTIONS, type LoftOptions, type LoftReport } from './options.js';
import { evened, flattenedRing, ringsOf } from './rings.js';
import { clearForks, treeOfRuns } from './runs.js';
import { areParallel, slicesOf, treeOfSlices } from './slices.js';
import type { Tree } from './tree.js';

const MOST_CONTOURS = 5000;

/**
 * Lofts closed contours, each a list of points, into a solid. Its faces are named `wall`, `inlet`,
 * and `outlet` or `outlet_1`, `outlet_2` and so on.
 *
 * @example
 * const { model } = await loft(await readContours(file));
 * const { mesh } = await generate((await buildSurrogate(model)).surrogate);
 */
export async function loft(
  contours: readonly (readonly ArrayLike<number>[])[],
  options: LoftOptions = {},
): Promise<{ model: CadModel; report: LoftReport }> {
  const context = new JobContext(LOFT_OPTIONS, options);
  const { points, name = 'The loft' } = options;
  const { notes } = context;
  const tree = treeOf(contours, notes);
  const { branches, pieces } = tree;
  const ends = endsOf(tree);
  const ringOf = new Map<Contour, Vector[]>();
  for (const branch of branches) {
    const rings = ringsOf(branch, points ?? Math.max(...branch.map(ringSizeOf)));
    branch.forEach((contour, k) =>
      ringOf.set(contour, ends.has(contour) ? flattenedRing(rings[k]) : rings[k]),
    );
  }

  const shells = pieces.map((piece): LoftedShell => {
    const ringsAt = (some: Contour[]): Vector[][] => some.map((contour) => ringOf.get(contour)!);
    const tubes = branches
      .filter((branch) => branch.length > 1 && piece.has(branch[0]))
      .map((branch) => evened(ringsAt(branch)).map((ring) => [{ ring }]));
    const forks = [...piece].flatMap((contour) =>
      [tree.after(contour), tree.before(contour)]
        .filter((others) => others.length > 1)
        .flatMap((others) => forkSkins(ringOf.get(contour)!, ringsAt(others))),
    );
    const caps = [...ends]
      .filter(([contour]) => piece.has(contour))
      .map(([contour, name]) => ({ outline: [{ ring: ringOf.get(contour)! }], name }));
    return { skins: [...tubes, ...forks], caps };
  });
  const size = diagonalOf([...ringOf.values()].flat());
  const mostSolids = pieces.length - tree.buried.size;
  const wanted = { name, size, mostSolids, faceName: 'wall' };
  const united = await unite(context, shells, wanted, options);
  if (!united) {
    const message =
      'OpenCascade could not join the walls into a valid solid. Look for branches that graze each other, or try another value for points.';
    throw new CavitasError('invalid-geometry', message, { options: ['points'] });
  }

  const { model, ...measures } = united;
  if (united.solids > 1) notes.push(`the contours form ${united.solids} solids that do not meet`);
  const report: LoftReport = {
    ...context.report('done'),
    branches: branches.map((branch) => [...new Set(branch.map(({ number }) => number))]),
    ends: [...ends]
      .filter(([, name]) => model.faces.some((face) => face.name === name))
      .map(([contour, name]) => ({
        name: name!,
        contour: contour.number,
        centre: contour.centre,
        normal: scale(contour.normal, tree.after(contour).length > 0 ? -1 : 1),
        area: planeOf(contour.points).area,
      })),
    ...measures,
  };
  return { model, report };
}

function treeOf(given: readonly (readonly ArrayLike<number>[])[], notes: string[]): Tree {
  if (!Array.isArray(given))
    throw new CavitasError('invalid-option', 'the contours must be an array of arrays of points.');
  if (given.length > MOST_CONTOURS) {
    const message = `there are ${given.length} contours, and the limit is ${MOST_CONTOURS}.`;
    throw new CavitasError('too-large', message);
  }
  const contours = given.map((points, k) => contourOf(points, k + 1));
  if (contours.length < 2)
    throw contourFault(
      `there are too few contours: ${counted(contours.length, 'contour')}, where 2 are needed.`,
    );
  const tree = areParallel(contours)
    ? treeOfSlices(slicesOf(contours), notes)
    : treeOfRuns(contours, notes);
  clearForks(tree, notes);
  for (const contour of tree.contours) {
    const after = tree.after(contour);
    if (after.length + tree.before(contour).length === 0)
      throw contourFault(
        `contour ${contour.number} has no other above or below it to be joined to.`,
      );
    for (const next of after) {
      const place = !tree.buried.has(contour) && meetingOf(contour, next);
      if (place) throw contourCrossingFault(contour, next, place);
    }
    const shared = after.length > 1 && after.find((next) => tree.before(next).length > 1);
    if (shared)
      throw contourFault(
        `branches both part and meet between contours ${contour.number} and ${shared.number}. Give a contour between them.`,
      );
  }
  return tree;
}

/** The contours that get caps, in the order given. A buried one has no name. */
function endsOf(tree: Tree): Map<Contour, string | undefined> {
  const isEnd = (one: Contour): boolean =>
    tree.before(one).length === 0 || tree.after(one).length === 0;
  const [inlet, ...outlets] = tree.contours
    .filter((one) => !tree.buried.has(one) && isEnd(one))
    .sort((one, other) => one.number - other.number);
  return new Map([
    [inlet, 'inlet'],
    ...outlets.map((one, k) => [one, outlets.length > 1 ? `outlet_${k + 1}` : 'outlet'] as const),
    ...[...tree.buried].map((one) => [one, undefined] as const),
  ]);
}
