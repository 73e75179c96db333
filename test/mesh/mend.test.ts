import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { facetNeighbours } from '../../src/mesh/adjacency.js';
import { box } from '../../src/mesh/box.js';
import { inspect, mendMesh } from '../../src/mesh/mend/mend.js';
import type { Field, Mesh } from '../../src/mesh/mesh.js';
import { expectValid, measureByTag, pointOf } from '../support/expect-valid.js';
import { block, blockOf, meshOf, rows, rowsOf } from '../support/meshes.js';

const SQUARE = rows('0 0, 1 0, 1 1, 0 1');
const TETRAHEDRON = rows('0 0 0, 1 0 0, 0 1 0, 0 0 1');
const scalar = (at: Field['at'], values: ArrayLike<number>): Field => {
  return { at, kind: 'scalar', components: 1, values: Float64Array.from(values) };
};

/** The volume that a closed set of faces encloses: positive only if all point outward. */
function enclosedVolume(mesh: Mesh) {
  const faces = mesh.elements.filter(({ type }) => ['triangle', 'quadrilateral'].includes(type));
  let volume = 0;
  for (const face of faces.flatMap(rowsOf)) {
    const [a, ...rest] = face.map((v) => pointOf(mesh, v).map((x) => x + 3));
    for (let k = 1; k < rest.length; k++) {
      const [b, c] = [rest[k - 1], rest[k]];
      for (const [i, j, l] of rows('0 1 2, 1 2 0, 2 0 1')) {
        volume += (a[i] * (b[j] * c[l] - b[l] * c[j])) / 6;
      }
    }
  }
  return volume;
}

