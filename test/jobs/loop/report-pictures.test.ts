import { crc32, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { picturesOf, type Picture } from '../../../src/jobs/loop/report/pictures.js';
import { box } from '../../../src/mesh/box.js';
import type { Mesh } from '../../../src/mesh/mesh.js';
import { block, meshOf, rows } from '../../support/meshes.js';
import { mixedGrid } from '../../support/mixed-grid.js';

type Colour = number[];

/** The colour at a pixel, by Node's own zlib and checksum. */
function decode({ png }: Picture): (x: number, y: number) => Colour {
  const bytes = Buffer.from(png);
  expect(bytes.toString('latin1', 0, 8)).toBe('\x89PNG\r\n\x1a\n');
  const chunks: Record<string, Buffer> = {};
  for (let at = 8; at < bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(at + 4, end)));
    chunks[bytes.toString('latin1', at + 4, at + 8)] = bytes.subarray(at + 8, end);
    at = end + 4;
  }
  expect(Object.keys(chunks)).toEqual(['IHDR', 'PLTE', 'IDAT', 'IEND']);
  expect([chunks.IHDR.readUInt32BE(0), chunks.IHDR.readUInt32BE(4)]).toEqual([900, 600]);
  const data = inflateSync(chunks.IDAT);
  expect(data.length).toBe(901 * 600);
  return (x, y) => [0, 1, 2].map((k) => chunks.PLTE[3 * data[901 * y + 1 + x] + k]);
}

const isWhite = (colour: Colour) => colour.every((part) => part === 255);
const isRed = ([red, green, blue]: Colour) => red > green + 60 && red > blue + 60;
const isBlue = ([red, , blue]: Colour) => blue > red + 60;
const isYellow = ([, green, blue]: Colour) => green > blue + 20;
const row = (picture: Picture, y: number) => {
  const at = decode(picture);
  return Array.from({ length: 900 }, (_, x) => at(x, y));
};

function shareOf(picture: Picture, holds: (colour: Colour) => boolean): number {
  const at = decode(picture);
  let count = 0;
  for (let y = 0; y < 600; y += 5) for (let x = 0; x < 900; x += 5) count += +holds(at(x, y));
  return count / (120 * 180);
}

function shadingOf({ coordinates, dimension }: Mesh, valueAt: (point: number[]) => number) {
  const values = new Float64Array(coordinates.length / dimension).map((_, node) =>
    valueAt([...coordinates.subarray(dimension * node, dimension * (node + 1))]),
  );
  return { name: 'Mach', values };
}

/** A square body of side 1 with tag 1, in a far field 500 away. */
const squareBody = meshOf(
  rows('0 0, 1 0, 1 1, 0 1, -500 -500, 501 -500, 501 501, -500 501'),
  block('line', rows('0 1, 1 2, 2 3, 3 0, 4 5'), [1, 1, 1, 1, 2]),
  block('quadrilateral', rows('0 4 5 1, 1 5 6 2')),
  block('triangle', rows('2 6 7, 2 7 3, 3 7 4, 3 4 0')),
);

describe('pictures of a planar mesh', () => {
  it('frames the body with one length around it, and closely', () => {
    const [around, close] = picturesOf(squareBody, { walls: [1] });
    const bodyWidth = (picture: Picture) => row(picture, 300).filter(isWhite).length;
    expect(Math.abs(bodyWidth(around) - 200)).toBeLessThan(4);
    expect(Math.abs(bodyWidth(close) - 500)).toBeLessThan(4);
    expect(shareOf(around, isWhite)).toBeCloseTo(200 ** 2 / (900 * 600), 2);
  });

  it('has x to the right and y up, and gives the range in view', () => {
    const shading = shadingOf(squareBody, ([x, y]) => x + y);
    const [around] = picturesOf(squareBody, { walls: [1], shading });
    const at = decode(around);
    expect([isBlue(at(10, 590)), isRed(at(890, 10))]).toEqual([true, true]);
    expect(around.caption).toBe(
      'The mesh around the body. Mach runs from -2.75 (blue) through yellow to 4.75 (red).',
    );
  });

  it("draws thin edges, and no quadrilateral's diagonal", () => {
    const pictures = picturesOf(mixedGrid([3, 2]), { walls: [] });
    expect(pictures.map(({ caption }) => caption)).toEqual(['The whole mesh.']);
    const isDark = row(pictures[0], 150).map(([red]) => red < 215);
    expect(isDark.filter((dark, x) => dark && !isDark[x - 1]).length).toBe(4);
    expect(isDark.filter(Boolean).length).toBeLessThanOrEqual(8);
  });

  it('keeps its colours and a small size where cells are finer than a pixel', () => {
    const mesh = box(1500, 40);
    const [picture] = picturesOf(mesh, { walls: [], shading: shadingOf(mesh, ([x]) => x) });
    const colours = row(picture, 300);
    expect(colours.slice(170, 200).every(isBlue)).toBe(true);
    expect(colours.slice(700, 730).every(isRed)).toBe(true);
    expect(Math.min(...colours.slice(170, 730).map((c) => Math.max(...c)))).toBeGreaterThan(160);
    expect(picture.png.length).toBeLessThan(150_000);
  });

  it('draws a plane in three coordinates as it does in two', () => {
    const coordinates = new Float64Array(24).map((_, at) =>
      at % 3 === 2 ? 0 : squareBody.coordinates[at - Math.floor(at / 3)],
    );
    const [lifted] = picturesOf({ ...squareBody, dimension: 3, coordinates }, { walls: [1] });
    expect(row(lifted, 250)).toEqual(row(picturesOf(squareBody, { walls: [1] })[0], 250));
  });

  it.each([
    [() => NaN, 'Mach has no finite value in this view.'],
    [() => 0.8, 'Mach is 0.8 everywhere in this view.'],
    [([x]: number[]) => 101_300 + 20 * x, 'from 101300 (blue) through yellow to 101320 (red).'],
  ])('describes an unusual field (%#)', (valueAt, words) => {
    const mesh = box(2, 2);
    const [picture] = picturesOf(mesh, { walls: [], shading: shadingOf(mesh, valueAt) });
    expect(picture.caption).toContain(words);
    expect(isWhite(decode(picture)(400, 200))).toBe(false);
  });

  it('refuses a field of another mesh', () => {
    const shading = { name: 'Mach', values: new Float64Array(3) };
    expect(() => picturesOf(squareBody, { walls: [1], shading })).toThrow(
      'has 3 values, but the mesh has 8 nodes',
    );
  });
});

