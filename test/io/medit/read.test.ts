import { describe, expect, test } from 'vitest';
import { readFields, readMesh } from '../../../src/io/read.js';
import { writeFields, writeMesh } from '../../../src/io/write.js';
import { inspect } from '../../../src/mesh/mend/mend.js';
import { expectValid } from '../../support/expect-valid.js';
import { solution, SQUARE_MESH } from '../../support/medit.js';
import { block, blockOf, meshOf, rows } from '../../support/meshes.js';
import { expectSurvivesDamage } from '../../support/solver-files.js';

const read = (text: string | Uint8Array, name = 'a.mesh') => readMesh(Buffer.from(text), { name });

const SQUARE = meshOf(
  rows('0 0, 1.5 0, 1.5 1.25, 0 1.25'),
  {
    ...block('point', [[0], [3]], [7, 9]),
    sharp: Uint8Array.of(1, 0),
    required: Uint8Array.of(0, 1),
  },
  {
    ...block('line', rows('0 1, 1 2, 2 3, 3 0'), [1, 2, 3, 4]),
    sharp: Uint8Array.of(1, 0, 1, 0),
    required: Uint8Array.of(0, 1, 0, 0),
  },
  block('triangle', rows('0 1 2, 0 2 3'), [10, -20]),
);

describe('text as people save it', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each<[string, (text: string) => string | Uint8Array]>([
    ['plain', (text) => text],
    ['on one line', (text) => text.replaceAll('\n', ' ')],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR and comments', (text) => text.replaceAll('\n', ' # Vertices 3\r')],
    ['tabs and blank lines', (text) => text.replaceAll(' ', '\t').replaceAll('\n', '\n \n')],
    ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => utf16(`\ufeff${text}`)],
    ['UTF-16, big-endian with no mark', (text) => utf16(text).swap16()],
    ['a Latin-1 comment', (text) => Buffer.from(`# géométrie\n${text}`, 'latin1')],
    ['lower case', (text) => text.toLowerCase()],
    ['Fortran exponents', (text) => text.replaceAll('1.25', '0.125D+01')],
    ['text after End', (text) => `${text}Vertices 9`],
    ['vertices last', (text) => text.replace(/(Vertices[^E]*)(.*)End/s, '$2$1End')],
    ['triangles in two sections', (text) => text.replace('2\n1 2 3 10', '1 1 2 3 10 Triangles 1')],
  ])('%s', async (_, save) => {
    const { mesh, notes } = await read(save(SQUARE_MESH));
    expect({ mesh, notes }).toEqual({ mesh: SQUARE, notes: [] });
    expectValid(mesh);
  });

  test('unknown sections are passed over, and named', async () => {
    const extra = 'Identifier\n"the End of Edges"\nNormals 1 0 1e0\nComments\n1\nEdges are fine\n';
    const { mesh, notes } = await read(SQUARE_MESH.replace('Triangles', `${extra}Triangles`));
    expect(mesh).toEqual(SQUARE);
    expect(notes).toEqual(['passed over these sections: "Identifier", Normals, Comments']);
  });

  test('a missing End, and references that have no home, are noted', async () => {
    const { notes } = await read(SQUARE_MESH.replace('End', '').replace('1.25 0', '1.25 5'));
    expect(notes).toEqual([
      expect.stringContaining('no End keyword'),
      expect.stringContaining('references of 1 vertex'),
    ]);
  });
});

describe('bad text', () => {
  test.each([
    [/^[^]*$/, '', 'a.mesh: the file is empty'],
    [/^[^]*$/, 'hello', 'a.mesh: there is no Dimension keyword'],
    [/^/, 'MFEM mesh v1.0\n', "line 1: this is MFEM's"],
    [/ -20[^]*/, '      ', 'line 18, triangle 2: the file is cut off inside Triangles'],
    [/gles[^]*/, '', 'line 15: the file is cut off: it stops in "Trian"'],
    [/Triangles[^]*/, '', 'a.mesh: the file seems cut off: it has no 2D cells and no End'],
    ['Dimension 2', 'Dimension 7', 'line 2: the dimension is 7'],
    [
      'Vertices\n4',
      'Vertices\n4000000000000',
      'line 4: the count of Vertices is 4000000000000, but',
    ],
    ['Vertices\n4', 'Vertices\n-4', 'line 4: the count of Vertices is -4'],
    ['Vertices\n4', 'Vertices\n3', 'line 8: expected a keyword, but found "0.0"'],
    ['Vertices\n4', 'Vertices\n5', 'line 9, vertex 5: expected a number, but found "Edges"'],
    ['1.5 1.25', '1.5 nan', 'line 7, vertex 3: a coordinate is NaN'],
    ['1.5 1.25', '1,5 1,25', 'found "1,5": write decimals with a point'],
    ['1.5 1.25', '1.5 x\u200by', 'found "x?y"'],
    ['1 3 4 -20', '1 3 5 -20', 'line 18, triangle 2: vertex 5 is out of range; the file has 4'],
    ['1 3 4 -20', '0 2 3 -20', 'vertex 0 is out of range; vertices count from 1'],
    ['1 3 4 -20', '1 3 4294967300 -20', 'vertex 4294967300 is out of range'],
    ['-20', '3000000000', 'the reference 3000000000 does not fit'],
    ['Ridges\n2\n1', 'Ridges\n2\n5', 'a.mesh: Ridges entry 1: edge 5 is out of range'],
    ['End', 'PeriodicVertices 1 1 5 End', 'a.mesh: periodicity 1: there is no vertex 5'],
  ])('%s as %j', async (from, to, message) => {
    await expect(read(SQUARE_MESH.replace(from, to))).rejects.toMatchObject({
      code: 'bad-file',
      message: expect.stringContaining(message),
    });
  });
});

