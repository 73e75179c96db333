// Shapes as CAD programs export them, and meshes with layers on round walls.
import fc from 'fast-check';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { simplices } from './expect-valid.js';
import { block, meshOf } from './meshes.js';
import { mapped, pointsOf, sphere, times } from './shapes.js';

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

export const ring = (sides: number, radius = 1) =>
  range(sides).map((i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / sides)));

/** Rings of one length, joined by long triangles. A ring of one point closes an end with a fan. */
export function lofted(rings: number[][][]): Mesh {
  const sides = Math.max(...rings.map(({ length }) => length));
  const firsts = rings.map((_, k) => rings.slice(0, k).flat().length);
  const at = (k: number, i: number) => firsts[k] + (i % rings[k].length);
  const triangles = range(rings.length - 1)
    .flatMap((k) =>
      range(sides).flatMap((i) => [
        [at(k, i), at(k, i + 1), at(k + 1, i + 1)],
        [at(k, i), at(k + 1, i + 1), at(k + 1, i)],
      ]),
    )
    .filter((nodes) => new Set(nodes).size === 3);
  return meshOf(rings.flat(), block('triangle', triangles));
}

/** Of a section that is star-shaped about the origin. */
export const extruded = (section: number[][], length: number) =>
  lofted([[[0, 0, 0]], ...[0, length].map((z) => section.map((p) => [...p, z])), [[0, 0, length]]]);

/** Of a profile of radii and heights, from the axis to the axis. */
export const revolved = (profile: number[][], sides: number) =>
  lofted(profile.map(([r, z]) => (r > 0 ? ring(sides, r) : [[0, 0]]).map((p) => [...p, z])));

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 9999 }).map((k) => min + (max - min) * ((k * 0.618034) % 1));

function hasGentleRun(points: number[][]) {
  const headings = points.map(([x, y], i) =>
    Math.atan2(y - points.at(i - 1)![1], x - points.at(i - 1)![0]),
  );
  const isGentle = headings.map((heading, i) => Math.cos(heading - headings.at(i - 1)!) > 0.76);
  return isGentle.some((is, i) => is && isGentle.at(i - 1) && isGentle.at(i - 2));
}

/** Polygons with many turns under 40°, but no three in a row, which could be samples of a curve. */
export const polygons = fc
  .array(fc.tuple(between(-0.3, 0.3), between(0.6, 1)), { minLength: 5, maxLength: 11 })
  .map((all) =>
    all.map(([lead, radius], i) =>
      [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * (i + lead)) / all.length)),
    ),
  )
  .filter((points) => !hasGentleRun(points));

/** Profiles of one to four cones, with a flat at each end or a tip at the top. */
export const profiles = fc
  .tuple(
    fc.array(fc.tuple(between(0.6, 1), between(0.4, 1)), { minLength: 2, maxLength: 4 }),
    fc.option(between(0.1, 1), { nil: 0 }),
  )
  .map(([steps, tip]) => {
    let height = -steps[0][1];
    const rims = steps.map(([radius, rise]) => [radius, (height += rise)]);
    return [[0, 0], ...rims, [0, height + tip]];
  });

export interface Motion {
  scale: number;
  move(mesh: Mesh): Mesh;
}

/** Rigid motions with a change of scale, and perhaps the rounding of a binary STL file. */
export const motions: fc.Arbitrary<Motion> = fc
  .tuple(
    fc.array(between(-1, 1), { minLength: 7, maxLength: 7 }),
    between(-3, 3).map((power) => 10 ** power),
    fc.boolean(),
  )
  .map(([numbers, scale, isSingle]) => {
    const quaternion = [numbers[0] + 0.01, ...numbers.slice(1, 4)];
    const [w, x, y, z] = quaternion.map((part) => part / Math.hypot(...quaternion));
    const rotation = [
      [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
      [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
      [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
    ];
    const place = (...point: number[]) =>
      times(rotation, point)
        .map((value, k) => scale * (value + 3 * numbers[4 + k]))
        .map((value) => (isSingle ? Math.fround(value) : value));
    return { scale, move: (mesh) => mapped(mesh, place) };
  });

/** Radii from 1, in layers that start at `first` and grow, until they pass `outer`. */
export function layerRadii(first: number, growth: number, outer: number) {
  const radii = [1];
  for (let height = first; radii.at(-1)! < outer; height *= growth)
    radii.push(radii.at(-1)! + height);
  return radii;
}

/** Stacks of simplices on a wall round the origin, which has the tag 1. The outer wall has 2. */
function stacked(
  wall: number[][],
  facets: number[][],
  radii: number[],
  lifted = (point: number[], radius: number) => point.map((x) => x * radius),
): Mesh {
  const [count, size] = [wall.length, facets[0].length];
  const cells = range(radii.length - 1).flatMap((layer) =>
    facets.flatMap((facet) => {
      const low = facet.map((v) => v + layer * count).sort((a, b) => a - b);
      return low.map((_, k) => [...low.slice(0, k + 1), ...low.slice(k).map((v) => v + count)]);
    }),
  );
  const outer = facets.map((facet) => facet.map((v) => v + (radii.length - 1) * count));
  const points = radii.flatMap((radius) => wall.map((point) => lifted(point, radius)));
  const isPositive = (cell: number[]) => {
    const [a, b, c = [0, 0, 1]] = cell
      .slice(1)
      .map((v) => [0, 1, 2].map((k) => (points[v][k] ?? 0) - (points[cell[0]][k] ?? 0)));
    const minor = (k: number) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
    return c[0] * minor(0) + c[1] * minor(1) + c[2] * minor(2) > 0;
  };
  const upright = cells.map((cell) =>
    isPositive(cell) ? cell : [cell[1], cell[0], ...cell.slice(2)],
  );
  const tags = [...facets.map(() => 1), ...outer.map(() => 2)];
  return mendMesh(
    meshOf(
      points,
      block(size === 2 ? 'line' : 'triangle', [...facets, ...outer], tags),
      block(size === 2 ? 'triangle' : 'tetrahedron', upright),
    ),
  ).mesh;
}

export const annulus = (sides: number, radii: number[]) =>
  stacked(
    ring(sides),
    range(sides).map((i) => [i, (i + 1) % sides]),
    radii,
  );

/** Layers on a cylinder's wall, between side walls at z = 0 and z = 0.6. */
export function layeredCylinder(sides: number, radii: number[]) {
  const rows = 3;
  const wall = range(rows + 1).flatMap((row) => ring(sides).map((p) => [...p, 0.2 * row]));
  const facets = range(rows * sides).flatMap((v) => {
    const next = v - (v % sides) + ((v + 1) % sides);
    return [
      [v, next, next + sides],
      [v, next + sides, v + sides],
    ];
  });
  return stacked(wall, facets, radii, ([x, y, z], radius) => [radius * x, radius * y, z]);
}

export function hollowBall(divisions: number, radii: number[]) {
  const wall = sphere(divisions);
  return stacked(
    pointsOf(wall),
    simplices(wall, 3).map(({ nodes }) => nodes),
    radii,
  );
}
