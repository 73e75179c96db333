// Turns stacks into the plain elements that the engine leaves alone, and hands it the core.
import { NONE } from '../../cpu/topology.js';
import type { Adaptation } from '../../engine/adaptation.js';
import { checkpointFor } from '../../engine/progress.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { sumOf } from '../../math/numbers.js';
import { copy } from '../../math/vector.js';
import { concatenate, elementsWhere, joinBlocks, simplexBlock } from '../../mesh/blocks.js';
import type { Layers } from '../../mesh/layers.js';
import { cellCount, nodeCount, type ElementBlock, type Field, type Mesh } from '../../mesh/mesh.js';
import { idealCount } from '../../metric/counting/ideal-count.js';
import { elementsOf, type SourcedBlock, type StackNumbering } from './stack-elements.js';
import type { Stacks } from './stacks.js';

/** The nodes that the columns add: each one's wall vertex, level, and x, y, z. */
export interface ColumnNodes {
  vertices: Int32Array;
  levels: Int32Array;
  points: Float64Array;
}

/** What growing and adapting know differently of their stacks. */
export interface StackFacts extends Pick<StackNumbering, 'originOf'> {
  /** What is kept besides the stacks. Its nodes and its shared ones come first. */
  base: Layers;
  /** The core's vertices for the base's shared nodes, unless it has points on them already. */
  unpinned: Iterable<number>;
  /** The base's nodes that a locked column has. */
  lockedNodes(vertex: number): number[] | undefined;
  fieldsAt(nodes: ColumnNodes, fields: Record<string, Field>): Record<string, Field>;
}

/** The same adaptation with the stacks as frozen layers. The stacks are of no use afterwards. */
export function setAside(
  adaptation: Adaptation,
  stacks: Stacks,
  facts: StackFacts,
  context: ComputeContext,
): { adaptation: Adaptation; made: SourcedBlock[] } {
  const { core, feet, tops, counts } = stacks;
  const { base, lockedNodes, originOf } = facts;
  const template = withNodeFields(adaptation.problem.mesh);
  const { fields } = withNodeFields(base.mesh);
  const columns = stacks.vertices().filter((v) => !lockedNodes(v));
  const added = columnNodesOf(stacks, columns);
  const firstNodes = new Int32Array(counts.length);
  added.vertices.forEach((v, i) => (firstNodes[v] = nodeCount(base.mesh) + i - added.levels[i]));
  // A fan's columns stand on one node.
  const nodeOfFoot = new Map(Array.from(feet, (foot, v) => [foot, firstNodes[v]]));
  const wallNodes = firstNodes.map((node, v) => nodeOfFoot.get(feet[v]) ?? node);
  const nodeAt = (v: number, level: number): number => {
    const own = Math.min(level, counts[v]);
    return lockedNodes(v)?.[own] ?? (own > 0 ? firstNodes[v] + own : wallNodes[v]);
  };
  const points = pointsOf(adaptation, stacks, nodeAt);
  const isLocked = (v: number): boolean => lockedNodes(v) !== undefined;
  const made = elementsOf(stacks, { nodeAt, isLocked, originOf });
  const coordinates = added.points.filter((_, at) => at % 3 < template.dimension);
  const mesh: Mesh = {
    ...base.mesh,
    coordinates: concatenate([base.mesh.coordinates, coordinates]),
    elements: [...base.mesh.elements, ...made.map(({ block }) => block), points.onWall],
    periodic: base.mesh.periodic && pairsOf(stacks, columns, nodeAt, base.mesh.periodic),
    fields: fields && appended(fields, facts.fieldsAt(added, template.fields!)),
  };
  const newlyShared = Uint32Array.from(columns, (v) => nodeAt(v, counts[v]));
  const layers = { mesh, tag: base.tag, shared: concatenate([base.shared, newlyShared]) };
  const pinned = Uint32Array.from([...facts.unpinned, ...columns.map((v) => tops[v])]);
  const marks = simplexBlock(0, pinned, new Int32Array(pinned.length).fill(base.tag));
  const others = template.elements.filter(({ type }) => type !== 'point');
  core.pinned = concatenate([points.pinned, pinned]);
  stacks.labelTops();
  core.renumber();
  adaptation.grading!.meetsLayers = true;
  adaptation.sizing.refresh();
  adaptation.budget?.keep(cellCount(mesh));
  const elements = [joinBlocks([points.inCore, marks]), ...others];
  const problem = { ...adaptation.problem, context, layers, mesh: { ...template, elements } };
  const predictedCells = Math.round(idealCount(core));
  const metric = { ...adaptation.metric, predictedCells };
  const checkpoint = checkpointFor(problem, predictedCells);
  return { adaptation: { ...adaptation, problem, metric, checkpoint }, made };
}

