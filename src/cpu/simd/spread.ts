import { MODEL_LENGTH } from '../layout.js';
import { listNeighbours } from './balls.js';
import { factorIn } from './factors.js';
import { addAlong } from './gradients.js';
import { mappedU, mappedV, mappedW } from './measures.js';
import { addTo, intAt, isPlanar, numberAt, recordOf, setNumber, width } from './mesh.js';
import { mapEdge } from './pentatopes.js';
import { listed, model, temporaries } from './scratch.js';

/** Begins `model` with a vertex's edges' squared length in each direction, in its metric: the identity when unit. */
export function measureSpread(vertex: i32): void {
  const own = recordOf(vertex);
  const m = factorIn(own);
  const count = listNeighbours(vertex);
  const weight = f64(width - 1) / f64(count);
  for (let k = 0; k < MODEL_LENGTH; k++) setNumber(model, k, 0);
  for (let i = 0; i < count; i++) {
    const other = recordOf(intAt(listed, i));
    if (width < 5) {
      addAlong(0, weight, mappedU(m, own, other), mappedV(m, own, other), mappedW(m, own, other));
      continue;
    }
    mapEdge(m, own, other, temporaries);
    for (let row = 0, at = 0; row < 4; row++) {
      for (let k = 0; k <= row; k++)
        addTo(model, at++, weight * numberAt(temporaries, row) * numberAt(temporaries, k));
    }
  }
  if (isPlanar) setNumber(model, 5, 1);
}
