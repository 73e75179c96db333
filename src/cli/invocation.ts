import { availableParallelism } from 'node:os';
import type { Option } from 'commander';
import type { OptionsOf, OptionTable } from '../frontend.js';
import { optionsFrom, type Flags } from './flags.js';
import { printJson, printLines } from './output.js';
import { progressBar, type ProgressBar } from './progress-bar.js';

/** One run of a command: its flags, the notes that its steps leave, Ctrl-C and the progress bar. */
export class Invocation {
  readonly notes: string[] = [];
  readonly bar = progressBar();
  private controller?: AbortController;

  constructor(readonly flags: Flags) {}

  /** From its first use, Ctrl-C aborts through the signal. A second Ctrl-C ends the process at once. */
  get job(): { signal: AbortSignal; onProgress: ProgressBar['update'] } {
    if (!this.controller) {
      const controller = (this.controller = new AbortController());
      process.once('SIGINT', () => controller.abort());
    }
    return { signal: this.controller.signal, onProgress: this.bar.update };
  }

  /** The options that the flags give to a job, with the signal and the progress bar. */
  optionsFor<Table extends OptionTable>(table: Table): OptionsOf<Table> & Invocation['job'] {
    const given = optionsFrom(table, this.flags);
    const threads = 'threads' in table && {
      threads: Reflect.get(given, 'threads') ?? availableParallelism(),
    };
    return { ...given, ...threads, ...this.job };
  }

  /** Keeps a step's notes for the report. */
  noted<Step extends { notes: string[] }>(step: Step): Step {
    this.notes.push(...step.notes);
    return step;
  }

  /** Prints the report as JSON if that is wanted, and otherwise `lines` followed by the notes. */
  print(report: object, lines: string[], written?: { paths: string[]; notes?: string[] }): void {
    const { notes: own = [] } = report as { notes?: string[] };
    const notes = [...this.notes, ...own, ...(written?.notes ?? [])];
    this.bar.clear();
    if (this.flags.json) printJson({ ...report, notes, files: written?.paths });
    else printLines([...lines, ...notes.map((note) => `note: ${note}`)]);
  }
}

/** One command of the program. `run` is given its arguments in their order. */
export interface CommandDefinition {
  /** Its name and its arguments, such as `check <mesh>`. */
  usage: string;
  description: string;
  /** The help for each argument. */
  arguments?: string[];
  flags: (Option | Option[])[];
  examples?: string[];
  /** Whether it writes fields whatever it is given. */
  makesFields?: boolean;
  /** Adds to the flags the files that they imply, before any input is read or protected. */
  findInputs?(flags: Flags): void;
  run(call: Invocation, ...inputs: string[]): Promise<void>;
}
