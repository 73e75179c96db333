import { readSurrogate } from 'cavitas/worker';
import { buildSurrogate, healCad, readCad } from 'cavitas/worker/cad';
import type { CadProgress } from 'cavitas/cad';
import wasmAddress from 'opencascade.js/dist/opencascade.full.wasm?url';
import type { Job } from '../status.js';
import type { Geometry } from './subject.js';

const WORDS_OF_STAGE: Partial<Record<CadProgress['stage'], string>> = {
  load: 'Starting OpenCascade',
  heal: 'Healing the model',
  sample: 'Sampling its surfaces',
};

/** The address of a copy in memory, which outlives a cancelled thread. */
let copyAddress: string | undefined;

export async function openCascadeAddress(job: Job): Promise<string> {
  return (copyAddress ??= await downloadOpenCascade(job));
}

export async function readGeometry(
  file: File,
  isCad: boolean,
  job: Job,
): Promise<{ geometry: Geometry; notes: string[] }> {
  const { name } = file;
  const { signal } = job;
  if (!isCad) {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const surrogate = await readSurrogate(bytes, { name, signal, transfer: true });
    return { geometry: { name, surrogate }, notes: [] };
  }
  const wasmUrl = await openCascadeAddress(job);
  const onProgress = ({ stage, fraction }: CadProgress): void =>
    job.report(WORDS_OF_STAGE[stage] ?? `Reading ${name}`, fraction || undefined);
  const read = await readCad(file, { wasmUrl, signal, onProgress });
  const { model, report: healing } = await healCad(read.model, { signal, onProgress });
  const { surrogate, report } = await buildSurrogate(model, { signal, onProgress });

  return {
    geometry: { name, surrogate, cad: { model, healing } },
    notes: [...read.notes, ...report.notes],
  };
}

async function downloadOpenCascade({ signal, report }: Job): Promise<string> {
  const megabytes = (bytes: number): number => Math.round(bytes / 1e6);
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, onward) {
      received += chunk.length;
      const amount = `${megabytes(received)} of ${megabytes(OPENCASCADE_BYTES)} MB`;
      report(`Downloading OpenCascade: ${amount}`, received / OPENCASCADE_BYTES);
      onward.enqueue(chunk);
    },
  });
  report('Downloading OpenCascade', 0);
  try {
    const response = await fetch(wasmAddress, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const bytes = await new Response(response.body!.pipeThrough(counter)).arrayBuffer();
    return URL.createObjectURL(new Blob([bytes], { type: 'application/wasm' }));
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`OpenCascade, which reads CAD, could not be downloaded: ${reason}.`, { cause });
  }
}
