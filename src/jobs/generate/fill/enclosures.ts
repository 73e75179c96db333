import type { Role } from '../model.js';

/** A facet between two enclosures, which may be one. Enclosure 0 is the outside. */
export interface Wall {
  behind: number;
  before: number;
  /** The same for walls that are connected. */
  piece: number;
  role: Role;
  /** The regions that the model says lie behind it and before it, or 0. */
  body: number;
  beyond: number;
  /** The enclosures beside it that hold kept cells. */
  kept: number[];
}

/**
 * The region's tag for each enclosure that walls enclose, or 0 where nothing is meshed; and the walls
 * that should enclose something and do not. CAD says which body is behind a face. Elsewhere, each
 * closed piece turns solid to void or void to solid, so that a shell within a shell is a cavity.
 */
export function labelEnclosures(
  count: number,
  walls: Wall[],
): { labels: Int32Array; leaks: number[] } {
  const wallsOfEnclosure = Array.from({ length: count }, (): Wall[] => []);
  const bodies = new Int32Array(count).fill(-1);
  const isKept = new Uint8Array(count);
  let lastBody = 0;
  for (const wall of walls) {
    const { behind, before, body, beyond } = wall;
    lastBody = Math.max(lastBody, body, beyond);
    if (behind === before) continue;
    wallsOfEnclosure[behind].push(wall);
    wallsOfEnclosure[before].push(wall);
    for (const enclosure of wall.kept) isKept[enclosure] = 1;
    if (body > 0) bodies[behind] = body;
    if (beyond > 0) bodies[before] = beyond;
  }

  const open = (enclosure: number, body: number): void => {
    const parts = new Set([enclosure]);
    for (const part of parts) {
      bodies[part] = body;
      for (const { behind, before, role } of wallsOfEnclosure[part]) {
        const next = behind === part ? before : behind;
        if (partsNothing(role) && bodies[next] < 0) parts.add(next);
      }
    }
  };

  // From the outside in. `around` is what lies outside the piece through which an enclosure was entered.
  const entries: { piece: number; around: number }[] = [{ piece: -1, around: 0 }];
  bodies[0] = 0;
  for (let head = 0, queue = [0]; head < queue.length; head++) {
    const enclosure = queue[head];
    const ranked = wallsOfEnclosure[enclosure].sort(
      (one, other) => +(other.role === 'body') - +(one.role === 'body'),
    );
    for (const { behind, before, piece, role, body, beyond } of ranked) {
      const next = behind === enclosure ? before : behind;
      if (entries[next]) continue;
      const around =
        piece === entries[enclosure].piece ? entries[enclosure].around : bodies[enclosure];
      entries[next] = { piece, around };
      queue.push(next);
      if (bodies[next] >= 0) continue;
      if (partsNothing(role)) bodies[next] = bodies[enclosure];
      else if (role === 'farfield' || body + beyond > 0) bodies[next] = 0;
      else open(next, around > 0 && role === 'body' ? 0 : ++lastBody);
    }
  }

  const onFarfield = walls.filter(({ role }) => role === 'farfield');
  const fluid = new Set(onFarfield.map(({ behind, before }) => behind || before));
  for (const enclosure of fluid) {
    for (const { behind, before, role } of wallsOfEnclosure[enclosure])
      if (role === 'embedded') fluid.add(behind).add(before);
  }
  const labels = bodies.map((body, enclosure) =>
    isKept[enclosure] ? 0 : fluid.size > 0 ? +fluid.has(enclosure) : body,
  );
  const isLeaking = ({ behind, before, role, body, beyond }: Wall): boolean => {
    if (behind !== before || role === 'embedded') return false;
    if (role !== 'body') return behind === 0;
    // A symmetry plane lays bodies open, with their cavities and the faces between them.
    if (behind === 0 && fluid.size > 0 && !fluid.has(0)) return false;
    // Within a body it may be a cavity with a hole, unless CAD says that it is a sheet.
    return bodies[behind] === 0 || body + beyond === 0;
  };
  const leaks = walls.flatMap((wall, i) => (isLeaking(wall) ? [i] : []));
  return { labels, leaks };
}

function partsNothing(role: Role): boolean {
  return role === 'embedded' || role === 'keptBoundary';
}