/** Fields on cells are transferred to the whole result, since their integrals are the whole mesh's. */
function withNodeFields({ fields = {}, ...mesh }: Mesh): Mesh {
  const entries = Object.entries(fields).filter(([, { at }]) => at === 'nodes');
  return entries.length > 0 ? { ...mesh, fields: Object.fromEntries(entries) } : mesh;
}

function columnNodesOf(stacks: Stacks, columns: number[]): ColumnNodes {
  const count = sumOf(columns, (v) => stacks.counts[v] + 1);
  const [vertices, levels] = [new Int32Array(count), new Int32Array(count)];
  const points = new Float64Array(3 * count);
  let i = 0;
  for (const v of columns) {
    for (let level = 0; level <= stacks.counts[v]; level++, i++) {
      [vertices[i], levels[i]] = [v, level];
      copy(stacks.points, stacks.at(v, level), points, 3 * i);
    }
  }
  return { vertices, levels, points };
}

/** The input's point elements: those on the wall stay there, though their vertices have risen. */
function pointsOf(
  { problem }: Adaptation,
  { core, feet, counts }: Stacks,
  nodeAt: (vertex: number, level: number) => number,
): { inCore: ElementBlock; pinned: Uint32Array; onWall: ElementBlock } {
  const given =
    problem.mesh.elements.find(({ type }) => type === 'point') ?? simplexBlock(0, [], []);
  const vertexOfFoot = new Int32Array(core.vertices.count).fill(NONE);
  feet.forEach((foot, v) => (vertexOfFoot[foot] = counts[v] > 0 ? v : NONE));
  const pinned = { ...given, nodes: core.pinned };
  const those = (holds: (vertex: number) => boolean): ElementBlock =>
    elementsWhere(pinned, (e) => holds(core.pinned[e]));
  const onWall = those((v) => vertexOfFoot[v] !== NONE);
  const inCore = those((v) => vertexOfFoot[v] === NONE && core.topology.ballSize[v] > 0);
  const nodes = onWall.nodes.map((foot) => nodeAt(vertexOfFoot[foot], 0));
  return { inCore, pinned: inCore.nodes, onWall: { ...onWall, nodes } };
}

/** Columns whose tops are periodic images are so at every level. */
function pairsOf(
  { core, tops, counts }: Stacks,
  columns: number[],
  nodeAt: (vertex: number, level: number) => number,
  given: Uint32Array[],
): Uint32Array[] {
  const vertexOfTop = new Map(columns.map((v) => [tops[v], v]));
  return core.periodicity!.lists().map((list, k) => {
    const pairs: number[] = [];
    for (let at = 0; at < list.length; at += 2) {
      const [a, b] = [vertexOfTop.get(list[at]), vertexOfTop.get(list[at + 1])];
      for (let level = 0; a !== undefined && b !== undefined && level < counts[a]; level++)
        pairs.push(nodeAt(a, level), nodeAt(b, level));
    }
    return concatenate([given[k], Uint32Array.from(pairs)]);
  });
}

function appended(
  fields: Record<string, Field>,
  more: Record<string, Field>,
): Record<string, Field> {
  const entries = Object.entries(fields).map(([name, field]) => [
    name,
    { ...field, values: concatenate([field.values, more[name].values]) },
  ]);
  return Object.fromEntries(entries);
}
