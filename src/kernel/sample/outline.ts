import { norm, type Pair } from '../../math/vector.js';
import type { BrepFace, Coedge } from './brep.js';
import type { Chart } from './chart.js';
import type { SampledEdge, SampledVertex, Segment } from './sampled-edge.js';
import { turn, type FaceBorder, type Site } from './triangulation.js';

/** How far a trimming curve may stray from a border in the chart, as a share of the border's length. */
const GREATEST_SAG = 0.1;
const SPLITTING_ROUNDS = 24;
const NUDGING_ROUNDS = 24;

/** A face's loops as polygons in its chart. */
export class Outline {
  constructor(
    private readonly face: BrepFace,
    private readonly chart: Chart,
    private readonly edges: readonly SampledEdge[],
    private readonly tolerance: number,
  ) {}

  /** Borders that follow the trimming curves and do not cross, splitting segments as needed. */
  untangled(): FaceBorder[] {
    let borders = this.borders();
    for (let round = 0; round < SPLITTING_ROUNDS; round++) {
      const coarse = new Set([
        ...borders.filter((border) => this.sagOf(border) > GREATEST_SAG),
        ...findCrossing(borders).flatMap((pair) => this.coarserOf(pair)),
      ]);
      if (![...coarse].map(({ segment }) => segment.edge.split(segment)).includes(true)) break;
      borders = this.borders();
    }
    for (let round = 0; round < NUDGING_ROUNDS; round++) {
      const crossing = findCrossing(borders);
      if (crossing.length === 0) break;
      for (const border of new Set(crossing.flat()))
        nudgeOutward(border, this.tolerance * 1.5 ** round);
    }
    return borders;
  }

  halvesOf({ segment, coedge, ends }: FaceBorder): [FaceBorder, FaceBorder] {
    const [first, second] = segment.halves!;
    const middle = this.siteAt(first.ends[1], coedge.trim(first.parameters[3]));
    return [
      { segment: first, coedge, ends: [ends[0], middle] },
      { segment: second, coedge, ends: [middle, ends[1]] },
    ];
  }

  /** How far the trimming curve strays from a border, as a share of the border's length. */
  sagOf(border: FaceBorder): number {
    if (border.sag !== undefined) return border.sag;
    const { segment, coedge } = border;
    const [a, b] = border.ends;
    const length = chartDistance(a.xy, b.xy);
    const sags = [1, 2].map((i) => {
      const trimmed = coedge.trim(segment.parameters[i]);
      const { uv } = this.chart.place(segment.nodes[i], trimmed, this.tolerance);
      return Math.abs(turn(a.xy, b.xy, this.chart.toChart(uv))) / length;
    });
    const sag = Math.max(...sags);
    return (border.sag = sag > 2 * Math.max(a.slack, b.slack) ? sag / length : 0);
  }

  /**
   * Only one is split: halving both sides of a cusp would leave them crossing as before. If neither
   * strays from its curve, the curves themselves cross, and splitting cannot help.
   */
  private coarserOf([one, other]: FaceBorder[]): FaceBorder[] {
    const strayOf = (border: FaceBorder): number =>
      this.sagOf(border) * chartDistance(border.ends[0].xy, border.ends[1].xy);
    const coarser = strayOf(one) >= strayOf(other) ? one : other;
    const isSameSide = one.ends.every((site) => other.ends.includes(site));
    return isSameSide || strayOf(coarser) > this.tolerance / 100 ? [coarser] : [];
  }

