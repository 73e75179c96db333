import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ELEMENTS } from '../../../src/io/medit/keywords.js';
import { readFields, readMesh } from '../../../src/io/read.js';
import { writeMesh, type WriteOptions } from '../../../src/io/write.js';
import { box } from '../../../src/mesh/box.js';
import { cellCount, type ElementBlock, type Field, type Mesh } from '../../../src/mesh/mesh.js';
import { nodesPerElement } from '../../../src/mesh/shapes.js';
import { expectValid } from '../../support/expect-valid.js';
import { SQUARE_MESH } from '../../support/medit.js';
import { block, meshOf, rows } from '../../support/meshes.js';

const VERTICES = 9;
const exactly = (length: number) => ({ minLength: length, maxLength: length });

function blocks({ type, order }: (typeof ELEMENTS)[number]): fc.Arbitrary<ElementBlock> {
  const size = nodesPerElement(type, order);
  return fc.record({
    type: fc.constant(type),
    order: fc.constant(order),
    nodes: fc.uint32Array({ ...exactly(2 * size), max: VERTICES - 1 }),
    tags: fc.int32Array(exactly(2)),
  });
}

/** Any blocks that both flavours hold, with fields of every kind at the nodes and on the cells. */
function meshes(isSingle: boolean): fc.Arbitrary<Mesh> {
  const finite = { noNaN: true, noDefaultInfinity: true };
  const reals = (length: number) =>
    fc
      .array(isSingle ? fc.float(finite) : fc.double(finite), exactly(length))
      .map((values) => Float64Array.from(values));
  const field = (at: Field['at'], kind: Field['kind'], components: number, count: number) =>
    reals(components * count).map((values): Field => ({ at, kind, components, values }));
  return fc
    .subarray(
      ELEMENTS.filter(({ code }) => code !== null),
      { minLength: 1, maxLength: 5 },
    )
    .chain((keywords) => fc.tuple(...keywords.map(blocks)))
    .chain((elements) => {
      const cells = cellCount({ dimension: 3, coordinates: new Float64Array(0), elements });
      return fc.record({
        dimension: fc.constant(3 as const),
        coordinates: reals(3 * VERTICES),
        elements: fc.constant(elements),
        periodic: fc.tuple(fc.uint32Array({ ...exactly(4), max: VERTICES - 1 })),
        fields: fc.record({
          a_1: field('nodes', 'symmetric', 6, VERTICES),
          a_2: field('nodes', 'scalar', 1, VERTICES),
          a_3: field('cells', 'vector', 3, cells),
        }),
      });
    });
}

test.each<WriteOptions>([
  { format: 'mesh' },
  { format: 'meshb' },
  { format: 'meshb', version: 1, byteOrder: 'big' },
  { format: 'meshb', version: 3 },
  { format: 'meshb', version: 4, byteOrder: 'big' },
])('any mesh and its fields come back exactly from %j', async (options) => {
  await fc.assert(
    fc.asyncProperty(meshes(options.version === 1), async (mesh) => {
      const { bytes, sideFiles } = await writeMesh(mesh, options);
      const back = await readMesh(bytes);
      const [{ suffix, bytes: side }] = sideFiles;
      const { fields } = await readFields(side, { name: `a${suffix}` });
      expect(back.notes).toEqual([]);
      expect({ ...back.mesh, fields }).toEqual(mesh);
    }),
    { seed: 9, numRuns: 60 },
  );
});

test.each(['mesh', 'meshb'] as const)(
  'corners, ridges and required marks survive .%s',
  async (format) => {
    const { mesh } = await readMesh(Buffer.from(SQUARE_MESH));
    const { bytes, sideFiles, notes } = await writeMesh(mesh, { format });
    expect({ sideFiles, notes }).toEqual({ sideFiles: [], notes: [] });
    expect(bytes.buffer.byteLength).toBe(bytes.length);
    expect((await readMesh(bytes)).mesh).toEqual(mesh);
  },
);

test('a mesh of many chunks comes back', async () => {
  const mesh = box(20, 20, 20);
  const { mesh: back } = await readMesh((await writeMesh(mesh, { format: 'mesh' })).bytes);
  expect(back).toEqual(mesh);
});

test('pentatopes go into text, and binary refuses them', async () => {
  const mesh = box(1, 1, 1, 1);
  const { mesh: back } = await readMesh((await writeMesh(mesh, { format: 'mesh' })).bytes);
  expect(back).toEqual(mesh);
  await expect(writeMesh(mesh, { format: 'meshb' })).rejects.toMatchObject({ code: 'unsupported' });
  expectValid(back);
});

test('a planar mesh saved in 3D keeps its 2D tensors', async () => {
  const values = Float64Array.from({ length: 9 }, (_, k) => k);
  const m: Field = { at: 'nodes', kind: 'symmetric', components: 3, values };
  const mesh = meshOf(rows('0 0 0, 1 0 0, 0 1 0'), block('triangle', [[0, 1, 2]]));
  const { sideFiles } = await writeMesh({ ...mesh, fields: { m } }, { format: 'mesh' });
  expect((await readFields(sideFiles[0].bytes, { name: 'm.sol' })).fields).toEqual({ m });
});

test('what is lost is said', async () => {
  const mesh = box(1, 1, 3);
  mesh.tagNames = [{ dimension: 2, tag: 1, name: 'inlet' }];
  mesh.elements.push({ ...block('prism', [[0, 1, 2, 4, 5, 6]]), required: Uint8Array.of(1) });
  mesh.fields = { u: { at: 'nodes', kind: 'vector', components: 5, values: new Float64Array(80) } };
  expect((await writeMesh(mesh, { format: 'meshb', version: 1 })).notes).toEqual([
    'left out the required marks of 1 prism of order 1',
    'left out the names of 1 tag',
    'version 1 rounds real numbers to 32 bits',
    'wrote u as 5 scalars',
    'wrote the field "u" with no name',
  ]);
});

test.each([
  ['unknown-format', { format: 'dwg' }],
  ['unknown-format', undefined],
  ['invalid-option', { format: 'meshb', version: 5 }],
  ['invalid-option', { format: 'meshb', byteOrder: 'middle' }],
])('%s for %j', (code, options) =>
  expect(writeMesh(box(1, 1), options as never)).rejects.toMatchObject({ code }),
);

test('a malformed mesh is not written', async () => {
  const mesh = meshOf(rows('0 0, 1 0'), block('triangle', [[0, 1, 2]]));
  await expect(writeMesh(mesh, { format: 'mesh' })).rejects.toMatchObject({ code: 'invalid-mesh' });
});
