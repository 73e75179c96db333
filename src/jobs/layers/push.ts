import type { Orbit } from '../../cpu/orbits.js';
import { STRIDE } from '../../cpu/vertices.js';
import { clamp } from '../../math/numbers.js';
import { addScaled, between, copy } from '../../math/vector.js';
import type { CoreEditor } from './core-editor.js';
import type { Stacks } from './stacks.js';

/** In the metric. The cells ahead of a longer move could not get out of its way. */
const LONGEST_MOVE = 0.45;
const SHORTEST_SHARE = 1 / 40;
/** A column ends after so many rounds without a move. */
const PATIENCE = 4;
/** A last layer that has less than this share of its height is taken back. */
const LEAST_SHARE = 0.3;
/** Cells that are poor already, as in a narrow gap, may get this many times worse than they have been. */
const FLATTENING = 6;

type Placer = (orbit: Orbit, k: number, pointOf: (k: number) => Float64Array) => void;

interface Progress {
  orbit: Orbit;
  /** Of the layer's height. */
  share: number;
  idleRounds: number;
}

/** Moves the core's vertices up to the new tops of their columns, while the engine clears their way. */
export class Pusher {
  /** Adds up the longest step of each layer, in the metric. */
  travel = 0;
  private longest = 0;
  /** By the wall's vertex: the worst distortion that its cells may get. */
  private readonly limits: Float64Array;
  private readonly step = new Float64Array(3);
  private readonly trials: Float64Array[] = [];
  private readonly origins: Float64Array[] = [];
  /** The core's vertices whose cells need work. */
  private readonly crowded = new Set<number>();

  constructor(
    private readonly stacks: Stacks,
    private readonly editor: CoreEditor,
    private readonly place: Placer,
  ) {
    this.limits = Float64Array.from(stacks.vertices(), (v) =>
      Math.max(editor.worst, FLATTENING * editor.gather(stacks.tops[v])),
    );
  }

  /** Returns the orbits that fell short. Their columns end where they got to. */
  async push(orbits: Orbit[], level: number): Promise<Orbit[]> {
    const stuck: Orbit[] = [];
    let moving = orbits.map((orbit): Progress => ({ orbit, share: 0, idleRounds: 0 }));
    while (moving.length > 0) {
      moving = moving.filter((progress) => {
        progress.idleRounds = this.advance(progress, level) ? 0 : progress.idleRounds + 1;
        if (progress.idleRounds < PATIENCE) return progress.share < 1;
        this.giveUp(progress, level);
        stuck.push(progress.orbit);
        return false;
      });
      await this.editor.relax(this.crowded);
      this.crowded.clear();
    }
    this.travel += this.longest;
    this.longest = 0;
    return stuck;
  }

  private advance(progress: Progress, level: number): boolean {
    const { stacks, editor, step } = this;
    const [[lead]] = progress.orbit.images;
    const { vertices, arithmetic } = stacks.core;
    between(stacks.points, stacks.at(lead, level), stacks.at(lead, level + 1), step);
    const length = arithmetic.lengthIn(vertices.records, stacks.tops[lead], step);
    this.longest = Math.max(this.longest, length);
    const most = clamp(LONGEST_MOVE / length, 4 * SHORTEST_SHARE, 1);
    for (let stride = most; stride >= most / 4; stride /= 2) {
      if (this.moveTo(progress, Math.min(1, progress.share + stride), level)) return true;
    }
    return progress.idleRounds > 0 && editor.removeObstacle() && this.advance(progress, level);
  }

  /** All of an orbit's vertices move at once, since a fan's share their cells. */
  private moveTo(progress: Progress, share: number, level: number): boolean {
    const { stacks, editor, trials, origins, step } = this;
    const { vertices } = stacks.core;
    const { orbit } = progress;
    const isBetween = share > 0 && share < 1;
    orbit.images.forEach(([v], k) => {
      const trial = (trials[k] ??= new Float64Array(3));
      copy(stacks.points, stacks.at(v, level + Math.floor(share)), trial, 0);
      if (isBetween) {
        between(stacks.points, stacks.at(v, level), stacks.at(v, level + 1), step);
        addScaled(trial, 0, share, step, 0);
        this.place(orbit, k, (image) => trials[image]);
      }
      vertices.readPoint(stacks.tops[v], (origins[k] ??= new Float64Array(3)));
      vertices.setPoint(stacks.tops[v], trial);
    });
    const fits = orbit.images.every(([v], k) => {
      const distortion = editor.distortionAt(stacks.tops[v], trials[k], this.limits[v]);
      if (isBetween || distortion > editor.poor) this.crowded.add(stacks.tops[v]);
      this.limits[v] = clamp(FLATTENING * distortion, editor.worst, this.limits[v]);
      return distortion < Infinity;
    });
    orbit.images.forEach(([v], k) => {
      if (fits) editor.move(stacks.tops[v], trials[k]);
      else vertices.setPoint(stacks.tops[v], origins[k]);
    });
    if (fits) progress.share = share;
    return fits;
  }

  /** A shorter step along the same line leaves its cells valid. */
  private giveUp(progress: Progress, level: number): void {
    const { stacks } = this;
    if (progress.share > 0 && progress.share < LEAST_SHARE) this.moveTo(progress, 0, level);
    for (const [v] of progress.orbit.images) {
      if (progress.share === 0) stacks.counts[v]--;
      const top = stacks.at(v, stacks.counts[v]);
      copy(stacks.core.vertices.records, STRIDE * stacks.tops[v], stacks.points, top);
    }
  }
}
