import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { writeMesh } from '../../../src/io/write.js';
import { box } from '../../../src/mesh/box.js';
import { cellDimension, type ElementType, type Mesh } from '../../../src/mesh/mesh.js';
import { elementsOf, placesOf } from '../../support/census.js';
import { fieldOn, furnished, latticeElement, roundTrip } from '../../support/exchange.js';
import { block, meshOf, rows } from '../../support/meshes.js';
import { mixedGrid } from '../../support/mixed-grid.js';
import { field, HOUSE, SPACETIME } from '../../support/solver-files.js';
import { inspect } from './files.js';

const CGNS = { format: 'cgns' } as const;
const written = async (mesh: Mesh) => (await writeMesh(mesh, CGNS)).bytes;
const numbersAt = (bytes: Uint8Array, path: string) =>
  inspect(bytes, `Base/${path}`, (node) => [...node.numbers()]);
const namesAt = (bytes: Uint8Array, path: string, label: string) =>
  inspect(bytes, path, (node) => node.children(label).map(({ name }) => name));

/** Each element and each value by its place, whatever the numbering. */
function contentsOf(mesh: Mesh) {
  const elements = elementsOf(mesh);
  const cells = elements.filter(({ dimension }) => dimension === cellDimension(mesh));
  const owners = { nodes: placesOf(mesh), cells: cells.map(({ places }) => places.join()) };
  const fields = Object.entries(mesh.fields ?? {}).flatMap(
    ([name, { at, kind, components, values }]) =>
      owners[at].map(
        (owner, k) =>
          `${name} ${kind} ${owner} ${values.subarray(components * k, components * (k + 1))}`,
      ),
  );
  return [...elements.map((element) => JSON.stringify(element)), ...fields].sort();
}

test('any mix of cells, tags, names and fields comes back as it was', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 2, maxLength: 3 });
  const tags = fc.array(fc.integer({ min: -2, max: 5 }), { minLength: 1, maxLength: 5 });
  const condition = fc.constantFrom('BCWall', 'BCOutflowSubsonic', undefined);
  return fc.assert(
    fc.asyncProperty(sizes, fc.nat(), tags, condition, async (sizes, seed, tags, condition) => {
      const grid = mixedGrid(sizes, {
        seed,
        isHalved: (...at) => (seed + at[0] + at[1]) % 2 === 0,
      });
      const { dimension } = grid;
      const elements = grid.elements.map((one) => ({
        ...one,
        tags: one.tags.map((_, k) => tags[k % tags.length]),
      }));
      const tagNames = [
        { dimension: dimension - 1, tag: tags[0], name: 'south side', condition },
        { dimension, tag: tags[0], name: 'air' },
      ];
      const fields = {
        Velocity: fieldOn(grid, 'nodes', 'vector', dimension),
        Stress: fieldOn(grid, 'cells', 'symmetric', 3 * dimension - 3),
      };
      const mesh = { dimension, coordinates: grid.coordinates, elements, tagNames, fields };
      const back = await roundTrip(mesh, CGNS);
      expect(back.notes).toEqual([]);
      expect(contentsOf(back.mesh)).toEqual(contentsOf(mesh));
      expect(back.mesh.tagNames).toEqual(tagNames);
    }),
    { seed: 3, numRuns: 40 },
  );
});

test('any names become distinct ones that CGNS holds, with a note for each change', () => {
  const awkward = fc.constantFrom(
    'ZoneBC',
    'Zone1',
    '.',
    ' data',
    'a/b',
    'a_b',
    'é'.repeat(17),
    '\ud800',
  );
  const name = fc.oneof(awkward, fc.string({ unit: 'binary', minLength: 1, maxLength: 40 }));
  return fc.assert(
    fc.asyncProperty(fc.array(name, { minLength: 4, maxLength: 4 }), async (names) => {
      const tagNames = names.map((name, k) => ({ dimension: 1, tag: k + 1, name }));
      const { mesh, notes } = await roundTrip({ ...box(1, 1), tagNames }, CGNS);
      const back = names.map(
        (_, k) => mesh.tagNames?.find(({ tag }) => tag === k + 1)?.name ?? `${k + 1}`,
      );
      expect(new Set(back).size).toBe(4);
      for (const one of back) expect(one).toMatch(/^[ -.0-~]{1,32}$/);
      expect(notes.length > 0).toBe(back.some((one, k) => one !== names[k]));
    }),
    { seed: 3, numRuns: 60 },
  );
});

