// Turns a model's marks into what meshing and adaptation take.
import { CavitasError } from '../../core/error.js';
import type { AdaptOptions } from '../../engine/options.js';
import type { GenerateOptions, GenerateReport } from '../../jobs/generate/options.js';
import { areLevel } from '../../jobs/generate/parts.js';
import type { Marks } from '../../kernel/occt/marks.js';
import type { CadModel } from '../../kernel/occt/model.js';
import type { Network, NetworkEntity } from '../../kernel/surrogate/network.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import {
  exactShapesOf,
  gluedNetworkOf,
  networkOf,
  surrogateOf,
  type Surrogate,
} from '../../kernel/surrogate/surrogate.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { gatherRows } from '../../mesh/blocks.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellDimension, DIMENSION_OF_TYPE, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { asksForLayers, membersOf, type Metric, type WallRecipe } from '../../metric/metric.js';
import { DEFAULT_GRADATION } from '../../metric/options.js';
import { BrepTopology } from '../compare/brep-topology.js';
import { marksByPosition, withMarkedPoints } from './by-position.js';
import { locate, type Located } from './located.js';
import { relabel, type MarksOf } from './relabel.js';
import { sizesOf } from './sizes.js';

type Generated = { mesh: Mesh; report: GenerateReport };

/** With no other bound, sizes stop growing at this many diagonals, beyond any far field. */
const UNBOUNDED = 1e4;

/** What `generate` is to be given, and what is left to do to its mesh. */
export async function planMeshing(
  model: CadModel,
  surrogate: Surrogate,
  options: GenerateOptions,
): Promise<{ geometry: Surrogate; options: GenerateOptions; finish(made: Generated): Generated }> {
  const notes: string[] = [];
  const glued = options.surface ? undefined : gluedNetworkOf(surrogate);
  const network = glued ?? networkOf(surrogate);
  const patches = patchesOf(network);
  const located = await locate(model, patches, notes);
  const isSolid = !options.surface && !areLevel([network]);
  refuseStrayWalls(located, isSolid);
  const given = membersOf(options.metric ?? []);
  const uniform = options.farfield ? [] : given.filter((member) => typeof member === 'number');
  const walls = [...located[isSolid ? 'faces' : 'edges']].map(([tag, marks]) => ({ tag, marks }));
  const recipes = wallRecipes(walls, uniform[0]);
  const sizes = sizesOf(patches, located, boundsOf(network, options, uniform));
  const anisotropic =
    options.anisotropic ??
    [...given, ...recipes].some((member) => typeof member !== 'number' && !asksForLayers(member));
  const metric = [...given, ...recipes, ...(sizes ? [sizes] : [])] as GenerateOptions['metric'];

  const corners = Uint32Array.from(new Set([...network.corners, ...located.vertices.keys()]));
  const marked = { ...named(network, located), corners };
  const { unit, error } = surrogate;
  return {
    geometry: surrogateOf(marked, { unit, error, exact: exactShapesOf(surrogate) }),
    options: { ...options, metric, anisotropic },
    finish({ mesh: made, report }) {
      const points = pointsInSpace(made);
      const { mesh, marksOfNode } = withMarkedPoints(made, points, network.points, located);
      const marksOf: MarksOf = ({ type, nodes, tags }, e) => {
        const dimension = DIMENSION_OF_TYPE[type];
        if (dimension === 0) return marksOfNode.get(nodes[e]);
        // The space around the bodies has a tag of its own, whichever entity has that number.
        if (options.farfield && dimension === cellDimension(mesh)) return undefined;
        return [located.edges, located.faces, located.bodies][dimension - 1].get(tags[e]);
      };
      const result = relabel(mesh, marksOf, true);
      const top = cellDimension(mesh);
      const groups = result.groups.filter(({ dimension }) => dimension === top);
      const names = result.mesh.tagNames?.filter(({ dimension }) => dimension === top);
      const regions = report.regions.map((region) => {
        const { tag } = groups.find(({ old }) => old === region.tag)!;
        const name = names?.find((one) => one.tag === tag)?.name;
        return { ...region, tag, ...(name && { name }) };
      });
      for (const wall of report.layers?.walls ?? [])
        wall.tag =
          result.groups.find(({ dimension, old }) => dimension === top - 1 && old === wall.tag)
            ?.tag ?? wall.tag;
      const allNotes = [...notes, ...report.notes, ...result.notes];
      return { mesh: result.mesh, report: { ...report, regions, notes: allNotes } };
    },
  };
}

