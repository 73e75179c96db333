// Grows layers from a wall, one at a time. The core's boundary rises with them, so a core that stays
// valid proves that no two stacks meet.
import { ON_CURVE, type Front } from '../../cpu/march.js';
import { Orbits, type Orbit } from '../../cpu/orbits.js';
import { NONE } from '../../cpu/topology.js';
import type { Adaptation } from '../../engine/adaptation.js';
import { addScaled, between, copy, normalise } from '../../math/vector.js';
import { CoreEditor } from './core-editor.js';
import { openFans } from './fans.js';
import { frontOf, marchFront } from './front.js';
import type { Heights } from './heights.js';
import { Pusher } from './push.js';
import { findGuide, flatRimOf, NO_WAY, sidePatchAt } from './sides.js';
import type { Stacks } from './stacks.js';

export const ENDINGS = {
  flat: 'the boundary beside the wall does not rise from it',
  rim: 'the boundaries beside the wall are frozen, or leave the layers no one way to slide',
  gap: 'the gap to the next boundary is narrow',
  corner: 'the layers would run into each other, or turn too sharply',
  cells: 'the cells beyond them have no room to make way',
};
export type Ending = keyof typeof ENDINGS;

/** A column ends sooner than make a layer lower than this share of its highest. */
const LEAST_SHARE_OF_HIGHEST = 0.2;
/** In the metric. The vertices ahead take their sizes with them, which are too fine for where they get to. */
const REGRADE_AFTER = 2;

export class Growth {
  /** By the wall's vertex: why its column has ended early, if it has. */
  readonly endings: (Ending | undefined)[] = [];
  /** The sum of each column's heights. */
  readonly thicknesses: Float64Array;
  private readonly front: Front;
  private readonly editor: CoreEditor;
  /** Columns that rise together: periodic images, a fan, or one alone. Their `images` are the wall's vertices. */
  private readonly orbits: Orbit[];

  constructor(
    private readonly adaptation: Adaptation,
    private readonly stacks: Stacks,
    private readonly heights: Heights,
  ) {
    this.editor = new CoreEditor(adaptation.operator, adaptation.periodic);
    for (const v of flatRimOf(stacks)) this.endings[v] = 'flat';
    for (const v of stacks.vertices()) {
      this.editor.gather(stacks.tops[v]);
      if (this.editor.isHeld() || sidePatchAt(stacks.core, [stacks.tops[v]]) === NO_WAY)
        this.endings[v] = 'rim';
    }
    const orbits = this.findOrbits();
    const fans = openFans(stacks, this.editor, heights);
    this.front = frontOf(stacks);
    this.thicknesses = new Float64Array(stacks.wall.vertices.count);
    for (const v of fans.flat()) {
      this.endings[v] = undefined;
      // A fan's columns are rays. Smoothing would close it.
      between(stacks.points, stacks.at(v, 0), stacks.at(v, 1), this.front.guides.subarray(4 * v));
      this.thicknesses[v] = normalise(this.front.guides, 4 * v);
      this.front.guides[4 * v + 3] = ON_CURVE;
    }
    this.orbits = [
      ...orbits.filter(({ images: [[v]] }) => stacks.counts[v] === 0),
      ...fans.map((fan) => ({ images: fan.map((v) => [v]), links: [] })),
    ];
  }

  async run(onLayer: (share: number) => Promise<void>): Promise<void> {
    const { stacks, front, adaptation, thicknesses } = this;
    const pusher = new Pusher(stacks, this.editor, (orbit, k, point) =>
      this.place(orbit, k, point),
    );
    for (let level = 0; level < stacks.depth; level++) {
      const due = this.orbits.filter(({ images: [[v]] }) => stacks.counts[v] === level);
      if (due.length === 0) break;
      const wished = this.wishFor(due, level);
      await marchFront(front, stacks, adaptation.problem.context);
      const rising = this.certified(
        wished.filter((orbit) => this.raise(orbit, level)),
        level,
      );
      for (const orbit of await pusher.push(rising, level)) this.end(orbit, 'cells');
      for (const [v] of rising.flatMap(({ images }) => images)) {
        if (stacks.counts[v] > level) thicknesses[v] += front.steps[4 * v + 3];
        const least = LEAST_SHARE_OF_HIGHEST * front.steps[4 * v + 3];
        front.wishes[4 * v + 1] = Math.max(front.wishes[4 * v + 1], least);
      }
      if (pusher.travel > REGRADE_AFTER) {
        pusher.travel = 0;
        stacks.labelTops();
        adaptation.grading!.meetsLayers = true;
        adaptation.sizing.regrade();
      }
      await onLayer((level + 1) / stacks.depth);
    }
  }

