import { Operator } from '../../cpu/operator.js';
import { load } from '../../engine/load.js';
import { classifyOnItself } from '../../kernel/classify/classification.js';
import { backgroundOf } from '../../mesh/background.js';
import { box } from '../../mesh/box.js';
import { findMeshFeatures } from '../../mesh/features/features.js';
import { skeletonOf } from '../../mesh/features/skeleton.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { metricSource } from '../../metric/source.js';

/** Enough to curve every side, and too little to make a ridge. */
const WAVE_HEIGHT = 0.04;

/** A number from 0 to 1 that looks random, and is the same on every machine. */
export function scatter(index: number): number {
  const mixed = Math.imul(index ^ (index >>> 7), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** A wavy unit block of tetrahedra, in a metric that varies and that finds many edges too long. */
export function makeTestMesh(divisions: number): Operator {
  const block = box(divisions, divisions, divisions);
  const wave = (at: number, step: number): number =>
    Math.sin(2 * Math.PI * block.coordinates[at - (at % 3) + ((at + step) % 3)]);
  const coordinates = block.coordinates.map((x, at) => x + WAVE_HEIGHT * wave(at, 1) * wave(at, 2));
  const input = { ...block, coordinates };
  const metric = (x: number, y: number, z: number): number[] => {
    const [a, b, c] = [0.8 + 0.6 * y, 1.6 - 0.8 * z, 0.6 + x].map((fit) => fit * divisions);
    return [a * a, 0.2 * a * b, b * b, 0, -0.2 * b * c, c * c];
  };

  const background = backgroundOf(input, mendMesh(input));
  const { mesh, neighbours } = background;
  const features = findMeshFeatures(mesh, skeletonOf(mesh, neighbours));
  const work = load(mesh, classifyOnItself(features));
  const sizing = new Sizing(work, metricSource(metric, background), {}, null);
  work.renumber();
  return new Operator(work, sizing);
}
