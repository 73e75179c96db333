import { byId, offer } from '../dom.js';
import { EXAMPLES } from '../examples/index.js';
import { cellCount } from 'cavitas/frontend';
import { isReplaced, isWorking, Objection, runJob, type Job } from '../status.js';
import { showTab } from '../tabs.js';
import { coalesced } from '../viewer/coalesced.js';
import type { Display, Opening } from '../viewer/display.js';
import { figure, whole } from '../words.js';
import { foreseen, openDesign, reshape, Sliders, velocityName } from './design.js';
import { download, offerDownloads } from './download.js';
import { showingFault } from './fault.js';
import { listenForFiles } from './file-inputs.js';
import { showHealing } from './healing-panel.js';
import {
  offerChoices,
  readRequest,
  setValues,
  showRelevantRows,
  suggestField,
  suggestValues,
} from './metric-form.js';
import { Misfit, readFiles, type Contents } from './read-files.js';
import { remesh } from './remesh.js';
import { showNotes, showReport, showRun } from './report-panel.js';
import { stageOfGeometry, stageOfMesh } from './stages.js';
import { latestMesh, type Stage, type Subject } from './subject.js';

/** Holds what is open, and turns the visitor's commands into jobs. */
export class Workbench {
  private subject?: Subject;
  /** The name of the example that is open, if one is. */
  private example = '';
  private readonly examples = byId<HTMLSelectElement>('example');
  private dragged?: { name: string; value: number };
  private readonly preview = coalesced(() => this.previewNow());
  private readonly sliders = new Sliders(
    (name, value) => {
      this.dragged = { name, value };
      void this.preview();
    },
    (name) => void runJob((job) => this.redesign(name, job)),
  );

  constructor(private readonly display: Display) {
    const titles = Object.entries(EXAMPLES).map(([name, { title }]): [string, string] => [
      name,
      title,
    ]);
    offer(this.examples, [['', 'Choose one'], ...titles]);
    this.examples.options[0].disabled = true;
    this.examples.onchange = async () => {
      await this.openExample(this.examples.value);
      // One that was cancelled before it opened can then be chosen again.
      if (!isWorking()) this.examples.value = this.example;
    };
    listenForFiles((files, attaches) => this.openFiles(files, attaches));
    byId('metric').onchange = () => showRelevantRows(this.subject!);
    byId('fill').onchange = () => this.updateForm();
    byId('metric-form').onsubmit = (event) => {
      event.preventDefault();
      this.whenFree((job) => this.adapt(job));
    };
    byId('keep').onclick = () => this.whenFree((job) => this.keepResult(job));
    byId('download').onclick = () => this.whenFree((job) => this.download(job));
  }

  /** `none` opens nothing. */
  openExample(name: string): Promise<void> {
    return runJob(async (job) => {
      if (name === 'none') return 'Ready.';
      if (!Object.hasOwn(EXAMPLES, name)) {
        throw new Error(
          `There is no example "${name}". There are: ${Object.keys(EXAMPLES).join(', ')}.`,
        );
      }
      const { make, settings, opening, solve } = EXAMPLES[name];
      const made = make?.();
      const contents = !made
        ? await openDesign(job)
        : made instanceof File
          ? await readFiles([made], job, undefined, false)
          : { name, mesh: made, notes: [] };
      await this.open({ ...(await this.subjectOf(contents, job)), solve }, job, opening);
      this.examples.value = this.example = name;
      setValues(settings);
      this.updateForm();
      return made ? this.adapt(job) : 'Move a slider: the mesh follows, and keeps its cells.';
    });
  }

  private openFiles(files: File[], attaches: boolean): void {
    showTab('workbench');
    void runJob(async (job) => {
      const subject = await this.subjectOf(await this.read(files, attaches, job), job);
      const accept = async (within: Job): Promise<string> => {
        await this.takeUp(subject, within);
        return `Opened ${files.map(({ name }) => name).join(', ')}.`;
      };
      const { valid = true, faults = [], conformity } = subject.input.check ?? {};
      // A surface that crosses itself is measured and can be adapted, and its faults are listed.
      if (valid || conformity) return accept(job);
      const message = `${subject.name} is not a valid mesh: ${faults.join('; ')}`;
      throw new Objection(message, 'Show it anyway', () => void runJob(accept));
    });
  }

  /** A solution that does not fit the input may be a solver's answer on the result. */
  private async read(files: File[], attaches: boolean, job: Job): Promise<Contents> {
    if (!this.subject) return readFiles(files, job, undefined, attaches);
    const { name, geometry, notes, input, result } = this.subject;
    const onto = ({ exhibit: { mesh, isGeometry } }: Stage): Promise<Contents> =>
      readFiles(
        files,
        job,
        { name, geometry, notes, mesh: isGeometry ? undefined : mesh },
        attaches,
      );
    if (result && input.exhibit.isGeometry) return onto(result);
    return onto(input).catch((error: unknown) => {
      if (!(result && error instanceof Misfit)) throw error;
      return onto(result).catch(() => Promise.reject(error));
    });
  }