/**
 * In chord, span and height: an upper side (value 1) and a lower one (0) with tag 1, between
 * symmetry planes (0.5) with tags 2 and 3. `place` gives their coordinates.
 */
function wing(place: (point: number[]) => number[]) {
  const side = (h: number) => rows(`0 0 ${h}, 1 0 ${h}, 1 2 ${h}, 0 2 ${h}`);
  const plane = (s: number) => rows(`-50 ${s} -40, 50 ${s} -40, 50 ${s} 60, -50 ${s} 60`);
  const mesh = meshOf(
    [...side(0.05), ...side(-0.05), ...plane(0), ...plane(2)].map(place),
    block('quadrilateral', rows('0 1 2 3, 4 5 6 7, 8 9 10 11, 12 13 14 15'), [1, 1, 2, 3]),
  );
  const values = new Float64Array(16).fill(0.5).fill(1, 0, 4).fill(0, 4, 8);
  return { mesh, shading: { name: 'Mach', values } };
}

describe('pictures of a mesh in space', () => {
  it.each([
    ['y', 'z', ([c, s, h]: number[]) => [c, s, h]],
    ['-y', 'z', ([c, s, h]: number[]) => [c, -s, h]],
    ['z', 'y', ([c, s, h]: number[]) => [c, h, s]],
    ['x', 'z', ([c, s, h]: number[]) => [s, c, h]],
  ])('shows the upper side before the plane, with the span along %s', (_, up, place) => {
    const { mesh, shading } = wing(place);
    const [oblique, normal] = picturesOf(mesh, { walls: [1], symmetry: [2], shading });
    expect(oblique.caption).toContain(`obliquely from above, with ${up} up`);
    expect(isRed(decode(oblique)(450, 300))).toBe(true);
    expect(shareOf(oblique, isBlue)).toBeLessThan(shareOf(oblique, isRed) / 4);
    expect(shareOf(oblique, isWhite)).toBe(0);
    expect(shareOf(normal, isYellow)).toBeGreaterThan(0.98);
  });

  it('leaves out a second plane that would hide the body', () => {
    const { mesh, shading } = wing((point) => point);
    const [oblique] = picturesOf(mesh, { walls: [1], symmetry: [2, 3], shading });
    expect(isRed(decode(oblique)(450, 300))).toBe(true);
  });

  it('looks from above if there is no symmetry plane', () => {
    const { mesh, shading } = wing((point) => point);
    const [, above] = picturesOf(mesh, { walls: [1], shading });
    expect(above.caption).toContain('The walls seen from above');
    // The wing spans the mesh, so only the least margin, of 2 percent, is left at its ends.
    expect(shareOf(above, isWhite)).toBeCloseTo(1 - (900 / 1.04) ** 2 / 2 / (900 * 600), 1);
    expect(shareOf(above, isBlue)).toBe(0);
  });

  it.each([
    ['tetrahedra', box(3, 3, 3)],
    ['prisms and hexahedra', mixedGrid([3, 3, 3], { isHalved: (i) => i === 1 })],
  ])('shows the whole boundary of %s with no walls', (_, mesh) => {
    const shading = shadingOf(mesh, ([, , z]) => z);
    const [oblique] = picturesOf(mesh, { walls: [], shading });
    const at = decode(oblique);
    expect([isRed(at(470, 120)), shareOf(oblique, isBlue) > 0.01]).toEqual([true, true]);
    expect([...row(oblique, 0), ...row(oblique, 599)].every(isWhite)).toBe(true);
  });
});