describe('solid meshes', () => {
  test('a sound mesh passes through', () => {
    const input = box(2, 3, 2);
    const { mesh, notes, oldNodeOfNew } = mendMesh(input);
    expect({ mesh, notes, oldNodeOfNew }).toEqual({ mesh: input, notes: [], oldNodeOfNew: null });
    expectValid(mesh);
  });

  test.each([[[3, 3]], [[2, 2, 2]], [[1, 1, 2, 1]]])('any untidy box %j is mended', (steps) => {
    const clean = box(...steps);
    const [sides, cells] = clean.elements;
    const picks = fc.uniqueArray(fc.nat(11));
    fc.assert(
      fc.property(picks, picks, picks, fc.nat(3), (flipped, missing, repeated, unused) => {
        const shift = (row: number[]) => row.map((v) => v + unused);
        const cellRows = rowsOf(cells).map((row, k) =>
          shift(flipped.includes(k) ? [row[1], row[0], ...row.slice(2)] : row),
        );
        const kept = [...sides.tags.keys()].filter((k) => !missing.includes(k));
        const listed = [...kept, ...repeated.filter((k) => !missing.includes(k))];
        const input: Mesh = {
          dimension: clean.dimension,
          coordinates: Float64Array.of(
            ...Array(unused * steps.length).fill(9),
            ...clean.coordinates,
          ),
          elements: [
            block(cells.type, cellRows.slice(0, 5)),
            block(
              sides.type,
              listed.map((k) => shift(rowsOf(sides)[k])),
              1,
            ),
            block(cells.type, cellRows.slice(5)),
          ],
        };
        const before = structuredClone(input);
        const { mesh, notes, neighbours } = mendMesh(input);

        expect(input).toEqual(before);
        expect(mesh.coordinates).toEqual(clean.coordinates);
        expect(mesh.elements).toHaveLength(2);
        expect(blockOf(mesh, sides.type).tags.filter((tag) => tag === 2)).toHaveLength(
          missing.length,
        );
        const changes = [flipped.length, listed.length - kept.length, missing.length, unused];
        expect(notes.map((note) => Number(/\d+/.exec(note)))).toEqual(changes.filter(Boolean));
        const { nodes } = blockOf(mesh, cells.type);
        const vertexCount = clean.coordinates.length / steps.length;
        expect(neighbours).toEqual(facetNeighbours(nodes, steps.length + 1, vertexCount));
        expect(mendMesh(mesh).notes).toEqual([]);
        expectValid(mesh);
      }),
      { seed: 4, numRuns: 25 },
    );
  });

  test('added boundary elements point outward, under a tag that nothing uses', () => {
    const input = box(2, 2, 2);
    input.elements.shift();
    input.tagNames = [{ dimension: 2, tag: 8, name: 'wall' }];
    const { mesh, notes } = mendMesh(input);
    expect(notes).toEqual(['added 48 missing boundary elements with tag 9']);
    expect(enclosedVolume(mesh)).toBeCloseTo(1, 12);
    expectValid(mesh);
  });

  test('the new tag does not overflow', () => {
    const { mesh } = mendMesh(
      meshOf(SQUARE, block('triangle', rows('0 1 2, 0 2 3'), [1, 2 ** 31 - 1])),
    );
    expect([...blockOf(mesh, 'line').tags]).toEqual([2, 2, 2, 2]);
    expectValid(mesh);
  });

  test('a clockwise planar mesh saved in 3D turns anticlockwise, and stays in 3D', () => {
    const points = [...SQUARE.map((point) => [...point, 5]), [0, 0, 0]];
    const { mesh, notes } = mendMesh(meshOf(points, block('triangle', rows('0 2 1, 0 3 2'))));
    expect(notes[0]).toBe('reoriented 2 triangles');
    expect(mesh.dimension).toBe(3);
    expect(rowsOf(blockOf(mesh, 'triangle'))).toEqual(rows('0 1 2, 0 2 3'));
    expectValid(mesh);
  });

  test('strays go, interfaces stay, and a repeat hands on its flags', () => {
    const lines = block('line', rows('0 1, 1 3, 0 2, 1 0'), [4, 5, 6, 7]);
    lines.required = Uint8Array.of(0, 1, 0, 1);
    const cells = block('triangle', rows('0 1 2, 0 2 3'));
    const { mesh, notes } = mendMesh(
      meshOf([...SQUARE, [7, 7]], block('point', [[4], [2]]), lines, cells),
    );
    expect(notes).toEqual([
      'dropped 1 point lying on no cell',
      'dropped 1 line lying on no cell',
      'dropped 1 repeated line',
      'added 3 missing boundary elements with tag 8',
      'dropped 1 unused vertex',
    ]);
    expect([...blockOf(mesh, 'line').tags]).toEqual([4, 6, 8, 8, 8]);
    expect(blockOf(mesh, 'line').required).toEqual(Uint8Array.of(1, 0, 0, 0, 0));
    expectValid(mesh);
  });

  test('fields and periodic pairs follow the vertices', () => {
    const input = meshOf([[9, 9], ...SQUARE], block('triangle', rows('1 2 3, 1 3 4')));
    input.fields = { p: scalar('nodes', [10, 11, 12, 13, 14]), q: scalar('cells', [1, 2]) };
    input.periodic = [Uint32Array.of(1, 2, 3, 0, 4, 3)];
    const { mesh, oldNodeOfNew } = mendMesh(input);
    expect(oldNodeOfNew).toEqual(Uint32Array.of(1, 2, 3, 4));
    expect(mesh.fields).toEqual({ p: scalar('nodes', [11, 12, 13, 14]), q: input.fields.q });
    expect(mesh.periodic).toEqual([Uint32Array.of(0, 1, 3, 2)]);
    expectValid(mesh);
  });
});