  /** Returns those that may try for another layer. */
  private wishFor(orbits: Orbit[], level: number): Orbit[] {
    const { stacks, front, heights, thicknesses, endings } = this;
    const { wishes, guides } = front;
    thicknesses.forEach((thickness, v) => {
      wishes[4 * v] = 0;
      wishes[4 * v + 2] = thickness;
    });
    const mayRise = ([v]: number[]): boolean => {
      if (level === heights.asked[v]) return false;
      if (level === heights.fitting[v]) endings[v] ??= 'gap';
      return !endings[v];
    };
    const rising = orbits.filter(({ images }) => images.every(mayRise));
    for (const [v] of rising.flatMap(({ images }) => images)) {
      wishes[4 * v] = heights.wanted(v, level);
      wishes[4 * v + 1] ||= LEAST_SHARE_OF_HIGHEST * wishes[4 * v];
      if (level > 0 && !guides[4 * v + 3]) continue;
      const patch = sidePatchAt(stacks.core, [stacks.tops[v]]);
      if (patch === NONE) continue;
      const { projector } = this.adaptation.operator;
      findGuide(projector, patch, stacks.nodeOf(v, level), guides.subarray(4 * v, 4 * v + 4));
    }
    return rising;
  }

  /** Adds the nodes of the steps that marching has found. Returns false if it found none. */
  private raise(orbit: Orbit, level: number): boolean {
    const { stacks } = this;
    const { steps } = this.front;
    if (orbit.images.some(([v]) => steps[4 * v + 3] === 0)) {
      this.end(orbit, 'corner');
      return false;
    }
    orbit.images.forEach(([v], k) => {
      const node = stacks.nodeOf(v, ++stacks.counts[v]);
      copy(stacks.points, stacks.at(v, level), node, 0);
      addScaled(node, 0, steps[4 * v + 3], steps, 4 * v);
      this.place(orbit, k, (image) => stacks.nodeOf(orbit.images[image][0], level + 1));
    });
    return true;
  }

  /** Takes back the nodes whose cells exact signs refuse. That leaves the other cells valid. */
  private certified(raised: Orbit[], level: number): Orbit[] {
    const { stacks } = this;
    const isFaulty = new Uint8Array(stacks.counts.length);
    for (const facet of stacks.facets()) {
      const corners = stacks.cornersOf(facet);
      if (!stacks.isSound(corners, level)) for (const v of corners) isFaulty[v] = 1;
    }
    return raised.filter((orbit) => {
      if (!orbit.images.some(([v]) => isFaulty[v])) return true;
      for (const [v] of orbit.images) stacks.counts[v]--;
      this.end(orbit, 'corner');
      return false;
    });
  }

  /** Puts the `k`th of an orbit's points on its side, or where an earlier one's image is. */
  private place({ images, links }: Orbit, k: number, pointOf: (k: number) => Float64Array): void {
    const { core, tops } = this.stacks;
    const [v] = images[k];
    const side = this.front.guides[4 * v + 3] ? sidePatchAt(core, [tops[v]]) : NONE;
    if (k > 0 && links.length > 0) {
      const [way, from] = links.find(([, , to]) => to === k)!;
      pointOf(k).set(pointOf(from));
      core.periodicity!.crossings[way].motion!.apply(pointOf(k));
    } else if (side !== NONE) this.adaptation.operator.projector.snap(pointOf(k), side);
  }

  private end({ images }: Orbit, ending: Ending): void {
    for (const [v] of images) this.endings[v] ??= ending;
  }

  private findOrbits(): Orbit[] {
    const { core, tops } = this.stacks;
    const { periodicity } = core;
    const vertexOfTop = new Int32Array(core.vertices.count).fill(NONE);
    tops.forEach((top, v) => (vertexOfTop[top] = v));
    const finder = periodicity && new Orbits(core, periodicity, 0);
    return Array.from(tops).flatMap((top, v): Orbit[] => {
      if (!finder || !periodicity.has(top)) return [{ images: [[v]], links: [] }];
      const { images, links } = finder.of([top]);
      const own = images.map(([image]) => [vertexOfTop[image]]);
      // Its image is on no wall, or no motion takes it there.
      if (own.flat().includes(NONE) || links.length === 0) this.endings[v] = 'rim';
      return this.endings[v] || Math.min(...own.flat()) < v ? [] : [{ images: own, links }];
    });
  }
}