/** From the figures of the SIDS: the nodes after the corners, on a lattice with sides of `order`. */
test.each<[ElementType, number, number, string]>([
  ['line', 4, 40, '100 200 300'],
  ['triangle', 4, 42, '100 200 300 310 220 130 030 020 010 110 210 120'],
  ['quadrilateral', 2, 9, '100 210 120 010 110'],
  ['tetrahedron', 2, 11, '100 110 010 001 101 011'],
  ['tetrahedron', 3, 30, '100 200 210 120 020 010 001 002 201 102 021 012 110 101 111 011'],
  [
    'tetrahedron',
    4,
    47,
    '100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013 110 210 120 101 201 102 211 121 112 021 011 012 111',
  ],
  ['pyramid', 2, 13, '100 210 120 010 001 101 111 011 110'],
  ['prism', 2, 16, '100 110 010 001 201 021 102 112 012 101 111 011'],
  [
    'hexahedron',
    2,
    19,
    '100 210 120 010 001 201 221 021 102 212 122 012 110 101 211 121 011 112 111',
  ],
])(
  'a %s of order %i has the code and the node order of the standard',
  async (type, order, code, inner) => {
    const element = latticeElement(type, order);
    const bytes = await written(element);
    const places = placesOf(element).map((place) => place.replaceAll(' ', ''));
    const nodes = numbersAt(bytes, 'Zone1/Region_3/ElementConnectivity');
    expect(numbersAt(bytes, 'Zone1/Region_3')[0]).toBe(code);
    expect(
      nodes
        .map((node) => places[node - 1])
        .slice(-inner.split(' ').length)
        .join(' '),
    ).toBe(inner);
    expect((await roundTrip(element, CGNS)).mesh).toEqual(element);
  },
);

test('a boundary of two types is one section, since SU2 takes a section for a marker', async () => {
  const tagNames = [{ dimension: 2, tag: 1, name: 'ground', condition: '4000' }];
  const bytes = await written({ ...HOUSE, tagNames });
  expect(numbersAt(bytes, 'Zone1/ground/ElementConnectivity')).toEqual([5, 2, 3, 9, 7, 1, 4, 3, 2]);
  expect(numbersAt(bytes, 'Zone1/ZoneBC/ground/PointRange')).toEqual([5, 6]);
  expect(inspect(bytes, 'Base/ground/FamilyBC', (node) => node.text())).toBe('BCWall');
});

test("SU2's conserved variables get the standard's names", async () => {
  const mesh = box(1, 1);
  const scalar = fieldOn(mesh, 'nodes', 'scalar', 1);
  const fields = { Density: scalar, Momentum: fieldOn(mesh, 'nodes', 'vector', 2), Energy: scalar };
  expect(
    namesAt(await written({ ...mesh, fields }), 'Base/Zone1/FlowSolution', 'DataArray_t'),
  ).toEqual(['Density', 'MomentumX', 'MomentumY', 'EnergyStagnationDensity']);
  expect((await roundTrip({ ...mesh, fields }, CGNS)).mesh.fields).toEqual(fields);
});

test('regions that share no vertex are zones, with their own fields and pairs between them', async () => {
  const mesh: Mesh = {
    ...meshOf(
      rows('0 0, 1 0, 0 1, 5 0, 6 0, 5 1'),
      block('triangle', rows('3 4 5, 0 1 2'), [8, 2]),
      block('line', rows('0 1, 3 4'), 7),
    ),
    fields: {
      T: field('nodes', 'scalar', 'NaN, NaN, NaN, 1, 2, 3'),
      p: field('cells', 'scalar', '8, 2'),
    },
    periodic: [Uint32Array.of(0, 3, 2, 5)],
  };
  const bytes = await written(mesh);
  expect(namesAt(bytes, 'Base/Zone1', 'FlowSolution_t')).toEqual(['CellSolution']);
  expect(namesAt(bytes, 'Base/Zone2', 'FlowSolution_t')).toEqual(['FlowSolution', 'CellSolution']);
  const back = (await roundTrip(mesh, CGNS)).mesh;
  expect(contentsOf(back)).toEqual(contentsOf(mesh));
  expect(back.periodic).toEqual(mesh.periodic);
});