describe('surfaces', () => {
  test('each piece follows its majority', () => {
    const cube = box(2, 2, 2);
    const inward = rowsOf(cube.elements[0]).map((row, k) => (k % 3 ? row.toReversed() : row));
    const faces = block('triangle', inward, [...cube.elements[0].tags]);
    const { mesh, notes } = mendMesh({ ...cube, elements: [faces] });
    expect(notes).toEqual(['reoriented 16 triangles', 'dropped 1 unused vertex']);
    expect(enclosedVolume(mesh)).toBeCloseTo(-1, 12);
    expectValid(mesh);
  });

  test('a non-manifold edge is listed, and no orientation crosses it', () => {
    const fins = block('triangle', rows('0 3 1, 0 3 2, 0 3 4'));
    const { mesh, notes, neighbours } = mendMesh(meshOf([...TETRAHEDRON, [-1, -1, 0]], fins));
    expect(notes).toEqual(['added 7 missing boundary elements with tag 2']);
    expect([...(neighbours ?? [])]).toEqual([-1, -1, -2, -1, -1, -2, -1, -1, -2]);
    expectValid(mesh);
  });

  test('a Möbius band may turn over only where its tag changes', () => {
    const points = [0, 1, 2, 3, 4].map((t) => [t, t * t, t ** 3]);
    const band = rows('0 1 2, 1 2 3, 2 3 4, 3 4 0, 4 0 1');
    expect(() => mendMesh(meshOf(points, block('triangle', band)))).toThrow(/one-sided/);
    expectValid(mendMesh(meshOf(points, block('triangle', band, [1, 1, 1, 1, 2]))).mesh);
  });
});

describe('other shapes and orders', () => {
  const HOUSE = rows(
    '0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1, .5 .5 2, 2 0 0, 2 0 1, .5 -1 2',
  );

  test.each([
    [[], '0 1 2 3 4 5 6 7', '4 5 6 7 8', '1 9 2 5 10 6', '4 5 8 11'],
    [
      ['hexahedron', 'pyramid', 'prism'],
      '4 5 6 7 0 1 2 3',
      '7 6 5 4 8',
      '5 10 6 1 9 2',
      '4 5 8 11',
    ],
  ])('a mixed mesh is closed outward, with %j reoriented', (turned, ...cells) => {
    const types = ['hexahedron', 'pyramid', 'prism', 'tetrahedron'] as const;
    const input = meshOf(HOUSE, ...types.map((type, k) => block(type, rows(cells[k]))));
    const { mesh, notes, neighbours } = mendMesh(input);
    expect(notes).toEqual([
      ...turned.map((type) => `reoriented 1 ${type}`),
      'added 14 missing boundary elements with tag 2',
    ]);
    expect(enclosedVolume(mesh)).toBeCloseTo(1 + 1 / 3 + 1 / 2 + 1 / 4, 12);
    expect(neighbours).toBeNull();
    expect(mendMesh(mesh).notes).toEqual([]);
  });

  test('cell fields follow their cells when blocks merge', () => {
    const input = meshOf(
      [...SQUARE, [2, 0], [-1, 0]],
      block('triangle', [[1, 4, 2]]),
      block('quadrilateral', [[0, 1, 2, 3]]),
      block('triangle', [[5, 0, 3]]),
    );
    const { mesh } = mendMesh({ ...input, fields: { q: scalar('cells', [1, 2, 3]) } });
    expect(mesh.elements.map(({ type }) => type)).toEqual(['triangle', 'quadrilateral', 'line']);
    expect(mesh.fields?.q).toEqual(scalar('cells', [1, 3, 2]));
  });

  test('a quadratic cell keeps its nodes on their edges when it is turned', () => {
    const points = rows('0 0, 0 2, 2 0, 0 1, 1 1, 1 0');
    const { mesh } = mendMesh(meshOf(points, block('triangle', [[0, 1, 2, 3, 4, 5]], 1, 2)));
    expect(rowsOf(blockOf(mesh, 'triangle'))).toEqual([[0, 2, 1, 5, 4, 3]]);
    expect(blockOf(mesh, 'line').order).toBe(2);
    expect(rowsOf(blockOf(mesh, 'line'))).toEqual(rows('2 1 4, 1 0 3, 0 2 5'));
  });
});

