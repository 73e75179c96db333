// Finds how a model was moved, from congruent faces and edges at like distances.
import { RigidMotion } from '../../math/rigid-motion.js';
import { cross3, distance3, dot3, norm, subtract, ZERO, type Vector } from '../../math/vector.js';
import type { BrepTopology } from './brep-topology.js';
import { areCongruent, landmarksOf, searchOf, type Landmark } from './landmarks.js';
import { evenSamples } from './moments.js';
import { COORDINATE_AXES, placed, placementOf, turned, type Placement } from './motion.js';

type FeaturePair = [Landmark, Landmark];

interface PlacementTrial {
  placement: Placement;
  /** The landmarks that it takes to congruent ones. */
  pairs: FeaturePair[];
  faces: number;
  /** Its faces, and less for each other landmark and for each name that agrees. */
  score: number;
}

const STILL: Placement = { rotation: COORDINATE_AXES, translation: ZERO };
/** Of the model's size: a landmark this near to its like has landed on it. */
const NEAR = 1e-4;
/** An anchor may be the very feature that was changed, so several are tried. */
const ANCHORS = 8;
/** A cube has 24 ways onto itself, and a ring of holes more. */
const MOST_IMAGES = 12;
const SAMPLES = 200;

/**
 * Null if the models lie in one frame. A hole that has moved across a plate could also be a plate
 * that was turned round, so a motion must explain far more than staying put does.
 */
export function findPlacement(old: BrepTopology, fresh: BrepTopology): Placement | null {
  const reach = NEAR * Math.max(old.size, fresh.size);
  const [from, to] = [old, fresh].map(landmarksOf);
  const search = searchOf(to, reach);
  const tryOut = (placement: Placement): PlacementTrial => trialOf(placement, from, search);
  const faceCount = Math.min(old.faces.length, fresh.faces.length);
  const still = tryOut(STILL);
  const stillOverlap = overlapUnder(STILL, old, fresh);
  if (2 * still.faces >= faceCount && stillOverlap > 0.25) return null;

  const trials: PlacementTrial[] = [];
  for (const pairs of hypotheses(from, to, reach)) {
    const rough = fitted(pairs, 4 * reach, old.size);
    const isKnown = ({ placement }: PlacementTrial): boolean =>
      pairs.every(([one, other]) => distance3(placed(placement, one.point), other.point) <= reach);
    if (!rough || trials.some(isKnown)) continue;
    const trial = tryOut(rough);
    trials.push(tryOut(fitted(trial.pairs, 4 * reach, old.size) ?? rough));
  }
  const top = Math.max(...trials.map(({ score }) => score));
  // Of the ways onto a symmetric shape, the one that turns it least.
  const [best] = trials
    .filter(({ score }) => score === top)
    .map((trial) => ({ ...trial, overlap: overlapUnder(trial.placement, old, fresh) }))
    .sort((one, other) => meritOf(other) - meritOf(one));
  if (!best || best.faces === 0 || best.overlap <= stillOverlap) return null;
  const isClear =
    best.faces >= 2 * still.faces + 2 ||
    best.faces === Math.max(old.faces.length, fresh.faces.length) ||
    (best.overlap > 0.5 && stillOverlap < 0.1);
  return isClear ? best.placement : null;
}

function meritOf({ placement, overlap }: PlacementTrial & { overlap: number }): number {
  const trace = placement.rotation.reduce((sum, row, k) => sum + row[k], 0);
  return 40 * overlap + trace;
}

function trialOf(
  placement: Placement,
  from: Landmark[],
  search: (point: Vector) => Landmark[],
): PlacementTrial {
  const pairs = from.flatMap((landmark): FeaturePair[] => {
    const facing = turned(placement, landmark.feature.facing);
    const facesAlike = (other: Landmark): boolean =>
      landmark.kind !== 'face' || distance3(facing, other.feature.facing) < 0.01;
    const near = search(placed(placement, landmark.point));
    const like = near.find((other) => areCongruent(landmark, other) && facesAlike(other));
    return like ? [[landmark, like]] : [];
  });
  const faces = pairs.filter(([{ kind }]) => kind === 'face').length;
  const named = pairs.filter(([{ feature }, other]) => feature.name === (other.feature.name ?? 0));
  return { placement, pairs, faces, score: 8 * faces + 2 * pairs.length + named.length };
}

function fitted(pairs: FeaturePair[], tolerance: number, size: number): Placement | null {
  if (pairs.length === 0) return null;
  const points = Float64Array.from(pairs.flat().flatMap(({ point }) => point));
  const indices = new Uint32Array(2 * pairs.length).map((_, i) => i);
  const motion = RigidMotion.through(points, indices, tolerance);
  return motion && placementOf(motion, size);
}

/** Up to three landmarks, as far apart as may be, with likes that lie at the same distances. */
function* hypotheses(from: Landmark[], to: Landmark[], reach: number): Generator<FeaturePair[]> {
  const likes = from
    .map((landmark) => ({ landmark, images: to.filter((other) => areCongruent(landmark, other)) }))
    .filter(({ images }) => images.length > 0)
    .sort(
      (one, other) =>
        one.images.length - other.images.length || other.landmark.sizes[0] - one.landmark.sizes[0],
    );

  function* extend(pairs: FeaturePair[]): Generator<FeaturePair[]> {
    const [first, second] = pairs.map(([{ point }]) => point);
    const leverOf = ({ point }: Landmark): number =>
      second
        ? norm(cross3(subtract(point, first), subtract(second, first))) / distance3(first, second)
        : distance3(point, first);
    const ranked = likes
      .map((like) => ({ ...like, lever: leverOf(like.landmark) }))
      .filter(({ lever }) => pairs.length < 3 && lever > 20 * reach)
      .sort((one, other) => other.lever - one.lever);
    let extended = 0;
    for (const { landmark, images } of ranked) {
      const keepsDistance = (image: Landmark, [one, other]: Landmark[]): boolean =>
        Math.abs(distance3(one.point, landmark.point) - distance3(other.point, image.point)) <=
        reach;
      const fitting = images.filter((image) => pairs.every((pair) => keepsDistance(image, pair)));
      for (const image of fitting.slice(0, MOST_IMAGES))
        yield* extend([...pairs, [landmark, image]]);
      if (fitting.length > 0 && ++extended === 2) break;
    }
    if (extended === 0) yield pairs;
  }
  for (const { landmark, images } of likes.slice(0, ANCHORS)) {
    const likeness = (image: Landmark): number =>
      dot3(image.feature.facing, landmark.feature.facing);
    const nearestFirst = images.toSorted((one, other) => likeness(other) - likeness(one));
    for (const image of nearestFirst.slice(0, MOST_IMAGES)) yield* extend([[landmark, image]]);
  }
}

/** The share of the old model's area that lies on the new one, once placed. */
function overlapUnder(placement: Placement, old: BrepTopology, fresh: BrepTopology): number {
  const area = old.faces.reduce((sum, { measure }) => sum + measure, 0);
  let [passed, landed] = [0.5, 0];
  for (const face of old.faces) {
    const before = Math.floor(passed);
    passed += (SAMPLES * face.measure) / area;
    const samples = evenSamples(old.projector, face, Math.floor(passed) - before);
    const uncertainty = Math.max(face.uncertainty, NEAR * old.size);
    for (const { point, direction } of samples) {
      const sample = { point: placed(placement, point), direction: turned(placement, direction) };
      if (fresh.featureUnder('faces', sample, uncertainty) >= 0) landed++;
    }
  }
  return landed / SAMPLES;
}