/** The mesh with its tags and frozen elements, and the metric with the marks' sizes and walls. */
export async function planAdapting(
  input: Mesh,
  model: CadModel,
  surrogate: Surrogate,
  options: Omit<AdaptOptions, 'metric'> & { metric?: Metric },
): Promise<{ mesh: Mesh; metric: Metric; notes: string[] }> {
  const { mesh: mended, notes, oldNodeOfNew } = mendMesh(input);
  const network =
    (cellDimension(mended) === 3 && gluedNetworkOf(surrogate)) || networkOf(surrogate);
  const brep = new BrepTopology(network);
  const located = await locate(model, brep.patches, notes);
  const facetDimension = cellDimension(mended) - 1;
  refuseStrayWalls(located, facetDimension === 2);
  const { mesh: listed, marksOf } = marksByPosition(mended, brep, located);
  const { mesh, groups, notes: moves } = relabel(listed, marksOf, false);

  const given = membersOf(options.metric ?? []).map((member) =>
    // Mending has dropped vertices that a field still counts.
    oldNodeOfNew &&
    typeof member === 'object' &&
    'values' in member &&
    member.values.length === member.components * nodeCount(input)
      ? { ...member, values: gatherRows(member.values, member.components, oldNodeOfNew) }
      : member,
  );
  const uniform = given.filter((member) => typeof member === 'number');
  const facetGroups = groups.filter(({ dimension }) => dimension === facetDimension);
  const recipes = wallRecipes(facetGroups, uniform[0]);
  const sizes = sizesOf(brep.patches, located, boundsOf(network, options, uniform));
  const base = given.length > 0 ? given : [{ from: 'implied' } as const];
  const metric = [...base, ...recipes, ...(sizes ? [sizes] : [])];
  return { mesh, metric, notes: [...notes, ...moves] };
}

function boundsOf(
  { points }: Network,
  { hmax, gradation = DEFAULT_GRADATION }: Pick<AdaptOptions, 'hmax' | 'gradation'>,
  uniform: number[],
): { largest: number; gradation: number } {
  const largest = Math.min(hmax ?? UNBOUNDED * boxDiagonal(boxAround(points)), ...uniform);
  return { largest, gradation };
}

/** One for each distinct layer. */
function wallRecipes(marked: { tag: number; marks: Marks }[], size?: number): WallRecipe[] {
  const recipes = new Map<string, WallRecipe>();
  for (const { tag, marks } of marked) {
    if (!marks.wall) continue;
    const key = JSON.stringify(marks.wall);
    const tags = [...(recipes.get(key)?.tags ?? []), tag];
    recipes.set(key, { from: 'wall', ...marks.wall, size, tags });
  }
  return [...recipes.values()];
}

function refuseStrayWalls(located: Located, isSolid: boolean): void {
  const proper = isSolid ? 'faces' : 'edges';
  for (const [part, marks] of Object.entries(located) as [string, Located['faces']][]) {
    if (part === proper || ![...marks.values()].some(({ wall }) => wall)) continue;
    const message = `the walls of ${isSolid ? 'a volume' : 'a mesh of triangles'} are ${proper}, but a wall layer is given to ${part}.`;
    throw new CavitasError('invalid-geometry', message);
  }
}

/** So that options can name what the marks do. */
function named(network: Network, { faces, edges }: Located): Network {
  const renamed = <One extends NetworkEntity>(all: One[], marks: Map<number, Marks>): One[] =>
    all.map((entity) => ({ ...entity, name: marks.get(entity.tag)?.name ?? entity.name }));
  return {
    ...network,
    faces: renamed(network.faces, faces),
    curves: renamed(network.curves, edges),
  };
}