describe('binary files', () => {
  /** Laid out from libMeshb's description, with none of our writer. */
  function binary(version: number, isLittle: boolean, precision?: number) {
    const number = (method: string, size: number, value: number | bigint) => {
      const bytes = Buffer.alloc(size);
      (bytes as never as Record<string, (x: unknown) => void>)[`write${method}LE`](value);
      return isLittle ? bytes : bytes.reverse();
    };
    const word = (x: number) => number('Int32', 4, x);
    const long = (x: number) => number('BigInt64', 8, BigInt(x));
    const [integer, offset] = [version > 3 ? long : word, version > 2 ? long : word];
    const isSingle = version === 1 || precision === 32;
    const real = (x: number) => (isSingle ? number('Float', 4, x) : number('Double', 8, x));
    let file = Buffer.concat([word(1), word(version)]);
    const section = (code: number, ...body: Buffer[]) => {
      const end = Buffer.concat([file, word(code), offset(0), ...body]).length;
      file = Buffer.concat([file, word(code), offset(code === 54 ? 0 : end), ...body]);
    };
    section(3, word(2));
    if (precision) section(155, integer(precision));
    section(4, integer(3), ...rows('0 0, 2 0, 0 .5').flatMap((p) => [...p.map(real), integer(0)]));
    section(6, ...[1, 1, 2, 3, -5].map(integer));
    if (precision) section(999, word(4), word(4));
    section(54);
    return file;
  }
  const TRIANGLE = meshOf(rows('0 0, 2 0, 0 .5'), block('triangle', [[0, 1, 2]], -5));
  const layouts = ([1, 2, 3, 4] as const).flatMap((version) =>
    (['little', 'big'] as const).map((byteOrder) => ({ version, byteOrder })),
  );

  test.each(layouts)('%j is read and written byte for byte', async (layout) => {
    const bytes = binary(layout.version, layout.byteOrder === 'little');
    expect(await read(bytes, 'a.meshb')).toEqual({ mesh: TRIANGLE, notes: [] });
    const written = await writeMesh(TRIANGLE, { format: 'meshb', ...layout });
    expect(Buffer.from(written.bytes)).toEqual(bytes);
  });

  test('a stated precision is obeyed, and an unknown keyword passed over', async () => {
    const notes = ['passed over these sections: keyword 999'];
    expect(await read(binary(4, true, 32))).toEqual({ mesh: TRIANGLE, notes });
  });

  test('no cut-off file reads without a word', async () => {
    const bytes = binary(2, true);
    for (let length = 0; length < bytes.length - 4; length++) {
      const said = await read(bytes.subarray(0, length), 'a.meshb').then(
        ({ notes }) => notes.join(),
        (error) => error.message,
      );
      expect(said).toMatch(length < 4 ? /^a.meshb/ : /cut off/);
    }
  });

  test.each([
    [4, 9, 'byte 4: the version is 9'],
    [12, 8, 'Dimension ends at byte 8, before it starts'],
    [
      28,
      2 ** 31 - 1,
      'byte 28: the count of Vertices is 2147483647, but there is room for at most 3',
    ],
  ])('at byte %i, %i is refused', async (at, value, message) => {
    const bytes = binary(2, true);
    bytes.writeInt32LE(value, at);
    await expect(read(bytes)).rejects.toThrow(message);
  });
});

