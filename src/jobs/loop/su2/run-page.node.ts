// `report.html`, written anew after each cycle.
import { basename, join } from 'node:path';
import { CavitasError } from '../../../core/error.js';
import { cellDimension, type Mesh } from '../../../mesh/mesh.js';
import { tagNumbers } from '../../../mesh/tags.js';
import { fieldNamed } from '../../../metric/nodal-fields.js';
import { writeBytes } from '../../files/outputs.node.js';
import { usualFieldOf } from '../adapt-settings.js';
import type { Cycle, LoopReport } from '../options.js';
import { reportPage } from '../report/page.js';
import { picturesOf, type Picture } from '../report/pictures.js';
import type { CycleFolders } from './cycle-folders.node.js';
import type { Su2Case } from './open-case.node.js';
import type { Su2LoopOptions } from './options.js';

const SUMMARIES = {
  running: 'The loop has not finished.',
  stopped: 'The loop stopped early. Run it again to go on.',
  done: 'Every cycle has run.',
  converged: 'The forces have settled.',
  unmet: 'The result falls short, as the notes say.',
} satisfies Record<LoopReport['status'] | 'running' | 'stopped', string>;

export class RunPage {
  readonly path: string;
  private readonly pictures = new Map<number, Picture[]>();

  constructor(
    private readonly options: Su2LoopOptions,
    private readonly given: Su2Case,
    private readonly folders: CycleFolders,
  ) {
    this.path = join(options.folder, 'report.html');
  }

  draw(cycle: number, mesh: Mesh): void {
    const { monitored, viscousWalls, symmetry } = this.given.markers;
    const tagsOf = (names: string[]): number[] =>
      tagNumbers(mesh, names, [cellDimension(mesh) - 1]);
    const name = usualFieldOf(mesh);
    const shading = { name, values: fieldNamed(mesh.fields, name).values };
    const walls = tagsOf(monitored.length > 0 ? monitored : viscousWalls);
    this.pictures.set(cycle, picturesOf(mesh, { walls, symmetry: tagsOf(symmetry), shading }));
  }

  async write(cycles: Cycle[], state: keyof typeof SUMMARIES, notes: string[]): Promise<void> {
    const shown = [];
    for (const one of cycles) {
      if (!this.pictures.has(one.cycle)) await this.drawFromFiles(one.cycle);
      const residuals = await this.folders.residualsOf(one.cycle);
      shown.push({ ...one, residuals, pictures: this.pictures.get(one.cycle)! });
    }
    const { goal, field } = this.options;
    const followed = goal ? `the error of the ${goal}` : (field ?? 'the flow');
    const text = reportPage({
      title: basename(this.given.config.name),
      summary: `The meshes follow ${followed}. ${SUMMARIES[state]}`,
      notes: [
        ...notes,
        ...cycles.flatMap((one) => one.notes.map((note) => `cycle ${one.cycle}: ${note}`)),
      ],
      cycles: shown,
    });
    await writeBytes(this.path, new TextEncoder().encode(text));
  }

  /** Only the last cycle's files are needed to go on, so the others may have been deleted. */
  private async drawFromFiles(cycle: number): Promise<void> {
    try {
      this.draw(cycle, await this.folders.read(cycle));
    } catch (error) {
      if (!(error instanceof CavitasError)) throw error;
      this.pictures.set(cycle, []);
    }
  }
}
