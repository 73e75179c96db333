import fc from 'fast-check';
import { expect, it } from 'vitest';
import { adapt, mend } from '../../../src/index.js';
import { readCase } from '../../../src/io/foam/read-case.js';
import { readPolyMesh } from '../../../src/io/foam/read-poly-mesh.js';
import { encodeCase } from '../../../src/io/foam/write-case.js';
import { box } from '../../../src/mesh/box.js';
import { blocksOfDimension, cellBlocks, cellCount } from '../../../src/mesh/mesh.js';
import type { ElementBlock, Field, Mesh } from '../../../src/mesh/mesh.js';
import { pointOf } from '../../support/expect-valid.js';
import { dictionary, foamFile, inMemory, TWO_CELLS, volField } from '../../support/foam-cases.js';
import type { Files } from '../../support/foam-cases.js';
import { block, blockOf, meshOf, rows, rowsOf } from '../../support/meshes.js';
import { mixedGrid } from '../../support/mixed-grid.js';
import { house } from '../../support/refined.js';
import { randomStream } from '../../support/shapes.js';
import { expectSurvivesDamage, field, SPACETIME } from '../../support/solver-files.js';

const read = async (files: Files) => (await readCase(inMemory(files), 'case/a.foam')).mesh;

async function write(mesh: Mesh, options?: Parameters<typeof encodeCase>[2], target: Files = {}) {
  const { files, notes } = await encodeCase(inMemory(target), mesh, options);
  const all = Object.fromEntries(files.map(({ path, chunks }) => [path, Buffer.concat(chunks)]));
  return { files: all, notes, text: (path: string) => all[path].toString().replace(/\s+/g, ' ') };
}

/** The same for any numbering: each element by its corners' places, with its tag and a cell's values. */
function described(mesh: Mesh) {
  const place = (node: number) => pointOf(mesh, node).join();
  const keysOf = (blocks: ElementBlock[]) =>
    blocks.flatMap((one) =>
      rowsOf(one).map((nodes, k) => `${nodes.map(place).sort().join(' ')} tag ${one.tags[k]}`),
    );
  const valuesAt = (cell: number) =>
    Object.values(mesh.fields ?? {}).map(({ values, components: n }) =>
      values.subarray(n * cell, n * cell + n),
    );
  return {
    cells: keysOf(cellBlocks(mesh))
      .map((key, cell) => `${key} ${valuesAt(cell)}`)
      .sort(),
    facets: keysOf(blocksOfDimension(mesh.elements, mesh.dimension - 1)).sort(),
  };
}

function withRandomFields(mesh: Mesh, seed: number): Mesh {
  const random = randomStream(seed);
  const of = (kind: Field['kind'], components: number): Field => {
    const values = new Float64Array(components * cellCount(mesh)).map(
      () => (random() - 0.5) * 1e-7,
    );
    return { at: 'cells', kind, components, values };
  };
  const n = mesh.dimension;
  const fields = { R: of('symmetric', (n * (n + 1)) / 2), U: of('vector', n), p: of('scalar', 1) };
  return { ...mesh, fields };
}

const grids = fc.record({
  counts: fc.array(fc.integer({ min: 2, max: 3 }), { minLength: 2, maxLength: 3 }),
  seed: fc.nat(1000),
  simplices: fc.boolean(),
  encoding: fc.constantFrom('text' as const, 'binary' as const),
  gzip: fc.boolean(),
});

it('gives back any grid with its tags and fields, from faces in upper-triangular order', () =>
  fc.assert(
    fc.asyncProperty(grids, async ({ counts, seed, simplices, ...options }) => {
      const random = randomStream(seed);
      const place = (...at: number[]) => at.slice(0, counts.length).map((x) => x + 0.2 * random());
      const grid = mixedGrid(counts, { seed, place, isHalved: (i, j) => (i + j) % 2 === 0 });
      const mesh = withRandomFields(mend(grid, { simplices }).mesh, seed);
      const { files } = await write(mesh, options);
      const back = await read(files);
      expect(described(back)).toEqual(described(mesh));
      expect(mend(back).notes).toEqual([]);
      const { owners, neighbours } = await readPolyMesh(inMemory(files), [], []);
      expect(neighbours.every((cell, face) => owners[face] < cell)).toBe(true);
      const keys = neighbours.map((cell, face) => 1000 * owners[face] + cell);
      expect(keys).toEqual(keys.toSorted());
    }),
    { seed: 1, numRuns: 40 },
  ));

it('gives back periodic pairs through cyclic patches', () =>
  fc.assert(
    fc.asyncProperty(grids, async ({ counts, seed, simplices }) => {
      const grid = mixedGrid(counts, { seed, periodic: [0, 1], isHalved: (i) => i === 1 });
      const { mesh } = mend(grid, { simplices });
      const pairsOf = (one: Mesh) =>
        one.periodic!.map((pairs) =>
          [...pairs]
            .flatMap((node, at) =>
              at % 2 ? [] : `${[node, pairs[at + 1]].map((end) => pointOf(one, end)).join(' ')}`,
            )
            .sort(),
        );
      expect(pairsOf(await read((await write(mesh)).files))).toEqual(pairsOf(mesh));
    }),
    { seed: 2, numRuns: 15 },
  ));