describe('faults', () => {
  const triangles = (text: string, points = SQUARE) =>
    meshOf(points, block('triangle', rows(text)));
  const sound = triangles('0 1 2, 0 2 3');
  const [cells] = sound.elements;

  const malformed: [string, unknown][] = [
    ['a mesh is an object', null],
    ['the dimension is 5', { ...sound, dimension: 5 }],
    ['must be a Float64Array', { ...sound, coordinates: [0, 0] }],
    ['block 1: the type is "blob"', { ...sound, elements: [{ ...cells, type: 'blob' }] }],
    ['block 1: 6 nodes and 1 tag', { ...sound, elements: [{ ...cells, tags: Int32Array.of(1) }] }],
    ['block 1: `required`', { ...sound, elements: [{ ...cells, required: Uint8Array.of(1) }] }],
    ['tetrahedra do not fit in 2', meshOf(SQUARE, block('tetrahedron', [[0, 1, 2, 3]]))],
    ['field "p": 1 value', { ...sound, fields: { p: scalar('nodes', [1]) } }],
    ['periodicity 1: there is no vertex 10', { ...sound, periodic: [Uint32Array.of(0, 9)] }],
    ['triangle 2: vertex 5 is out of range', triangles('0 1 2, 0 2 4')],
    ['vertex 3: a coordinate is NaN', triangles('0 1 2', rows('0 0, 1 0, NaN 1'))],
  ];

  test.each<[string, unknown]>([
    ...malformed,
    ['the mesh has no cells', meshOf(SQUARE)],
    ['triangle 1 (vertices 1, 2, 3) is flat', triangles('0 1 2', rows('0 0, 1 1, 3 3'))],
    ['triangle 1 (vertices 1, 2, 3) is flat', triangles('0 1 2', rows('0 0 0, 1 1 1, 3 3 3'))],
    ['it names a vertex twice', triangles('0 1 1')],
    ['triangle 3 repeats triangle 1', triangles('0 1 2, 0 2 3, 2 1 0')],
    ['triangle 3 repeats triangle 2', triangles('0 1 2, 0 1 3, 3 1 0', TETRAHEDRON)],
    ['triangle 1 and triangle 2 are tangled', triangles('0 1 2, 1 0 3')],
    ['is in 3 cells', triangles('0 1 2, 0 2 3, 0 2 4', [...SQUARE, [0, 2]])],
  ])('%s', (message, mesh) => {
    const error = { code: 'invalid-mesh', message: expect.stringContaining(message) };
    expect(() => mendMesh(mesh as Mesh)).toThrow(expect.objectContaining(error));
    expect(inspect(mesh as Mesh)).toEqual({
      faults: [error.message],
      notes: [],
      mended: null,
      isWellFormed: !malformed.some(([words]) => words === message),
    });
  });

  test('a vertex pushed through its neighbours tangles the mesh', () => {
    const mesh = box(2, 2, 2);
    expect(measureByTag(mendMesh(mesh).mesh)[1]).toBeCloseTo(1);
    mesh.coordinates.set([1.3, 0.4, 0.55], 3 * 13);
    expect(() => mendMesh(mesh)).toThrow(/tetrahedron \d+ and tetrahedron \d+ are tangled/);
  });

  test('a long list is cut short', () => {
    const mesh = box(3, 3);
    mesh.coordinates.fill(0);
    expect(inspect(mesh).faults.slice(10)).toEqual(['and 8 more faults']);
    expect(() => mendMesh(mesh)).toThrow('(and 17 more faults)');
  });
});

test('elements that lie deep inside the cells are kept', () => {
  const mesh = box(5, 5, 5);
  const isDeep = (v: number) => pointOf(mesh, v).every((x) => x > 0.3 && x < 0.7);
  const cell = rowsOf(blockOf(mesh, 'tetrahedron')).find((corners) => corners.every(isDeep))!;
  const inner = [
    block('point', [cell.slice(0, 1)]),
    block('line', [cell.slice(0, 2)]),
    block('triangle', [cell.slice(0, 3)]),
  ];
  expect(mendMesh({ ...mesh, elements: [...mesh.elements, ...inner] }).notes).toEqual([]);
});