describe('high-order nodes', () => {
  const withNodes = (count: number, sections: string) =>
    read(`Dimension 3 Vertices ${count} ${'0 0 0 0 '.repeat(count)} ${sections} End`);

  test('a quadratic tetrahedron swaps its last two nodes', async () => {
    const { mesh } = await withNodes(10, 'TetrahedraP2 1 1 2 3 4 5 6 7 8 9 10 0');
    expect([...blockOf(mesh, 'tetrahedron').nodes]).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 9, 8]);
  });

  test("a file's own ordering is applied", async () => {
    const ordering = 'TrianglesP2Ordering 6  2 0 0  1 1 0  0 2 0  1 0 1  0 1 1  0 0 2';
    const { mesh } = await withNodes(6, `TrianglesP2 1 1 2 3 4 5 6 0 ${ordering}`);
    expect([...blockOf(mesh, 'triangle').nodes]).toEqual([0, 2, 5, 1, 4, 3]);
  });

  test('control points are not taken for nodes', async () => {
    const reading = withNodes(3, 'BezierBasis 1 EdgesP2 1 1 2 3 0');
    await expect(reading).rejects.toMatchObject({ code: 'unsupported' });
  });
});

describe('solutions', () => {
  const fieldsOf = async (text: string) =>
    (await readFields(Buffer.from(text), { name: 'runs/flow.SOL' })).fields;
  const field = (kind: string, components: number, ...values: number[]) => {
    return { at: 'nodes', kind, components, values: Float64Array.from(values) };
  };

  test("one field takes the file's name, and a tensor keeps the file's order", async () => {
    const fields = await fieldsOf(solution(3, '1 3', ['11 21 22 31 32 33']));
    expect(fields).toEqual({ flow: field('symmetric', 6, 11, 21, 22, 31, 32, 33) });
  });

  test('End may be missing, with a note if the last number may be cut', async () => {
    const notesOf = async (ending: string) =>
      (await readFields(Buffer.from(solution(2, '1 1', ['0.25']).replace('\nEnd\n', ending))))
        .notes;
    expect(await notesOf('\n')).toEqual([]);
    expect(await notesOf('')).toEqual([expect.stringContaining('cut off')]);
  });

  test('several fields share each row', async () => {
    expect(await fieldsOf(solution(2, '2 1 2', ['1 2 3', '4 5 6']))).toEqual({
      flow_1: field('scalar', 1, 1, 4),
      flow_2: field('vector', 2, 2, 3, 5, 6),
    });
  });

  test.each([
    [solution(2, '1 5', ['1']), 'line 5: a field has type 5'],
    [solution(2, '1 3', ['1.0 0.0 1.0', '1.0 0.0']), 'line 8, vertex 2: expected a number'],
    [SQUARE_MESH, 'this is a mesh, not a solution'],
  ])('a bad one is refused', (text, message) => expect(fieldsOf(text)).rejects.toThrow(message));

  test('a solution is not a mesh', () =>
    expect(read(solution(2, '1 1', ['1']))).rejects.toThrow('this is a solution, not a mesh'));
});

test.each(['mesh', 'meshb', 'sol', 'solb'] as const)(
  'a damaged .%s is read, or refused by name',
  async (format) => {
    const values = Float64Array.from({ length: 12 }, (_, k) => k / 7);
    const fields = { m: { at: 'nodes', kind: 'symmetric', components: 3, values } } as const;
    const isMesh = format === 'mesh' || format === 'meshb';
    const { bytes } = await (isMesh
      ? writeMesh(SQUARE, { format })
      : writeFields({ ...SQUARE, fields }, { format }));
    const name = `a.${format}`;
    const readDamaged = async (source: Uint8Array) => {
      if (!isMesh) return readFields(source, { name });
      const { mended } = inspect((await readMesh(source, { name })).mesh);
      if (mended) expectValid(mended.mesh);
    };
    await expectSurvivesDamage(bytes, name, readDamaged, 1500);
  },
);

describe('under the keyword of a linear element', () => {
  const VERTICES = 'Dimension 2\nVertices\n6\n0 0 0\n2 0 0\n0 2 0\n1 0 0\n1 1 0\n0 1 0\n';
  const elementsOf = async (sections: string) =>
    (await read(`MeshVersionFormatted 2\n${VERTICES}${sections}End\n`)).mesh.elements;

  test('a row of all its nodes, as Gmsh 4.8 writes it, is an element of high order', async () =>
    expect(await elementsOf('Edges\n1\n1 2 4 8\nTriangles\n1\n1 2 3 4 5 6 7\n')).toMatchObject([
      { type: 'line', order: 2, nodes: Uint32Array.of(0, 1, 3), tags: Int32Array.of(8) },
      { type: 'triangle', order: 2, tags: Int32Array.of(7) },
    ]));

  test('two linear ones on each line stay linear', async () =>
    expect(await elementsOf('Edges\n4\n1 4 8 4 2 8\n2 5 8 5 3 8\n')).toMatchObject([
      { type: 'line', order: 1, tags: Int32Array.of(8, 8, 8, 8) },
    ]));
});
