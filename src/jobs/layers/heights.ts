// The layers that each column aims at, with the room that it has.
import { STRIDE } from '../../cpu/vertices.js';
import { IntList } from '../../math/int-list.js';
import { leastBy, sumOf } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { clearanceOf } from './clearance.js';
import type { Stacks } from './stacks.js';
import { layersFor, type LayerLaw } from './walls.js';

/** Layers take this share of a gap from each side, which leaves room for simplices about as high as the last of them. */
const SHARE_OF_GAP = 0.38;
/** Of the thickness that there is room for, along the wall. */
const STEEPEST_ROOM = 0.4;
/** For a wall's width. No layer gets much higher. */
const TALLEST = 2;
const BISECTIONS = 30;
const ROUNDING = 1e-9;

export class Heights {
  /** By the wall's vertex. Where walls meet, that of the thinnest layers. */
  readonly laws: LayerLaw[];
  /** The layers that each column is asked for, and those that it has room for. */
  readonly asked: number[];
  readonly fitting: number[];
  /** The harmonic mean of each vertex's edges. */
  readonly widths: number[];
  /** No layer of the column is higher, so that all of them fit. */
  private readonly ceilings: number[];
  private readonly ring = new IntList();

  constructor(
    private readonly stacks: Stacks,
    lawOfTag: Map<number, LayerLaw>,
  ) {
    const { tags } = stacks.wall.topology;
    const laws = (this.laws = stacks.vertices().map((v) => {
      const own = stacks.facets(v).map((facet) => lawOfTag.get(tags[facet])!);
      return leastBy(own, ({ firstHeight }) => firstHeight);
    }));
    const widths = (this.widths = laws.map((_, v) => this.widthAt(v)));
    const counts = laws.map((law, v) => Math.min(layersFor(law, widths[v]), stacks.depth));
    const rooms = this.roomsFor(
      laws.map((law, v) => thicknessOf(law, counts[v], TALLEST * widths[v])),
    );
    const isOpen = (v: number): boolean => laws[v].layers === 'auto';
    for (const v of counts.keys())
      if (isOpen(v)) rooms[v] = Math.min(rooms[v], thicknessOf(laws[v], counts[v]));
    this.limitSlopes(rooms);
    this.ceilings = Array.from(rooms, (room, v) =>
      isOpen(v) ? Infinity : ceilingFor(laws[v], counts[v], room),
    );
    this.fitting = Array.from(rooms, (room, v) => {
      let count = counts[v];
      while (count > 0 && thicknessOf(laws[v], count, this.ceilings[v]) > (1 + ROUNDING) * room)
        count--;
      return count;
    });
    this.asked = this.fitting.map((count, v) => (isOpen(v) ? Math.max(1, count) : counts[v]));
  }

  /** Of the layer above a level. */
  wanted(vertex: number, level: number): number {
    const { firstHeight, growth } = this.laws[vertex];
    return Math.min(firstHeight * growth ** level, this.ceilings[vertex]);
  }

  /** Gives a new vertex what another has. */
  copy(from: number, to: number): void {
    this.laws[to] = this.laws[from];
    for (const list of [this.asked, this.fitting, this.widths, this.ceilings])
      list[to] = list[from];
  }

  private widthAt(vertex: number): number {
    this.stacks.wall.neighboursOf(vertex, this.ring);
    return this.ring.length / sumOf(this.ring.view(), (other) => 1 / this.lengthOf(vertex, other));
  }

  /** The most that each column's heights may add up to, where that is under its thickness. */
  private roomsFor(thicknesses: number[]): Float64Array {
    const { stacks } = this;
    const rooms = new Float64Array(thicknesses.length).fill(Infinity);
    for (const facet of stacks.facets()) {
      const corners = stacks.cornersOf(facet);
      const reach = Math.max(...corners.map((v) => thicknesses[v])) / SHARE_OF_GAP;
      const room = SHARE_OF_GAP * clearanceOf(stacks.core, stacks.topOf(facet), reach);
      for (const v of corners) rooms[v] = Math.min(rooms[v], room);
    }
    return rooms;
  }

  private limitSlopes(rooms: Float64Array): void {
    const queue = [...rooms.keys()].filter((v) => rooms[v] < Infinity);
    for (const v of queue.sort((a, b) => rooms[a] - rooms[b])) {
      this.stacks.wall.neighboursOf(v, this.ring);
      for (const other of this.ring.view()) {
        const room = rooms[v] + STEEPEST_ROOM * this.lengthOf(v, other);
        if (room >= 0.99 * rooms[other]) continue;
        rooms[other] = room;
        queue.push(other);
      }
    }
  }

  private lengthOf(a: number, b: number): number {
    const { records } = this.stacks.wall.vertices;
    return distance(records, STRIDE * a, records, STRIDE * b);
  }
}

export function thicknessOf(
  { firstHeight, growth }: LayerLaw,
  layers: number,
  ceiling: number = Infinity,
): number {
  let sum = 0;
  for (let k = 0, height = firstHeight; k < layers; k++, height *= growth)
    sum += Math.min(height, ceiling);
  return sum;
}

/** The first height is always kept, since the solver's wall model depends on it. */
function ceilingFor(law: LayerLaw, layers: number, room: number): number {
  if (thicknessOf(law, layers) <= room) return Infinity;
  let [low, high] = [law.firstHeight, Math.max(room, law.firstHeight)];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = Math.sqrt(low * high);
    if (thicknessOf(law, layers, middle) <= room) low = middle;
    else high = middle;
  }
  return low;
}
