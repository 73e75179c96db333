import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { classifyOnItself, type Classification } from '../../kernel/classify/classification.js';
import { medianOf } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { findCurves } from '../../mesh/features/curves.js';
import { findFaces } from '../../mesh/features/faces.js';
import { listedCorners } from '../../mesh/features/features.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { assertWellFormed, fieldProblem } from '../../mesh/mend/validate.js';
import { nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { namedRegions } from '../../mesh/region-measures.js';
import { simplicesOf, UNIT_VOLUME } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import { isRecipe, membersOf, type SingleMetric } from '../../metric/metric.js';
import { valuesAtNodes } from '../../metric/nodal-fields.js';
import { adaptMesh } from '../adapt/adapt.js';
import { metricAtNodes } from '../metric/build-metric.js';
import { LEVEL_SET_OPTIONS, type LevelSetOptions, type LevelSetReport } from './options.js';
import { withSides } from './sides.js';
import { asSimplices } from './split-cells.js';
import { threshold } from './threshold.js';
import { UncutBoundary } from './walls.js';

/** The field holds no detail finer than its cells, so curvature asks for no less than this share of them. */
const FINEST_SHARE = 1 / 4;
/** Metrics at the nodes go through the cut as fields, under names that no file can hold. */
const METRIC_FIELD = '\0metric ';

export async function cutAndAdapt(
  context: ComputeContext,
  input: Mesh,
  options: LevelSetOptions,
): Promise<{ mesh: Mesh; report: LevelSetReport }> {
  assertWellFormed(input);
  const { featureAngle, tolerance, hmin, hmax } = withDefaults(LEVEL_SET_OPTIONS, options);
  const members = membersOf(options.metric ?? []);
  const fields = { ...input.fields };
  for (const [k, member] of members.entries()) {
    if (!isField(member)) continue;
    const problem =
      member.at === 'nodes' ? fieldProblem(member, nodeCount(input)) : 'it must be at the nodes';
    if (problem) throw new CavitasError('invalid-metric', `the metric's field: ${problem}.`);
    fields[METRIC_FIELD + k] = member;
  }
  const { mesh: whole, notes } = asSimplices({ ...input, fields });
  const { periodic, ...uncut } = whole;
  if (periodic?.length) notes.push('periodic pairs are left out');
  context.notes.push(...notes);

  const nodes = new Nodes(simplicesOf(uncut));
  if (members.length === 0) uncut.fields![METRIC_FIELD + 0] = members[0] = sizesOf(nodes);
  for (const [k, member] of members.entries()) {
    // These read the cells, and the cut's are too uneven.
    if (!isRecipe(member) || ['wall', 'front'].includes(member.from)) continue;
    const built = await metricAtNodes(context, withoutMetrics(uncut), member, { hmin, hmax });
    uncut.fields![METRIC_FIELD + k] = built.metric;
  }

  const frozen = tagNumbers(uncut, options.freeze ?? [], [1, 2]);
  const walls = new UncutBoundary(nodes.mesh, featureAngle, frozen);
  const { iso, ...cut } = threshold(uncut, nodes, walls, { ...options, ...withoutMetrics(uncut) });
  const { mesh: sided, interfaceTag } = withSides(cut);
  const metric = members.map((member, k) => sided.fields![METRIC_FIELD + k] ?? member);
  const corners = listedCorners(simplicesOf(sided));
  const classifyOwn = (skeleton: Skeleton): Classification =>
    classifySmoothly(skeleton, corners, featureAngle, interfaceTag);
  const settings = { ...options, metric, tolerance, classifyOwn };
  const { mesh, report } = await adaptMesh(context, withoutMetrics(sided), settings);
  return { mesh: mesh!, report: { ...report, iso, interfaceTag, regions: namedRegions(mesh!) } };
}

function isField(metric: SingleMetric): metric is Field {
  return typeof metric === 'object' && metric !== null && !isRecipe(metric);
}

function withoutMetrics({ fields = {}, ...mesh }: Mesh): Mesh {
  const own = Object.entries(fields).filter(([name]) => !name.startsWith(METRIC_FIELD));
  return { ...mesh, fields: Object.fromEntries(own) };
}

/** The edge of a regular simplex as large as the cells around each node. */
function sizesOf(nodes: Nodes): Field {
  const { dimension } = nodes.mesh;
  const values = nodes.volumes.map((size) => (size / UNIT_VOLUME[dimension]) ** (1 / dimension));
  const onCells: Field = { at: 'cells', kind: 'scalar', components: 1, values };
  return { ...onCells, at: 'nodes', values: valuesAtNodes(nodes, onCells) };
}

/** As `adapt` finds features, but the interface's own kinks are the grid's noise, and not ridges. */
function classifySmoothly(
  skeleton: Skeleton,
  isCorner: Uint8Array,
  featureAngle: number | undefined,
  interfaceTag: number,
): Classification {
  const { points, triangles, edges } = skeleton;
  const isOnInterface = new Uint8Array(isCorner.length);
  const lengths: number[] = [];
  for (const list of [triangles, edges]) {
    list.nodes.view().forEach((v, at) => {
      const simplex = Math.floor(at / list.size);
      if (list.tags.items[simplex] !== interfaceTag) return;
      isOnInterface[v] = 1;
      lengths.push(distance(points, 3 * v, points, 3 * list.node(simplex, at + 1)));
    });
  }
  const tags = triangles.tags.view();
  const faceOfTriangle = Int32Array.from(tags, (tag) => (tag === interfaceTag ? 0 : -1));
  const faces = findFaces(skeleton, featureAngle, { faceOfTriangle, isCrease: () => false });
  const curves = findCurves(skeleton, faces, isCorner, featureAngle, isOnInterface);
  const classification = classifyOnItself({ ...skeleton, ...faces, ...curves });

  // Curvature asks for no size under ten times a face's or a curve's tolerance.
  const tolerance = (FINEST_SHARE * medianOf(lengths)) / 10;
  const { network } = classification.patches;
  for (const face of network.faces) if (face.tag === interfaceTag) face.tolerance = tolerance;
  curves.curveOfEdge.forEach((curve, edge) => {
    if (isOnInterface[edges.node(edge, 0)] && isOnInterface[edges.node(edge, 1)])
      network.curves[curve].tolerance = tolerance;
  });
  return classification;
}