it('gives back each shape of cell, and survives damage to binary files', async () => {
  const mesh = withRandomFields(mend(house()).mesh, 3);
  const { files } = await write(mesh, { encoding: 'binary' });
  const back = await read(files);
  expect([described(back), mend(back).notes]).toEqual([described(mesh), []]);
  for (const path of ['constant/polyMesh/faces', 'constant/polyMesh/cellZones', '0/U'])
    await expectSurvivesDamage(
      files[path],
      'case/',
      (bytes) => read({ ...files, [path]: bytes }),
      150,
    );
});

it.each([
  ['x', '$3 $1 $2', '(7 5 6)', '(33 13 23 11 12 22)'],
  ['y', '$2 $3 $1', '(6 7 5)', '(22 23 12 33 13 11)'],
])('puts a case that is empty along %s back in its own axes', async (_, turn, vector, tensor) => {
  const path = 'constant/polyMesh/points';
  const mesh = await read({
    ...TWO_CELLS,
    [path]: TWO_CELLS[path].replace(/(?<=\()(\S+) (\S+) ([^\s)]+)(?=\))/g, turn),
    '0/U': volField('Vector', `uniform ${vector}`),
    '0/R': volField('SymmTensor', `uniform ${tensor}`),
  });
  const isMirrored = turn.startsWith('$2');
  expect([...mesh.fields!.U.values.slice(0, 3)]).toEqual(isMirrored ? [6, 5, 7] : [5, 6, 7]);
  expect(mesh.fields!.R.values.slice(0, 6).join(' ')).toBe(
    isMirrored ? '22 12 11 23 13 33' : '11 12 22 13 23 33',
  );
  const { files, text } = await write(mesh);
  expect(text('0/U')).toContain(`uniform ${vector}`);
  expect(text('0/R')).toContain(`uniform ${tensor}`);
  const back = await read(files);
  expect([described(back), mend(back).notes]).toEqual([described(mesh), []]);
  expect(back.fields!.U.foam!.case.layer).toEqual(mesh.fields!.U.foam!.case.layer);
});

const SOLVED: Files = {
  ...TWO_CELLS,
  'system/controlDict': dictionary('startFrom startTime;\nstartTime 0;\nendTime 50;'),
  'constant/transportProperties': dictionary('nu 1;'),
  '50/T': volField(
    'Scalar',
    'nonuniform List<scalar> 2(1 2)',
    `inlet { type fixedValue; value uniform 300; }
     walls { type fixedGradient; gradient nonuniform List<scalar> 4(1 2 3 4); }`,
    '0 0 0 1 0 0 0',
  ),
};

