// The energy that a move lowers.
import { ENERGY, MODEL_LENGTH, NONE, WORST, WORST_TILT } from '../layout.js';
import { lengthPenalty } from '../penalties.js';
import { ballOf } from './balls.js';
import { addAlong, addCell, addEdge } from './gradients.js';
import { distortion, edgeLength } from './measures.js';
import { ballSize, freedom, innerFreedom, patchIds } from './mesh.js';
import { addTo, byteAt, intAt, isCell, numberAt, rowOf, setNumber } from './mesh.js';
import { areaPenaltyWeight, harmlessDistortion, lengthPenaltyWeight } from './rules.js';
import { lift, poorDistortion } from './rules.js';
import { listed, model, temporaries } from './scratch.js';
import { areaPenalty, staysAligned } from './wall-alignment.js';

/** Fills `model` for a vertex, whose neighbours are the first of `listed`. */
export function buildModel(vertex: i32, neighbourCount: i32): void {
  const ball = ballOf(vertex);
  const isInner = byteAt(freedom, vertex) === innerFreedom;
  for (let k = 0; k < MODEL_LENGTH; k++) setNumber(model, k, 0);
  for (let i = 0, size = intAt(ballSize, vertex); i < size; i++) {
    const simplex = intAt(ball, i);
    if (isCell(rowOf(simplex))) addCell(rowOf(simplex), vertex);
    if (!isInner) addAreaPenalty(simplex, vertex);
  }
  for (let i = 0; i < neighbourCount; i++) addEdge(vertex, intAt(listed, i));
}

function addAreaPenalty(simplex: i32, vertex: i32): void {
  const excess = areaPenalty(simplex, vertex, vertex);
  if (excess === 0) return;
  const gradient = temporaries;
  // As if it were a parabola that reaches zero.
  const stiffness = areaPenaltyWeight / (2 * excess + 0.1);
  const x = numberAt(gradient, 0);
  addAlong(areaPenaltyWeight, stiffness, x, numberAt(gradient, 1), numberAt(gradient, 2));
  addTo(model, ENERGY, areaPenaltyWeight * excess);
  setNumber(model, WORST_TILT, max(numberAt(model, WORST_TILT), excess));
}

/** Whether the vertex whose model has been built would be better in the place of `trial`. */
export function isBetter(vertex: i32, trial: i32, neighbourCount: i32): bool {
  const ball = ballOf(vertex);
  const isInner = byteAt(freedom, vertex) === innerFreedom;
  const cap = max(numberAt(model, WORST), harmlessDistortion);
  let energy = 0.0;
  for (let i = 0, size = intAt(ballSize, vertex); i < size; i++) {
    const simplex = intAt(ball, i);
    if (!isInner && intAt(patchIds, simplex) !== NONE) {
      if (!staysAligned(simplex, vertex, trial)) return false;
      energy += areaPenaltyWeight * areaPenalty(simplex, vertex, trial);
    }
    if (!isCell(rowOf(simplex))) continue;
    const value = distortion(simplex, vertex, trial);
    if (value > cap) return false;
    const excess = value - poorDistortion;
    energy += excess > 0 ? value + lift * excess * excess : value;
  }
  for (let i = 0; i < neighbourCount; i++)
    energy += lengthPenaltyWeight * lengthPenalty(edgeLength(trial, intAt(listed, i)));
  return energy < numberAt(model, ENERGY);
}
