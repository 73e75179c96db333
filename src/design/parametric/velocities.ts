import { CavitasError } from '../../core/error.js';
import type { JobReport } from '../../core/report.js';
import { choice, listOf, number } from '../../core/schema.js';
import { figure } from '../../core/words.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { sampleModel } from '../../kernel/occt/build-surrogate.js';
import { gluedNetworkOf, networkOf } from '../../kernel/surrogate/surrogate.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { mendedCells } from '../../mesh/mixed-cells.js';
import { NodeClassification } from '../classification/node-classification.js';
import { BrepTopology } from '../compare/brep-topology.js';
import { vectorAt } from '../compare/moments.js';
import type { VelocityOptions } from '../options.js';
import { build } from './build.js';
import { constraintsOf, waysOf, type Constraint } from './constraints.js';
import { Differences } from './differences.js';
import { TANGENT_DEGREES, velocityOn } from './intersect.js';
import { slide } from './slide.js';
import { solidAt } from './solid.js';
import { speedsBy } from './speeds.js';
import { surfacesOf } from './surfaces.js';

/**
 * How the velocities were found.
 *
 * @example
 * const isExact = report.differencedNodes === 0;
 */
export interface VelocityReport extends JobReport {
  /** Nodes of the boundary that lie only on primitives' surfaces. */
  analyticNodes: number;
  /** Those that took building the model again. */
  differencedNodes: number;
  largestSpeeds: Record<string, number>;
}

/** Faces whose speeds fit no one velocity, by this share of the largest, are parting. */
const PARTING = 0.02;
/** Of the model's size, for a parameter's own: speeds differ by less than this from rounding alone. */
const NOISE = 1e-6;

export async function velocitiesOf(
  context: ComputeContext,
  input: Mesh,
  options: VelocityOptions,
): Promise<{ fields: Record<string, Field>; report: VelocityReport }> {
  const names = checkedNames(options);
  const { cells, oldNodeOfNew } = mendedCells(input);
  const solid = await solidAt(options.design, options.parameters, options.name);
  const { model, surfaces: surfacesOfFace } = await build(context, solid, options);
  const { surrogate } = await sampleModel(context, model, { glue: cells.space === 'solid' });
  const brep = new BrepTopology(gluedNetworkOf(surrogate) ?? networkOf(surrogate));
  const classified = new NodeClassification(cells, new BoundaryFacets(cells), brep);
  const { ofNode, probes } = constraintsOf(classified, surfacesOfFace, surfacesOf(solid));
  const differences = probes.length > 0 ? await Differences.on(model, probes) : null;
  for (const constraint of [...ofNode.values()].flat()) {
    if (!('probe' in constraint)) continue;
    const { probe, way } = constraint;
    constraint.normal = waysOf(probes[probe].part, differences!.directions[probe])[way];
  }

  const all: Float64Array[] = [];
  for (const name of names) {
    const speedOf = await speedsBy(context, name, solid, differences, options);
    const noise = (NOISE * brep.size) / (Math.abs(options.parameters[name]) || 1);
    all.push(solve(name, classified, ofNode, speedOf, noise));
  }
  if (options.carry)
    for (const values of all) await slide(classified, values, { context, steps: 1, pull: 1 });

  const components = input.dimension;
  const fields = all.map((own, i) => {
    const values = new Float64Array(components * nodeCount(input));
    for (let node = 0; node < cells.nodeCount; node++) {
      const old = oldNodeOfNew?.[node] ?? node;
      values.set(own.subarray(3 * node, 3 * node + components), components * old);
    }
    return [names[i], { at: 'nodes', kind: 'vector', components, values }];
  });
  const differenced = [...ofNode.values()].filter((own) => own.some((one) => 'probe' in one));
  const report = {
    ...context.report('done' as const),
    analyticNodes: ofNode.size - differenced.length,
    differencedNodes: differenced.length,
    largestSpeeds: Object.fromEntries(all.map((values, i) => [names[i], largestOf(values)])),
  };
  return { fields: Object.fromEntries(fields), report };
}

function checkedNames({ parameters, by }: VelocityOptions): readonly string[] {
  const known = Object.keys(parameters);
  const names = by ?? known;
  listOf(choice(known))(names, by ? 'by' : 'parameters');
  for (const name of names) number()(parameters[name], `parameters.${name}`);
  return names;
}

function solve(
  name: string,
  { cells }: NodeClassification,
  ofNode: Map<number, Constraint[]>,
  speedOf: (constraint: Constraint) => number,
  noise: number,
): Float64Array {
  const velocities = new Float64Array(cells.points.length);
  let [worst, most, fastest] = [-1, 0, 0];
  for (const [node, constraints] of ofNode) {
    const speeds = constraints.map(speedOf);
    const normals = constraints.map(({ normal }) => normal);
    const { velocity, misfit } = velocityOn(normals, speeds);
    velocities.set(velocity, 3 * node);
    fastest = Math.max(fastest, ...speeds.map(Math.abs));
    if (misfit > most) [worst, most] = [node, misfit];
  }
  if (most <= PARTING * fastest + noise) return velocities;
  const faces = [...new Set(ofNode.get(worst)!.map(({ face }) => face))];
  const place = vectorAt(cells.points, 3 * worst).map((x) => figure(x, 6));
  const cause =
    faces.length > 3
      ? `faces ${faces.join(', ')} meet in one point, which it would split`
      : faces.length > 1
        ? `faces ${faces.join(' and ')} are tangent (to ${TANGENT_DEGREES}°), and it moves them apart`
        : `face ${faces[0]} lies on two primitives, and it moves them apart`;
  const message = `there is no velocity by ${name} at (${place.join(', ')}): ${cause}.`;
  throw new CavitasError('invalid-geometry', message);
}

function largestOf(vectors: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < vectors.length; at += 3)
    largest = Math.max(largest, Math.hypot(vectors[at], vectors[at + 1], vectors[at + 2]));
  return largest;
}
