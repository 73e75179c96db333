import { CavitasError } from '../core/error.js';
import type { JobContext } from '../core/job-context.js';
import type { CadModel } from '../kernel/occt/model.js';
import { surrogateInUnit, type Surrogate } from '../kernel/surrogate/surrogate.js';

/** A healed model, or its surrogate, which spares sampling it again and needs no OpenCascade. */
export type Geometry = CadModel | Surrogate;

export function isModel(value: unknown): value is CadModel {
  return ArrayBuffer.isView((value as { shape?: unknown } | undefined)?.shape);
}

/** All in the unit of the first. */
export async function surrogatesOf(
  context: JobContext,
  all: Geometry[],
  glue?: boolean,
): Promise<Surrogate[]> {
  const surrogates: Surrogate[] = [];
  for (const geometry of all) {
    if (!isModel(geometry) && typeof geometry?.error !== 'number') {
      const message = 'a model must be a CadModel, from readCad or buildCad, or a Surrogate.';
      throw new CavitasError('invalid-geometry', message);
    }
    const { sampleModel } = await import('../kernel/occt/build-surrogate.js');
    const own = isModel(geometry)
      ? (await sampleModel(context, geometry, { glue })).surrogate
      : geometry;
    surrogates.push(surrogateInUnit(own, surrogates[0]?.unit));
  }
  return surrogates;
}