test("a periodic connection's centre, angles and translation take each vertex to its donor", () => {
  const turned = (point: number[], angles: number[]) =>
    angles.reduce((p, angle, axis) => {
      const [i, j, next] = [(axis + 1) % 3, (axis + 2) % 3, [...p]];
      next[i] = p[i] * Math.cos(angle) - p[j] * Math.sin(angle);
      next[j] = p[i] * Math.sin(angle) + p[j] * Math.cos(angle);
      return next;
    }, point);
  const triple = fc.array(fc.integer({ min: -6, max: 6 }), { minLength: 3, maxLength: 3 });
  const sources = rows('1 0 0, 3 0 1, 2 1 4');
  return fc.assert(
    fc.asyncProperty(triple, triple, async (twelfths, shift) => {
      const angles = twelfths.map((k) => (k * Math.PI) / 6);
      const images = sources.map((point) => turned(point, angles).map((x, k) => x + shift[k]));
      const surface = meshOf([...sources, ...images], block('triangle', rows('0 1 2, 3 4 5')));
      const bytes = await written({ ...surface, periodic: [Uint32Array.of(0, 3, 1, 4, 2, 5)] });
      [
        [sources, images],
        [images, sources],
      ].forEach(([from, to], way) => {
        const path = `Zone1/ZoneGridConnectivity/Periodic${way + 1}/GridConnectivityProperty/Periodic`;
        const [centre, turn, translation] = ['RotationCenter', 'RotationAngle', 'Translation'].map(
          (name) => numbersAt(bytes, `${path}/${name}`),
        );
        const moved = from.flatMap((point) =>
          turned(
            point.map((x, k) => x - centre[k]),
            turn,
          ).map((x, k) => x + centre[k] + translation[k]),
        );
        expect(moved).toEqual(to.flat().map((x) => expect.closeTo(x, 4)));
      });
    }),
    {
      seed: 3,
      numRuns: 40,
      examples: [
        [
          [0, 0, 0],
          [1, 0, 0],
        ],
        [
          [1, 3, 2],
          [0, 2, 0],
        ],
        [
          [2, -3, 0],
          [0, 0, 0],
        ],
      ],
    },
  );
});

test('what is changed or lost is reported', async () => {
  const { notes } = await writeMesh(
    {
      ...HOUSE,
      elements: [...HOUSE.elements, block('line', rows('0 1')), block('point', rows('0'))],
      tagNames: [
        { dimension: 2, tag: 1, name: 'entrée/sortie', condition: 'BCMagic' },
        { dimension: 1, tag: 1, name: 'edge' },
      ],
      fields: { Species: fieldOn(HOUSE, 'nodes', 'vector', 5) },
      periodic: [Uint32Array.of(0, 1, 1, 10)],
    },
    CGNS,
  );
  expect(notes).toEqual([
    'left out 1 line',
    'left out 1 point',
    'wrote the name "entrée/sortie" as "entree_sortie"',
    'wrote "entree_sortie" as UserDefined: CGNS has no condition "BCMagic"',
    'left out the names of 1 tag with no cells or facets',
    'wrote the field "Species" as 5 scalars',
    'left out 2 periodic pairs: no rotation and translation matches them',
  ]);
});

test.each([SPACETIME, { ...HOUSE, elements: [] }])(
  'a mesh that makes no zone is refused: %#',
  (mesh) => expect(written(mesh)).rejects.toMatchObject({ code: 'unsupported' }),
);

test('the same mesh gives the same bytes at another time', async () => {
  const first = await written(furnished(3));
  const clock = vi.spyOn(Date, 'now').mockReturnValue(1e12);
  const [second, time] = [await written(furnished(3)), Date.now()];
  clock.mockRestore();
  expect([Buffer.compare(first, second), time]).toEqual([0, 1e12]);
});