it.each([1, 2])('keeps the settings of a case through adaptation in %i parts', async (parts) => {
  const options = { metric: 0.125, simplices: true, parts, backend: 'cpu' } as const;
  const { mesh } = await adapt(await read(SOLVED), options);
  const { files, text, notes } = await write(structuredClone(mesh));
  expect(text('50/T')).toContain('dimensions [0 0 0 1 0 0 0];');
  expect(text('50/T')).toContain('inlet { type fixedValue; value uniform 300; }');
  expect(text('constant/polyMesh/boundary')).toMatch(
    /walls \{ type wall; inGroups .*solid.* sides \{ type empty/,
  );
  expect(text('system/controlDict')).toContain('startFrom latestTime;');
  expect(text('constant/transportProperties')).toContain('nu 1;');
  expect(notes).toEqual([
    '"T": given zeroGradient on "outlet", where it had no condition',
    'copied system/controlDict, constant/transportProperties from the case that was read',
    'the fields are at time 50, so raise endTime above that in case/system/controlDict',
  ]);
  const { parts: texts, sites } = (await read(files)).fields!.T.foam!.conditions.walls;
  const [gradient] = texts.filter((part) => typeof part === 'object');
  expect(gradient.values.length).toBeGreaterThan(20);
  const nearest = (face: number) => 1 + +(sites![3 * face] > 1) + 2 * sites![3 * face + 1];
  expect(gradient.values).toEqual(gradient.values.map((_, face) => nearest(face)));
});

it("takes the target's types and conditions for a mesh that has lost its own", async () => {
  const solved = await read(SOLVED);
  const tagNames = solved.tagNames!.map(({ dimension, tag, name }) => ({ dimension, tag, name }));
  const bare = { ...solved, tagNames, fields: { T: field('nodes', 'scalar', '0, 1, 2, 0, 1, 2') } };
  const { files, text, notes } = await write(bare, {}, SOLVED);
  expect(text('constant/polyMesh/boundary')).toContain('walls { type wall;');
  expect(text('50/T')).toMatch(/volScalarField.* 2 \( 0.5 1.5 \).*uniform 300/);
  expect(files['system/controlDict']).toBeUndefined();
  expect(notes).toContain(
    'the fields are at time 50, so set startFrom to latestTime in case/system/controlDict',
  );
});

it('keeps a point field on the points', async () => {
  const body = `dimensions [0 1 0 0 0]; internalField nonuniform (1 2 3 4 5 6 1 2 3 4 5 6);
    boundaryField { inlet { type fixedValue; value nonuniform 4(1 1 4 4); } }`;
  const mesh = await read({ ...TWO_CELLS, '0/h': foamFile('pointScalarField', body) });
  const { files, text } = await write(mesh);
  expect((await read(files)).fields!.h).toMatchObject({
    at: 'nodes',
    values: mesh.fields!.h.values,
  });
  expect(text('0/h')).toContain('value nonuniform List<scalar> 4 ( 4 1 1 4 )');
});

it('gives defaults to the patches and fields of other formats, with notes', async () => {
  const tagNames = ['BCWallViscous', 'BCSymmetryPlane', 'cyclicAMI', 'cyclic'].map(
    (condition, k) => ({
      dimension: 1,
      tag: k + 1,
      name: 'abcd'[k],
      condition,
    }),
  );
  const fields = {
    many: field('cells', 'vector', '1 2 3 4, 5 6 7 8'),
    gap: field('cells', 'scalar', '1, NaN'),
    u: field('nodes', 'vector', '3 0, 3 0, 3 0, 3 0'),
  };
  const { files, text, notes } = await write({ ...box(1, 1), tagNames, fields });
  const types = (path: string) =>
    text(path)
      .match(/(?<=type )\w+/g)!
      .join(' ');
  expect(types('constant/polyMesh/boundary')).toBe('wall symmetryPlane patch patch empty empty');
  expect(types('0/u')).toBe('zeroGradient symmetryPlane zeroGradient zeroGradient empty empty');
  expect(text('0/u')).toContain('internalField uniform (3 0 0);');
  expect(
    Object.keys(files)
      .filter((path) => path[0] === '0')
      .join(),
  ).toBe('0/many_1,0/many_2,0/many_3,0/many_4,0/u');
  expect(notes.join('\n')).toMatch(
    /"d" the type patch, not cyclic[^]*"c" the type patch[^]*"gap": left out[^]*"u": averaged/,
  );
});

it('writes any name as a word, and no file outside its folder', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 80 }),
    fc.string({ maxLength: 4 }),
    fc.constantFrom(
      '../../x',
      '..',
      'uniform',
      'a.gz',
      'p~',
      '__proto__',
      'FoamFile',
      '7',
      'a)(',
      'front',
    ),
  );
  const square = box(1, 1);
  return fc.assert(
    fc.asyncProperty(name, name, async (first, second) => {
      const tagNames = [first, second].map((name, k) => ({ dimension: 1, tag: k + 1, name }));
      tagNames.push({ dimension: 2, tag: cellBlocks(square)[0].tags[0], name: first });
      const fields = Object.fromEntries(
        [first, second].map((name) => [name, field('cells', 'scalar', '1, 2')]),
      );
      const { files } = await write({ ...square, tagNames, fields });
      for (const path of Object.keys(files))
        expect(path).toMatch(/^(0|system|constant\/polyMesh)\/[^/\\.][^/\\]*$/);
      const back = await read(files);
      expect(Object.keys(back.fields!)).toHaveLength(Object.keys(fields).length);
      expect(new Set(blockOf(back, 'line').tags).size).toBe(4);
    }),
    { seed: 4, numRuns: 150 },
  );
});

it('writes a wall between two cells on both its sides, and unlisted facets as defaultFaces', async () => {
  const points = rows('0 0 0, 1 0 0, 0 1 0, 9 9 9, 0 0 1, 0 0 -1');
  const mesh = meshOf(
    points,
    block('tetrahedron', rows('0 1 2 4, 0 2 1 5')),
    block('triangle', rows('0 1 2'), 5),
  );
  const tagNames = [{ dimension: 2, tag: 5, name: 'plate', condition: 'wall' }];
  const { text } = await write({ ...mesh, tagNames });
  expect(text('constant/polyMesh/boundary')).toMatch(
    /plate \{ type wall; nFaces 2; startFace 0; \} defaultFaces/,
  );
  expect(text('constant/polyMesh/owner')).toContain('nPoints:5 nCells:2 nFaces:8 nInternalFaces:0');
  expect((await write(mesh)).notes).toContain('left out the tags of 1 facet off the boundary');
});

it('refuses what no case can hold', async () => {
  const points = rows('0 0 0, 1 0 0, 0 1 0, 0 0 1, 0 0 -1, 0 0 2');
  const tetrahedra = block('tetrahedron', rows('0 1 2 3, 0 2 1 4, 0 1 2 5'));
  await expect(write(SPACETIME)).rejects.toThrow(/no 4D meshes/);
  await expect(write(meshOf(points, block('triangle', rows('0 1 3'))))).rejects.toThrow(
    /a surface in space/,
  );
  await expect(write(meshOf(points, tetrahedra))).rejects.toThrow(
    /tetrahedron 1: .* more than two cells/,
  );
});
