import { CavitasError, writeMesh } from 'cavitas/worker';
import { save } from '../dom.js';
import { fileKindOf } from 'cavitas/frontend';
import { Objection, showError } from '../status.js';
import type { Display } from '../viewer/display.js';
import type { Subject } from './subject.js';

/** If a job failed at a place of the model, marks that place. Returns the error to tell. */
export async function showingFault(
  error: unknown,
  { name }: Subject,
  display: Display,
): Promise<unknown> {
  if (!(error instanceof CavitasError && error.mesh)) return error;
  const { mesh } = error;
  await display.markFault(mesh);
  const savePlace = (): void =>
    void writeMesh(mesh, { format: 'vtk' })
      .then(({ bytes }) => save(`${fileKindOf(name).stem}.fault.vtk`, bytes))
      .catch(showError);
  const message = error.message.replace('it with --surface', 'the surface only');
  return new Objection(`${name}: ${message} The place is marked.`, 'Save the place', savePlace);
}
