// Each cycle is an ordinary SU2 case in a folder of its own.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { refuseOption } from '../../../core/error.js';
import { accessError } from '../../../io/disk.node.js';
import { readMeshFile } from '../../../io/files.node.js';
import { goalIn, splitAdjoint } from '../../../io/su2/adjoint.js';
import { writeFieldsFile, writeMeshFile } from '../../../io/write-files.node.js';
import { cellDimension, type Field, type Mesh } from '../../../mesh/mesh.js';
import { writeBytes } from '../../files/outputs.node.js';
import { readSolutionFiles } from '../../files/solutions.node.js';
import type { Solver } from '../options.js';
import { adjointChanges, FILES, fixedLiftLimitOf, flowChanges } from './case.js';
import type { Changes } from './config.js';
import type { Su2Case } from './open-case.node.js';
import type { Su2LoopOptions } from './options.js';
import { readHistory, runSolver, wordsOf } from './process.node.js';

/** Where SU2 keeps the angle of attack that it has found for a fixed lift. */
const FLOW_META = 'flow.meta';

export class CycleFolders {
  private readonly command: string[];
  private readonly adjointCommand: string[];

  constructor(
    private readonly given: Su2Case,
    private readonly options: Su2LoopOptions & { solver: string | readonly string[] },
  ) {
    this.command = wordsOf(options.solver);
    const usual = this.command.map((word) => word.replace(/SU2_CFD(?=(\.exe)?$)/, '$&_AD'));
    this.adjointCommand = wordsOf(options.adjointSolver ?? usual);
    if (options.goal && !options.adjointSolver && usual.join() === this.command.join())
      refuseOption(
        'the solver is not called SU2_CFD, so a goal needs adjointSolver too.',
        'adjointSolver',
      );
  }

  pathOf(cycle: number, name: string = ''): string {
    return join(this.options.folder, `cycle-${cycle}`, name);
  }

  /** A whole cycle's mesh, with its solution. */
  async read(cycle: number): Promise<Mesh> {
    const { mesh } = await readMeshFile(this.pathOf(cycle, FILES.mesh));
    return { ...mesh, fields: await this.fieldsIn(mesh, cycle, FILES.solution) };
  }

  async residualsOf(cycle: number): Promise<number[]> {
    return (await readHistory(this.pathOf(cycle, FILES.history))).residuals;
  }

  readonly solve: Solver = async (mesh, { cycle, ...listeners }) => {
    const { config, meshHead, markers } = this.given;
    const { flow, adjoint } = splitAdjoint(mesh.fields);
    await this.makeFolder(cycle);
    const bare = { ...mesh, fields: undefined, periodic: undefined };
    await writeMeshFile(this.pathOf(cycle, FILES.mesh), bare);
    const restarts = await this.writeStart(mesh, flow, cycle, FILES.start);
    if (this.options.goal)
      await this.writeStart(mesh, adjoint, cycle, this.adjointName(mesh, FILES.adjointStart));
    await this.writeConfig(cycle, FILES.config, flowChanges(config, meshHead, restarts));
    const folder = this.pathOf(cycle);
    const run = {
      command: this.command,
      folder,
      files: FILES,
      isInterpolated: cycle > 0,
      ...listeners,
    };
    const { residuals, last, converged } = await runSolver(run);
    const moment = last.get(goalIn('moment', cellDimension(mesh)).column);
    const limit = fixedLiftLimitOf(config);
    return {
      fields: await this.fieldsIn(mesh, cycle, FILES.solution),
      ...(markers.monitored.length > 0 && { lift: last.get('CL'), drag: last.get('CD'), moment }),
      residual: residuals.at(-1),
      converged: limit === undefined ? converged : residuals.length < limit,
      iterations: residuals.length,
      ...(limit !== undefined && { angle: await this.angleIn(cycle) }),
    };
  };

  readonly solveAdjoint: Solver = async (mesh, { cycle, signal, onProgress }) => {
    const { config, meshHead } = this.given;
    const restarts = existsSync(this.pathOf(cycle, this.adjointName(mesh, FILES.adjointStart)));
    await this.writeConfig(cycle, FILES.adjointConfig, {
      ...flowChanges(config, meshHead, true),
      ...adjointChanges(config, this.options.goal!, cellDimension(mesh), restarts),
    });
    const { converged } = await runSolver({
      command: this.adjointCommand,
      folder: this.pathOf(cycle),
      files: { config: FILES.adjointConfig, log: FILES.adjointLog, history: FILES.adjointHistory },
      isInterpolated: false,
      signal,
      onProgress: (stage) => onProgress(`adjoint ${stage}`),
    });
    const fields = await this.fieldsIn(mesh, cycle, this.adjointName(mesh, FILES.adjoint));
    return { fields, converged };
  };

  private async angleIn(cycle: number): Promise<number | undefined> {
    const text = await readFile(this.pathOf(cycle, FLOW_META), 'utf8').catch(() => '');
    const [, angle] = /^AOA=\s*(\S+)/m.exec(text) ?? [];
    return angle === undefined ? undefined : Number(angle);
  }

  private adjointName(mesh: Mesh, stem: string): string {
    return `${stem}${goalIn(this.options.goal!, cellDimension(mesh)).suffix}.dat`;
  }

  /** What a failed try has left there goes, so that it is not taken for this one's result. */
  private async makeFolder(cycle: number): Promise<void> {
    const folder = this.pathOf(cycle);
    const copies = [...this.given.sideInputs, this.pathOf(cycle - 1, FLOW_META)];
    try {
      await rm(folder, { recursive: true, force: true });
      await mkdir(folder);
      for (const path of copies.filter((one) => existsSync(one)))
        await copyFile(path, join(folder, basename(path)));
    } catch (cause) {
      throw accessError(folder, 'written', cause);
    }
  }

  /** Returns whether there are any fields to start from. */
  private async writeStart(
    mesh: Mesh,
    fields: Record<string, Field>,
    cycle: number,
    name: string,
  ): Promise<boolean> {
    if (Object.keys(fields).length === 0) return false;
    await writeFieldsFile(this.pathOf(cycle, name), { ...mesh, fields });
    return true;
  }

  private writeConfig(cycle: number, name: string, changes: Changes): Promise<void> {
    const text = this.given.config.textWith(changes);
    return writeBytes(this.pathOf(cycle, name), new TextEncoder().encode(text));
  }

  private async fieldsIn(mesh: Mesh, cycle: number, name: string): Promise<Record<string, Field>> {
    const read = await readSolutionFiles({ ...mesh, fields: {} }, [this.pathOf(cycle, name)]);
    return read.mesh.fields!;
  }
}