  /** The view and the settings stay if the mesh is one that was open, with more attached. */
  private async takeUp(subject: Subject, job: Job): Promise<void> {
    const { mesh } = subject.input.exhibit;
    const { input, result } = this.subject ?? {};
    const same = [input, result].find((old) => old?.exhibit.mesh.coordinates === mesh.coordinates);
    const [name, field] =
      Object.entries(mesh.fields ?? {}).find(
        ([key, one]) => one !== same?.exhibit.mesh.fields?.[key],
      ) ?? [];
    if (same) await this.commit({ ...subject, result: same === input ? result : undefined }, job);
    else await this.open(subject, job, { colouring: subject.input.summary.colourings[0] ?? 'tag' });
    this.examples.value = this.example = '';
    if (name === undefined) return;
    // A field is for adapting the mesh that it lies on.
    setValues({ fill: 'surface' });
    offerChoices(subject);
    suggestField(name, field!);
    showRelevantRows(subject);
    if (same) this.display.showInput(`field:${name}`);
  }

  private async subjectOf({ mesh, ...contents }: Contents, job: Job): Promise<Subject> {
    const input = mesh
      ? await stageOfMesh(this.display, job, mesh).catch((cause: Error) => {
          throw new Error(`${contents.name}: ${cause.message}`, { cause });
        })
      : await stageOfGeometry(this.display, job, contents.geometry!);
    return { ...contents, input };
  }

  private open(subject: Subject, job: Job, opening: Opening): Promise<void> {
    job.signal.throwIfAborted();
    suggestValues(subject);
    return this.commit(subject, job, opening);
  }

  private async adapt(job: Job): Promise<string> {
    job.signal.throwIfAborted();
    const subject = this.subject!;
    try {
      const request = readRequest(subject);
      const made = await remesh(subject, request, this.display, job);
      if (request.order !== undefined) this.display.prefer('jacobian');
      await this.commit(made, job);
    } catch (error) {
      await this.display.pass();
      throw job.signal.aborted ? error : await showingFault(error, subject, this.display);
    }
    const { report, exhibit } = this.subject!.result!;
    return `Made ${whole(cellCount(exhibit.mesh))} cells in ${figure(report.seconds, 2)} s.`;
  }

  private async previewNow(): Promise<void> {
    const { subject, dragged } = this;
    if (!subject?.design || !dragged || isWorking()) return;
    const { name, value } = dragged;
    const exhibit = { mesh: foreseen(latestMesh(subject), name, value - subject.design[name]) };
    await this.display.load(exhibit);
    this.display.prefer(`field:${velocityName(name)}`);
    if (this.subject === subject && this.dragged)
      await this.display.pass(exhibit, 'To first order');
  }

  /** The latest mesh is morphed, so one that was adapted stays so. */
  private async redesign(parameter: string, job: Job): Promise<string> {
    const subject = this.subject!;
    this.dragged = undefined;
    try {
      const contents = await reshape(subject, latestMesh(subject), this.sliders.values, job);
      const moved = await this.subjectOf(contents, job);
      this.display.prefer(`field:${velocityName(parameter)}`);
      await this.commit(moved, job);
      return `Morphed ${whole(cellCount(moved.input.exhibit.mesh))} cells to the new ${parameter}.`;
    } finally {
      // A later drag may have taken this job's place.
      if (this.subject === subject && !this.dragged && !isReplaced(job)) {
        this.sliders.show(subject.design);
        await this.display.pass();
      }
    }
  }

  private async keepResult(job: Job): Promise<string> {
    const { result, ...rest } = this.subject!;
    await this.commit({ ...rest, input: result! }, job);
    return 'The result is now the input.';
  }

  private async download(job: Job): Promise<string> {
    const { names, notes } = await download(this.subject!, job);
    showNotes(this.subject!, notes);
    return `Saved ${names.join(', ')}.${notes.length > 0 ? ' See the notes on it.' : ''}`;
  }

  private updateForm(): void {
    offerChoices(this.subject!);
    showRelevantRows(this.subject!);
  }

  private whenFree(work: (job: Job) => Promise<string>): void {
    if (this.subject && !isWorking()) void runJob(work);
  }

  /** The one place where what is open changes. */
  private commit(subject: Subject, { signal }: Job, opening?: Opening): Promise<void> {
    signal.throwIfAborted();
    const { name, input, result, geometry } = (this.subject = subject);
    byId('name').textContent =
      geometry && geometry.name !== name ? `${name}, on ${geometry.name}` : name;
    byId<HTMLFieldSetElement>('controls').disabled = false;
    byId<HTMLButtonElement>('attach').disabled = Boolean(input.exhibit.isGeometry && !result);
    byId('keep').hidden = !result;
    this.sliders.show(subject.design);
    this.updateForm();
    offerDownloads(subject);
    showReport(subject);
    showRun(result?.report);
    showHealing(subject, this.display);
    showNotes(subject);
    return this.display.show(input.exhibit, result?.exhibit, opening);
  }
}
