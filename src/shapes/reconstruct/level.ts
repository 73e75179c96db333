import { greatestBy, radians } from '../../math/numbers.js';
import { frameOf, heightAbove, intoSpace, meanOf } from '../../math/polygon.js';
import { cross3, dot3, norm, plusScaled, subtract, unit, ZERO } from '../../math/vector.js';
import { profileOf, type Beam } from './beam.js';
import { outlineOf } from './fit.js';

/** In cells: beams whose ends are this near to one plane were meant to lie in it. */
const LEVEL = 0.4;
/** A section that leans less than this was meant to stand square, and depths this near to be equal. */
const [UPRIGHT, SAME_DEPTH] = [radians(6), 0.06];

/**
 * Puts the prisms of a flat frame exactly in its plane, and gives like rectangles one depth. Faces
 * that noise has left a hair apart would be slivers in the union.
 */
export function alignFlatFrame(beams: Beam[], cellSize: number): void {
  const prisms = beams.filter(({ isPrism }) => isPrism);
  const ways = prisms.map(({ profiles }) => profiles[0].normal);
  const turns = ways.flatMap((one) => ways.map((other) => cross3(one, other)));
  const widest = greatestBy([ZERO, ...turns], norm);
  if (norm(widest) < 0.2) return;
  const up = unit(turns.reduce((sum, turn) => plusScaled(sum, dot3(turn, widest), turn), ZERO));
  const ends = prisms.flatMap(({ profiles }) => profiles.map(({ centre }) => centre));
  const plane = frameOf(meanOf(ends), up);
  if (ends.some((end) => Math.abs(heightAbove(plane, end)) > LEVEL * cellSize)) return;

  const poses = prisms.map(({ profiles: [first] }) => {
    const normal = unit(plusScaled(first.normal, -dot3(first.normal, up), up));
    const frame = frameOf(first.centre, normal, up);
    if (!first.fit) return undefined;
    const [angle, stretch, ...rest] = first.fit.pose;
    const across = subtract(intoSpace(first, [Math.cos(angle), Math.sin(angle)]), first.centre);
    const lean = Math.atan2(dot3(across, frame.axes[1]), dot3(across, up));
    const quarters = Math.round(lean / (Math.PI / 2));
    const isUpright = Math.abs(lean - (quarters * Math.PI) / 2) < UPRIGHT;
    const turn = isUpright ? (quarters * Math.PI) / 2 : lean;
    const fit = { ...first.fit, pose: [turn, stretch, ...rest] };
    const side = quarters % 2 ? 'height' : 'width';
    const depth = isUpright && fit.template === 'rectangle' ? outlineOf(fit, first.area)[side] : 0;
    return { frame, fit, side, depth };
  });
  const depths = poses.flatMap((pose) => pose?.depth || []).sort((a, b) => a - b);
  poses.forEach((pose, k) => {
    if (!pose) return;
    const { frame, fit, side, depth } = pose;
    const alike = groupAround(depths, depth);
    // At the same area.
    if (depth > 0)
      fit.pose[1] += (side === 'height' ? 2 : -2) * Math.log(alike[alike.length >> 1] / depth);
    prisms[k].profiles = prisms[k].profiles.map(({ centre, area }) => {
      const inPlane = plusScaled(centre, -heightAbove(plane, centre), up);
      return profileOf({ ...frame, centre: inPlane }, fit, area);
    });
  });
}

/** Of some sorted depths, the run of like ones that holds one of them. */
function groupAround(depths: number[], depth: number): number[] {
  for (let rest = depths; rest.length > 0;) {
    const alike = rest.filter((other) => other < rest[0] * (1 + SAME_DEPTH));
    if (alike.includes(depth)) return alike;
    rest = rest.slice(alike.length);
  }
  return [];
}
