// The page does one job at a time, and says how it stands.
import { byId, element } from './dom.js';
import { messageInLabels } from './workbench/option-labels.js';

export interface Job {
  signal: AbortSignal;
  /** Without a fraction, the bar only shows that work goes on. */
  report(text: string, fraction?: number): void;
}

/** A failure with something that the visitor may do about it. */
export class Objection extends Error {
  constructor(
    message: string,
    readonly label: string,
    readonly act: () => void,
  ) {
    super(message);
  }
}

let running: AbortController | undefined;

/** Runs a job in place of any that is running. `work` returns what to say at its end. */
export async function runJob(work: (job: Job) => Promise<string>): Promise<void> {
  running?.abort();
  const stop = (running = new AbortController());
  const report: Job['report'] = (text, fraction) => {
    if (!stop.signal.aborted) show('working', text, fraction);
  };
  byId('error').hidden = true;
  report('Starting');
  try {
    const ending = await work({ signal: stop.signal, report });
    if (running === stop) show('done', ending);
  } catch (error) {
    if (running !== stop) return;
    if (stop.signal.aborted) show('done', 'Cancelled. Nothing was changed.');
    else showError(error);
  } finally {
    if (running === stop) running = undefined;
  }
}

export function showError(error: unknown): void {
  byId('error-text').textContent = messageInLabels(error);
  const choices = error instanceof Objection ? [error] : [];
  byId('error-actions').replaceChildren(
    ...choices.map(({ label, act }) => element('button', { onclick: act }, label)),
  );
  byId('error').hidden = false;
  show('error', 'That did not work. Nothing was changed.');
}

export function isReplaced({ signal }: Job): boolean {
  return running?.signal !== signal;
}

export function isWorking(): boolean {
  return document.body.dataset.state === 'working';
}

function show(state: 'working' | 'done' | 'error', text: string, fraction?: number): void {
  document.body.dataset.state = state;
  byId('status').textContent = text;
  const bar = byId<HTMLProgressElement>('progress');
  if (fraction === undefined) bar.removeAttribute('value');
  else bar.value = fraction;
  // Not `disabled`, which would drop the keyboard's focus from the button that began the job.
  for (const button of document.querySelectorAll('[data-waits]')) {
    button.ariaDisabled = String(state === 'working');
  }
}

export function setUpStatus(): void {
  byId('cancel').onclick = () => running?.abort();
  byId('dismiss').onclick = () => (byId('error').hidden = true);
  addEventListener('keydown', ({ key }) => key === 'Escape' && running?.abort());
}
