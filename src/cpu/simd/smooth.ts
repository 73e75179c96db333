// Moves one vertex down its cells' distortion and its edges' length penalty. The twin of `smooth.wgsl`.
import { AWAY, DONE, NONE, REFUSED, SMOOTH } from '../layout.js';
import { GRADIENT, GUIDE, HESSIAN_FACTOR, STEP, WORST, WORST_TILT } from '../layout.js';
import { INVALID, LONGEST_STEP } from '../penalties.js';
import { carrierOf, listNeighbours } from './balls.js';
import { buildModel, isBetter } from './energy.js';
import {
  axisCount,
  cholesky,
  dot,
  factorIn,
  multiplyUpper,
  solveLower,
  solveUpper,
} from './factors.js';
import { confineStep, findGuide, snap } from './host.js';
import { directions, freedom, isCurved, isPoor, marks, patchIds, pending, saved } from './mesh.js';
import { addTo, byteAt, intAt, numberAt, recordOf, setByte, setNumber } from './mesh.js';
import { recordBytes, triangleCount, width } from './mesh.js';
import { levelOf, levelToMove } from './region.js';
import { poorDistortion, restingMove } from './rules.js';
import { listed, model, temporaries } from './scratch.js';

/** Going past the minimum, as in over-relaxation, since the neighbours will follow. */
const OVERSHOOT = 1.3;
const SHORTEST_STEP = 0.005;
const TRIES = 2;
/** A wall triangle with this area penalty is worked on like a poor cell. */
const POOR_AREA_PENALTY = 0.2;

function inModel(place: i32): usize {
  return model + ((place as usize) << 3);
}

function copyNumbers(from: usize, to: usize, count: i32): void {
  for (let k = 0; k < count; k++) setNumber(to, k, numberAt(from, k));
}

function wake(vertex: i32): void {
  setByte(pending, vertex, byteAt(pending, vertex) | SMOOTH);
}

/**
 * Tries a vertex if smoothing is pending there, and wakes its neighbours if it moves far. It is DONE
 * if it has moved for the first time: it is then marked, and where it was is saved.
 */
export function visit(vertex: i32, trial: i32): i32 {
  if (!(byteAt(pending, vertex) & SMOOTH)) return REFUSED;
  const count = listNeighbours(vertex);
  const level = levelToMove(count);
  if (level) return level;
  setByte(pending, vertex, byteAt(pending, vertex) & ~SMOOTH);
  if (count === 0) return REFUSED;
  const isFirst = byteAt(marks, vertex) === 0;
  const axes = axisCount();
  if (isFirst) copyNumbers(recordOf(vertex), saved + (((axes * vertex) as usize) << 3), axes);
  const distance = moveAmong(vertex, trial, count);
  if (distance > restingMove) {
    wake(vertex);
    for (let i = 0; i < count; i++) if (!levelOf(intAt(listed, i))) wake(intAt(listed, i));
  }
  if (distance === 0 || !isFirst) return REFUSED;
  setByte(marks, vertex, AWAY);
  return DONE;
}

/** Returns how far the vertex moved, in the metric. `trial` is a spare slot. */
export function move(vertex: i32, trial: i32): f64 {
  return moveAmong(vertex, trial, listNeighbours(vertex));
}

function moveAmong(vertex: i32, trial: i32, neighbourCount: i32): f64 {
  const carrier = carrierOf(vertex);
  const patch = carrier === NONE ? NONE : intAt(patchIds, carrier);
  buildModel(vertex, neighbourCount);
  const isTilted = numberAt(model, WORST_TILT) > POOR_AREA_PENALTY;
  setByte(isPoor, vertex, i32(isTilted || numberAt(model, WORST) > poorDistortion));
  if (byteAt(freedom, vertex) === 0 || !solveStep(vertex, patch)) return 0;

  const own = recordOf(vertex);
  const tried = recordOf(trial);
  multiplyUpper(factorIn(own), inModel(STEP), temporaries);
  const length = sqrt(dot(temporaries, temporaries));
  if (!(length > SHORTEST_STEP)) return 0;
  let scale = min(OVERSHOOT, LONGEST_STEP / length);
  copyNumbers(own, tried, i32(recordBytes >> 3));
  for (let attempt = 0; attempt < TRIES; attempt++, scale *= 0.3) {
    for (let k = 0; k < axisCount(); k++)
      setNumber(tried, k, numberAt(own, k) + scale * numberAt(model, STEP + k));
    if (patch !== NONE && width < 5 && !snap(trial, patch)) continue;
    if (!isBetter(vertex, trial, neighbourCount)) continue;
    copyNumbers(tried, own, axisCount());
    return scale * length;
  }
  return 0;
}

/** Newton's step, along the vertex's curve or face if it has one. */
function solveStep(vertex: i32, patch: i32): bool {
  const factor = inModel(HESSIAN_FACTOR);
  const step = inModel(STEP);
  const guide = inModel(GUIDE);
  if (numberAt(model, WORST) >= INVALID || !cholesky(model, factor)) return false;
  for (let k = 0; k < axisCount(); k++) setNumber(step, k, -numberAt(model, GRADIENT + k));
  solveLower(factor, step);
  if (patch !== NONE && width === 5) {
    confineStep(patch);
    return true;
  }
  if (patch !== NONE) {
    if (byteAt(isCurved, patch)) findGuide(vertex, patch);
    else copyNumbers(directions + 24 * (patch as usize), guide, 3);
    if (patch >= triangleCount) {
      multiplyUpper(factor, guide, step);
      const along = -dot(inModel(GRADIENT), guide) / dot(step, step);
      for (let k = 0; k < 3; k++) setNumber(step, k, along * numberAt(guide, k));
      return true;
    }
    solveLower(factor, guide);
    const across = -dot(step, guide) / dot(guide, guide);
    for (let k = 0; k < 3; k++) addTo(step, k, across * numberAt(guide, k));
  }
  solveUpper(factor, step);
  return true;
}