  private borders(): FaceBorder[] {
    const junctions = new Map<SampledVertex, { uv: Pair; site: Site }[]>();
    // Loops that touch share a site. The two sides of a seam do not.
    const junction = (vertex: SampledVertex, uv: Pair): Site => {
      const earlier = junctions.get(vertex) ?? [];
      const same = earlier.find((use) => this.chart.isSamePlace(use.uv, uv));
      if (same) return same.site;
      const site = this.siteAt(vertex, uv);
      junctions.set(vertex, [...earlier, { uv, site }]);
      return site;
    };
    return this.face.loops.flatMap((loop) => {
      const steps = loop.flatMap((coedge) =>
        this.segmentsOf(coedge).map((segment, i) => {
          const vertex = segment.ends[coedge.reversed ? 1 : 0];
          const uv = coedge.trim(segment.parameters[coedge.reversed ? 3 : 0]);
          const start = i === 0 ? junction(vertex, uv) : this.siteAt(vertex, uv);
          return { segment, coedge, start };
        }),
      );
      return steps.map(({ segment, coedge, start }, i): FaceBorder => {
        const end = steps[(i + 1) % steps.length].start;
        if (end.vertex !== segment.ends[coedge.reversed ? 0 : 1]) throw new Error('a loop is open');
        return { segment, coedge, ends: coedge.reversed ? [end, start] : [start, end] };
      });
    });
  }

  private segmentsOf({ edge, reversed }: Coedge): Segment[] {
    const segments = edge === undefined ? [] : this.edges[edge].segments;
    return reversed ? segments.reverse() : segments;
  }

  private siteAt(vertex: SampledVertex, trimmed: Pair): Site {
    const { uv, shift } = this.chart.place(vertex.point, trimmed, this.tolerance);
    const metric = this.chart.shapeMetric(uv);
    const xy = this.chart.toChart(uv);
    const longitude = this.chart.longitudeOf(uv);
    return { vertex, xy, metric, longitude, shift, slack: norm(shift), isOnBorder: true };
  }
}

export function chartDistance(a: Pair, b: Pair): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** Loops overlap where a face is thinner than its gaps. Widening it in the chart parts them. */
function nudgeOutward({ ends: [a, b], coedge }: FaceBorder, step: number): void {
  const length = chartDistance(a.xy, b.xy) || Infinity;
  const factor = (coedge.reversed ? -1 : 1) * Math.min(step / length, 0.1);
  const [dx, dy] = [factor * (b.xy[1] - a.xy[1]), factor * (a.xy[0] - b.xy[0])];
  for (const site of [a, b]) {
    site.xy = [site.xy[0] + dx, site.xy[1] + dy];
    site.slack += Math.hypot(dx, dy);
  }
}

/** The pairs of borders that cross, touch or coincide, by a sweep along x. */
function findCrossing(borders: readonly FaceBorder[]): FaceBorder[][] {
  const spans = borders
    .map((border) => {
      const [a, b] = border.ends.map((site) => site.xy[0]);
      return { border, left: Math.min(a, b), right: Math.max(a, b) };
    })
    .sort((one, other) => one.left - other.left);
  const crossing = [] as FaceBorder[][];
  spans.forEach(({ border, right }, i) => {
    for (let j = i + 1; j < spans.length && spans[j].left <= right; j++) {
      if (meet(border, spans[j].border)) crossing.push([border, spans[j].border]);
    }
  });
  return crossing;
}

function meet({ ends: one }: FaceBorder, { ends: other }: FaceBorder): boolean {
  const shared = one.filter((site) => other.includes(site));
  if (shared.length === 2) return true;
  const liesOn = ([a, b]: Site[], site: Site): boolean =>
    !shared.includes(site) &&
    turn(a.xy, b.xy, site.xy) === 0 &&
    [0, 1].every((k) => (site.xy[k] - a.xy[k]) * (site.xy[k] - b.xy[k]) <= 0);
  const straddles = ([a, b]: Site[], [c, d]: Site[]): boolean =>
    Math.sign(turn(a.xy, b.xy, c.xy)) * Math.sign(turn(a.xy, b.xy, d.xy)) < 0;
  if (straddles(one, other) && straddles(other, one)) return true;
  return other.some((site) => liesOn(one, site)) || one.some((site) => liesOn(other, site));
}
