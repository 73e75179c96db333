// `loop.json`: what a run is of, and its whole cycles. A cycle is whole once it is listed there.
import { existsSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { CavitasError } from '../../../core/error.js';
import { isRecord } from '../../../core/schema.js';
import { listed } from '../../../core/words.js';
import { accessError, readBytes } from '../../../io/disk.node.js';
import { writeBytes } from '../../files/outputs.node.js';
import type { Cycle } from '../options.js';

const VERSION = 1;

/** What would make a run's cycles those of another problem, if it changed. */
export interface RunSubject {
  meshDigest: string;
  /** The case's options. */
  config: Record<string, string>;
  /** How each mesh is made. */
  settings: Record<string, unknown>;
  cells: readonly number[];
}

/** These change how SU2 comes to its answer, or what it writes, and may be mended after a failure. */
const FREE_OPTIONS =
  /^(CFL_|LINEAR_SOLVER|DISCADJ_LIN|MG|CONV_(?!NUM)|TIME_DISCRE|(INNER_)?ITER$|(QUASI_)?NEWTON_|RELAXATION|MAX_UPDATE|WRT_|OUTPUT_|SCREEN_|HISTORY_|TABULAR_|RESTART_SOL|READ_BINARY|MARKER_PLOTTING)|_OUTPUT$|^(MESH|SOLUTION|RESTART|VOLUME|SURFACE|BREAKDOWN)\w*_FILENAME$/;
const CYCLE_FOLDER = /^cycle-\d+$/;

export class RunRecord {
  private constructor(
    private readonly path: string,
    private readonly subject: RunSubject,
    readonly cycles: Cycle[],
  ) {}

  /** Starts a run in a folder, or takes up the one that is there. `inputs` must come to no harm. */
  static async open(folder: string, subject: RunSubject, inputs: string[]): Promise<RunRecord> {
    const path = join(folder, 'loop.json');
    const names = await readdir(folder).catch((cause: unknown) =>
      Promise.reject(accessError(folder, 'read', cause)),
    );
    const refuse = (cause: string): never => {
      throw new CavitasError('file-access', `${folder} ${cause}. Give the run another folder.`);
    };
    for (const input of inputs) {
      const [top] = relative(await realpath(folder), await realpath(input)).split(/[\\/]/);
      if (CYCLE_FOLDER.test(top)) refuse(`holds the input ${input} among its cycles`);
    }
    const old = existsSync(path) ? await parse(path) : null;
    const stray = names.find((name) => CYCLE_FOLDER.test(name) || name === 'report.html');
    if (!old && stray) refuse(`has a ${stray} that no loop has recorded`);
    const changes = old?.cycles.length ? changesBetween(old, subject, old.cycles.length - 1) : [];
    if (changes.length > 0) refuse(`holds a run that differs in ${listed(changes)}`);
    const record = new RunRecord(path, subject, old?.cycles ?? []);
    await record.save();
    return record;
  }

  async add(cycle: Cycle): Promise<void> {
    this.cycles.push(cycle);
    await this.save();
  }

  private save(): Promise<void> {
    const text = JSON.stringify(
      { version: VERSION, ...this.subject, cycles: this.cycles },
      null,
      2,
    );
    return writeBytes(this.path, new TextEncoder().encode(`${text}\n`));
  }
}

async function parse(path: string): Promise<RunSubject & { cycles: Cycle[] }> {
  const text = new TextDecoder().decode(await readBytes(path));
  const refuse = (cause: string): never => {
    throw new CavitasError('bad-file', `${path}: ${cause}`);
  };
  let held;
  try {
    held = JSON.parse(text);
  } catch {
    refuse('it is not JSON');
  }
  if (held?.version > VERSION)
    refuse(`it has version ${held.version}, and so needs a later Cavitas`);
  const isWhole =
    held?.version === VERSION &&
    [held.config, held.settings].every(isRecord) &&
    [held.cells, held.cycles].every(Array.isArray) &&
    held.cycles.every((one: Cycle, k: number) => one?.cycle === k && Array.isArray(one.notes));
  return isWhole ? held : refuse('it is not the record of a loop');
}

/** `adapted` is how many meshes the old run has made. */
function changesBetween(old: RunSubject, now: RunSubject, adapted: number): string[] {
  const differing = (one: Record<string, unknown>, other: Record<string, unknown>): string[] =>
    Object.keys({ ...one, ...other }).filter(
      (key) => JSON.stringify(one[key]) !== JSON.stringify(other[key]),
    );
  const [done, asked] = [old, now].map(({ cells }) => cells.slice(0, adapted).join());
  return [
    ...(old.meshDigest === now.meshDigest ? [] : ['its mesh']),
    ...differing(old.config, now.config).filter((key) => !FREE_OPTIONS.test(key)),
    ...(adapted > 0 ? differing(old.settings, now.settings).map((name) => `its ${name}`) : []),
    ...(done === asked ? [] : [`its counts of cells, which begin ${done}`]),
  ];
}
