// The heights that each column aims at, with the room that it has.
import { STRIDE } from '../../cpu/vertices.js';
import { IntList } from '../../math/int-list.js';
import { leastBy } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { GapFinder } from '../generate/sizes/gaps.js';
import type { Stacks } from './stacks.js';
import type { LayerLaw } from './walls.js';

/** Layers take this share of a gap from each side, which leaves room for simplices about as high as the last of them. */
const SHARE_OF_GAP = 0.38;
/** Of the thickness that there is room for, along the wall. */
const STEEPEST_ROOM = 0.3;
const BISECTIONS = 30;

export class Heights {
  /** By the wall's vertex. Where walls meet, that of the thinnest layers. */
  readonly laws: LayerLaw[];
  /** The most that a column's heights may add up to. */
  readonly rooms: Float64Array;
  /** No layer of the column is higher, so that all of them fit. */
  private readonly ceilings: Float64Array;

  constructor(stacks: Stacks, lawOfTag: Map<number, LayerLaw>) {
    const { tags } = stacks.wall.topology;
    this.laws = stacks.vertices().map((v) => {
      const laws = stacks.facets(v).map((facet) => lawOfTag.get(tags[facet])!);
      return leastBy(laws, ({ firstHeight }) => firstHeight);
    });
    this.rooms = roomsOf(stacks, this.laws);
    this.ceilings = this.rooms.map((room, v) => ceilingFor(this.laws[v], room));
  }

  /** Of the layer above a level. */
  wanted(vertex: number, level: number): number {
    const { firstHeight, growth } = this.laws[vertex];
    return Math.min(firstHeight * growth ** level, this.ceilings[vertex]);
  }
}

export function thicknessOf(
  { firstHeight, growth }: LayerLaw,
  layers: number,
  ceiling: number = Infinity,
): number {
  let sum = 0;
  for (let k = 0; k < layers; k++) sum += Math.min(firstHeight * growth ** k, ceiling);
  return sum;
}

/** The first height is always kept, since the solver's wall model depends on it. */
function ceilingFor(law: LayerLaw, room: number): number {
  if (law.layers === 'auto' || thicknessOf(law, law.layers) <= room) return Infinity;
  let [low, high] = [law.firstHeight, room];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = Math.sqrt(low * high);
    if (thicknessOf(law, law.layers, middle) <= room) low = middle;
    else high = middle;
  }
  return Math.max(low, law.firstHeight);
}

function roomsOf(stacks: Stacks, laws: LayerLaw[]): Float64Array {
  const { core, wall, feet } = stacks;
  const { records } = wall.vertices;
  const gaps = new GapFinder(core.patches);
  const ring = new IntList();
  const lengthOf = (a: number, b: number): number =>
    distance(records, STRIDE * a, records, STRIDE * b);
  const rooms = Float64Array.from(laws, (law, v) => {
    wall.neighboursOf(v, ring);
    // No layer is much higher than it is wide.
    const ceiling = 2 * Math.max(...Array.from(ring.view(), (other) => lengthOf(v, other)));
    const reach =
      law.layers === 'auto'
        ? (ceiling * law.growth) / (law.growth - 1)
        : thicknessOf(law, law.layers, ceiling);
    const patchIds = stacks.facets(v).map((facet) => wall.topology.patchIds[facet]);
    const onePerFace = new Map(patchIds.map((patch) => [core.patches.entityOfPatch[patch], patch]));
    const widths = [...onePerFace.values()].map((patch) =>
      gaps.measure(core, feet[v], patch, reach / SHARE_OF_GAP, true),
    );
    return SHARE_OF_GAP * Math.min(...widths);
  });
  const queue = [...rooms.keys()].filter((v) => rooms[v] < Infinity);
  for (const v of queue.sort((a, b) => rooms[a] - rooms[b])) {
    wall.neighboursOf(v, ring);
    for (const other of ring.view()) {
      const room = rooms[v] + STEEPEST_ROOM * lengthOf(v, other);
      if (room >= 0.99 * rooms[other]) continue;
      rooms[other] = room;
      queue.push(other);
    }
  }
  return rooms;
}
