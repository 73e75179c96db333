import { uploadBackground, type NodalMetric } from './background.js';
import { constantsOf, COUNTER, FLAG, PLAN, RANGE } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';
import { METRIC_AXES } from './kernels.js';

const SAMPLE = constantsOf('sample', 'SAMPLE_FREE', 'SAMPLE_ALL', 'LOCATE');
const { RETARGET_STALE, RELEASE } = constantsOf('retarget', 'RETARGET_STALE', 'RELEASE');
const GRADE = constantsOf('grade', 'START_GRADING', 'OFFER', 'ADOPT', 'INHERIT', 'TAKE_AXES');

/** Sweeps of grading before the host first looks whether more are needed. */
const FIRST_SWEEPS = 48;

/** Encodes the kernels that keep each vertex's metric. The twin of `metric/grading/sizing.ts`. */
export class DeviceSizing {
  /** Whether the device samples the metric. If not, or where it cannot, the host does. */
  interpolates = false;
  private sweeps = FIRST_SWEEPS;

  constructor(private readonly mesh: DeviceMesh) {}

  setMetric(metric: NodalMetric | undefined): void {
    this.interpolates = !!metric && uploadBackground(this.mesh, metric);
  }

  /** After a stage of splits. */
  sizeNew(): void {
    const { commands, specialisation } = this.mesh;
    commands.beginStage('metric');
    if (specialisation.hasGrading) commands.run('grade', RANGE.VERTICES, { phase: GRADE.INHERIT });
    this.sample(SAMPLE.SAMPLE_FREE);
  }

  /** At the end of a pass. */
  sizeAll(): void {
    this.sample(SAMPLE.SAMPLE_ALL);
  }

  /** After the host has written metrics. */
  takeFromHost(): void {
    const { commands, specialisation } = this.mesh;
    commands.beginStage('metric');
    if (specialisation.hasGrading)
      commands.run('grade', RANGE.VERTICES, { phase: GRADE.TAKE_AXES });
    commands.run('retarget', RANGE.VERTICES, { phase: RETARGET_STALE });
  }

  /** Gives every vertex its target metric. */
  release(): void {
    this.mesh.commands.beginStage('metric');
    this.mesh.commands.run('retarget', RANGE.VERTICES, { phase: RELEASE });
  }

  limit(finer: number, coarser: number, hasInterfaces: boolean): void {
    const work = hasInterfaces ? FLAG.IS_INTERFACE : 0;
    this.mesh.commands.beginStage('metric');
    this.mesh.commands.run('limit', RANGE.VERTICES, { finer, coarser, work });
  }

  /** Grades from the sources that the host has given, releases, encodes `next`, and reads the counters. */
  async grade(next: () => void = () => {}): Promise<void> {
    const { mesh } = this;
    const { commands, room, specialisation } = mesh;
    const { first, second, proposalsAt } = mesh.layOutLists({
      first: room.vertices,
      second: room.vertices,
      proposalsAt: (1 + METRIC_AXES[specialisation.space] ** 2) * room.vertices,
    });
    commands.beginStage('grade');
    commands.run('grade', RANGE.VERTICES, { phase: GRADE.START_GRADING, otherAt: first });
    commands.plan(PLAN.AFTER_LISTING);
    for (let turn = 1; ; this.sweeps *= 2) {
      commands.beginStage('grade');
      for (; turn <= this.sweeps; turn++) {
        const [itemsAt, otherAt] = turn % 2 ? [first, second] : [second, first];
        for (const phase of [GRADE.OFFER, GRADE.ADOPT])
          commands.run('grade', RANGE.LISTED, { itemsAt, otherAt, proposalsAt, turn, phase });
        commands.plan(PLAN.AFTER_LISTING);
        if (turn % 4 === 0) commands.submit();
      }
      this.release();
      next();
      await mesh.read();
      if (mesh.counters[COUNTER.FRONT_COUNT] === 0) return;
    }
  }

  /** Finds each vertex's cell of the background, for the transfer of fields. */
  async locate(background: NodalMetric['background']): Promise<void> {
    const { mesh } = this;
    // Sampling has kept the cells up to date.
    if (this.interpolates) return;
    if (!uploadBackground(mesh, { background, fields: [], size: Infinity })) return;
    await mesh.prepare(['interpolate']);
    mesh.commands.beginStage('transfer');
    mesh.commands.run('interpolate', RANGE.VERTICES, { phase: SAMPLE.LOCATE });
  }

  private sample(phase: number): void {
    const { commands } = this.mesh;
    commands.beginStage('metric');
    if (this.interpolates) commands.run('interpolate', RANGE.VERTICES, { phase });
    commands.run('retarget', RANGE.VERTICES, { phase: RETARGET_STALE });
  }
}
