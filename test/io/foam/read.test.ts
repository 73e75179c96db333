import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../src/io/foam/read-case.js';
import { mendMesh } from '../../../src/mesh/mend/mend.js';
import type { Field } from '../../../src/mesh/mesh.js';
import { BOUNDARY, dictionary, foamFile, inMemory } from '../../support/foam-cases.js';
import { TWO_CELLS, volField, type Files } from '../../support/foam-cases.js';
import { blockOf, rowsOf } from '../../support/meshes.js';
import { expectSurvivesDamage, SAVED_FORMS } from '../../support/solver-files.js';

const MESH = 'constant/polyMesh';
const read = (files: Files = {}) => readCase(inMemory({ ...TWO_CELLS, ...files }), 'case/a.foam');
const edited = (name: string, from: string | RegExp, to: string) => ({
  [`${MESH}/${name}`]: TWO_CELLS[`${MESH}/${name}`].replace(from, to),
});
const conditionsOf = ({ foam }: Field) =>
  Object.fromEntries(
    Object.entries(foam!.conditions).map(([name, { parts }]) => [
      name,
      parts
        .map((part) => (typeof part === 'string' ? part : part.values))
        .join('')
        .replace(/\s+/g, ' ')
        .trim(),
    ]),
  );

describe('the mesh', () => {
  it('is planar if it is one layer between empty patches', async () => {
    const { mesh, notes } = await read();
    expect([...mesh.coordinates]).toEqual([0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1]);
    expect(rowsOf(blockOf(mesh, 'line')).join(' ')).toBe('3,0 2,5 0,1 1,2 4,3 5,4');
    expect([...blockOf(mesh, 'line').tags]).toEqual([1, 2, 3, 3, 3, 3]);
    expect(mesh.tagNames).toMatchObject([
      { dimension: 1, tag: 1, name: 'inlet', condition: 'patch' },
      { dimension: 1, tag: 2, name: 'outlet', condition: 'patch' },
      { dimension: 1, tag: 3, name: 'walls', condition: 'wall' },
    ]);
    expect([...notes, ...mendMesh(mesh).notes]).toEqual([]);
  });

  it('is solid if it has no empty patches, or has them across two axes', async () => {
    const solid = await read(edited('boundary', 'type empty', 'type symmetry'));
    expect(blockOf(solid.mesh, 'hexahedron').tags).toHaveLength(2);
    expect([...solid.notes, ...mendMesh(solid.mesh).notes]).toEqual([]);
    const { mesh, notes } = await read(edited('boundary', 'type wall', 'type empty'));
    expect([mesh.dimension, notes]).toEqual([3, [expect.stringMatching(/^read the case as 3D/)]]);
  });

  it.each(SAVED_FORMS)('is the same with %s', async (_, save) => {
    const saved = Object.entries(TWO_CELLS).map(([path, text]) => [path, save(text)]);
    expect(await read(Object.fromEntries(saved))).toEqual(await read());
  });

  it('may be compressed, or pad its neighbours', async () => {
    const files = { ...TWO_CELLS, ...edited('neighbour', '1{1}', `11(1${' -1'.repeat(10)})`) };
    const packed = Object.entries(files).map(([path, text]) => [`${path}.gz`, gzipSync(text)]);
    expect(await readCase(inMemory(Object.fromEntries(packed)), 'a.foam')).toEqual(await read());
  });

  it.each([
    ['LSB', 32, 64],
    ['LSB', 64, 32],
    ['MSB', 64, 64],
    ['MSB', 32, 32],
  ])('may be binary: %s, labels of %i bits and scalars of %i', async (order, label, scalar) => {
    const list = (count: number, numbers: number[], isLabel: boolean) => {
      const bytes = (isLabel ? label : scalar) / 8;
      const Type = bytes === 4 ? (isLabel ? Int32Array : Float32Array) : Float64Array;
      const array =
        isLabel && bytes === 8 ? BigInt64Array.from(numbers, BigInt) : new Type(numbers);
      const data = Buffer.from(array.buffer);
      if (order === 'MSB') data[bytes === 4 ? 'swap32' : 'swap64']();
      return [Buffer.from(`\n${count}\n(`), data, Buffer.from(')')];
    };
    const file = (className: string, ...lists: Buffer[][]) => {
      const format = `binary; arch "${order};label=${label};scalar=${scalar}"`;
      return Buffer.concat([Buffer.from(foamFile(className, '', format)), ...lists.flat()]);
    };
    const points = [-0.25, 0.25].flatMap((z) =>
      [0, 1].flatMap((y) => [0, 1, 2].flatMap((x) => [x, y, z])),
    );
    const corners = TWO_CELLS[`${MESH}/faces`]
      .match(/(?<=\()[\d ]+/g)!
      .join(' ')
      .split(' ')
      .map(Number);
    const offsets = Array.from({ length: 12 }, (_, face) => 4 * face);
    const binary = await read({
      [`${MESH}/points`]: file('vectorField', list(12, points, false)),
      [`${MESH}/faces`]: file('faceCompactList', list(12, offsets, true), list(44, corners, true)),
      [`${MESH}/neighbour`]: file('labelList', list(1, [1], true)),
    });
    expect(binary).toEqual(await read());
  });

  it('has its zones as regions, and moves with its latest points', async () => {
    const zones =
      '2(porous { type cellZone; cellLabels List<label> 1(1); } all { cellLabels (0 1); })';
    const { mesh, notes } = await read({
      [`${MESH}/cellZones`]: foamFile('regIOobject', zones),
      [`${MESH}/faceZones`]: foamFile('regIOobject', '1(fan { faceLabels 1(0); })'),
      '2/polyMesh/points': TWO_CELLS[`${MESH}/points`]
        .replace('(0 0 -', '(-1 0 -')
        .replace('(0 0 0', '(-1 0 0'),
    });
    expect([...blockOf(mesh, 'quadrilateral').tags]).toEqual([2, 1]);
    expect(mesh.tagNames!.at(-2)).toEqual({ dimension: 2, tag: 1, name: 'porous' });
    expect(mesh.coordinates[0]).toBe(-1);
    expect(notes).toEqual([
      'passed over 1 face zone',
      'left 1 cell of the zone "all" in an earlier zone',
    ]);
  });

  it('has periodic pairs from cyclic patches, if their faces match', async () => {
    const cyclic = (other: string) => ({
      [`${MESH}/boundary`]: foamFile(
        'polyBoundaryMesh',
        BOUNDARY.replace('type patch', `type cyclic; neighbourPatch ${other}`).replace(
          'type patch',
          'type cyclic; neighbourPatch inlet',
        ),
      ),
    });
    expect((await read(cyclic('outlet'))).mesh.periodic).toEqual([Uint32Array.of(0, 2, 3, 5)]);
    expect((await read(cyclic('walls'))).notes).toEqual([
      expect.stringMatching(/no periodic pairs.*"inlet"/),
    ]);
  });
});

describe('the fields', () => {
  it('are those of the latest time, on cells and points', async () => {
    const { mesh, notes } = await read({
      '0/old': volField('Scalar', 'uniform 1'),
      '9/old': volField('Scalar', 'uniform 1'),
      '1e+01/p': volField('Scalar', 'nonuniform List<scalar> 2(1.5 -nan)', '', 'm^2 s^-2'),
      '1e+01/p.orig': 'FoamFile',
      '1e+01/U': volField('Vector', 'nonuniform 2((1 2 1e-19) (3 4 0))'),
      '1e+01/swirl': volField('Vector', 'nonuniform List<vector> 2{(1 2 3)}'),
      '1e+01/R': volField('SymmTensor', 'uniform (11 12 13 22 23 33)'),
      '1e+01/grad(U)': volField('Tensor', 'uniform (1 2 3 4 5 6 7 8 9)'),
      '1e+01/phi': foamFile('surfaceScalarField', ''),
      '1e+01/h': foamFile(
        'pointScalarField',
        'dimensions [0 1 0 0 0]; internalField nonuniform (0 1 2 3 4 5 6 7 8 9 10 11);',
      ),
    });
    const values = Object.entries(mesh.fields!).map(
      ([name, field]) => `${name} ${field.at} ${field.values.join(' ')}`,
    );
    expect(values).toEqual([
      'R cells 11 12 22 13 23 33 11 12 22 13 23 33',
      'U cells 1 2 3 4',
      'h nodes 0 1 2 3 4 5',
      'p cells 1.5 NaN',
      'swirl cells 1 2 3 1 2 3',
    ]);
    expect(mesh.fields!.p.foam).toMatchObject({
      dimensions: '[m^2 s^-2]',
      case: { time: '1e+01' },
    });
    expect(notes).toEqual([
      'passed over "grad(U)" (volTensorField), "phi" (surfaceScalarField) in case/1e+01',
    ]);
  });

  it('take their conditions by name, then by group, then by pattern', async () => {
    const boundary = `outlet { type a; } solid { type b; } wall { type c; }
      ".*" { type d; } "(in|out)let" { type e; } outlet { value nonuniform List<scalar> 1(7); }`;
    const { mesh } = await read({ '0/p': volField('Scalar', 'uniform 0', boundary) });
    expect(conditionsOf(mesh.fields!.p)).toEqual({
      inlet: 'type e;',
      outlet: 'type a; value nonuniform 7;',
      walls: 'type c;',
    });
  });

  it('resolve macros and includes within the case', async () => {
    const body = `#include "include/start"
      #includeIfPresent "absent"
      dimensions [0 1 -1 0 0 0 0]; internalField uniform $speed;
      boundaryField {
        #includeEtc "caseDicts/setConstraintTypes"
        inlet { $fixed; value $internalField; }
        outlet { $inlet; value uniform ($:more.x 0 \${more/x}); }
        walls { type coded; code #{ a; } // $b #}; }
      }`;
    const { mesh, notes } = await read({
      '0/U': foamFile('volVectorField', body),
      '0/include/start': 'speed (3 4 0); fixed { type fixedValue; }\n#include "<system>/more"',
      'system/more': dictionary('more { x 5; }'),
    });
    expect([[...mesh.fields!.U.values], notes]).toEqual([[3, 4, 3, 4], []]);
    expect(conditionsOf(mesh.fields!.U)).toEqual({
      inlet: 'type fixedValue; value uniform (3 4 0);',
      outlet: 'type fixedValue; value uniform (5 0 5);',
      walls: 'type coded; code #{ a; } // $b #};',
    });
  });

  it('pass over what cannot be resolved, with notes', async () => {
    const { mesh, notes } = await read({
      '0/k': volField('Scalar', '#calc "1 + 2"'),
      '0/p': volField(
        'Scalar',
        'uniform 2',
        '#include "../../shared"\ninlet { type a; value $far; }',
      ),
    });
    expect(Object.keys(mesh.fields!)).toEqual(['p']);
    expect(notes).toEqual([
      'case/0/k: passed over the field, since "#calc" cannot be resolved',
      'case/0/p: passed over #include "../../shared", which is not in the case',
      'case/0/p: passed over the conditions on "inlet", which cannot be resolved or do not fit the patch',
    ]);
  });
});

describe('a case is refused', () => {
  const doubling = Array.from({ length: 40 }, (_, k) => `a${k + 1} $a${k} $a${k};`).join('\n');
  it.each<[Files, RegExp]>([
    [
      edited('points', /\(1 1 0.25[^]*/, '(1 1'),
      /points, line 10: the file is cut off inside the list of points/,
    ],
    [
      edited('points', '(1 0 -0.25)', '(1 0 -0,25)'),
      /points, line 9: .*write decimals with a point/,
    ],
    [edited('points', '(1 0 -0.25)', '(1 0 nan)'), /points, point 1: a coordinate is NaN/],
    [
      edited('points', '12 ', '9000000000000 '),
      /points, line 8: the count of entries is 9000000000000/,
    ],
    [edited('points', '12 ', '13 '), /points, line 11: .* should have 13 entries, but has 12/],
    [edited('points', 'ascii', 'binary'), /points, byte \d+: the count of entries is 12/],
    [edited('points', 'ascii', 'binary; arch "LSB;scalar=128"'), /a scalar of 128 bits/],
    [edited('points', '*/', ''), /points, line 8: a comment starts here and does not end/],
    [edited('faces', '10 7)', '10 12)'), /faces, face 0: there is no point 12/],
    [
      edited('faces', '4(0 6 9 3)', '5(0 6 9 10 3)'),
      /a.foam, cell 0: it is a general polyhedron, with 6 faces.* 1 of the 2 cells/,
    ],
    [edited('faces', '4(0 6 9 3)', '4(0 6 9 4)'), /a.foam, cell 0: it is a general polyhedron/],
    [
      edited('owner', '11(0 0', '11(0 2000000000'),
      /owner, face 1: 11 faces make no cell 2000000000/,
    ],
    [edited('owner', '11(0 0', '11(0 2'), /a.foam, cell 2: it has 1 face/],
    [edited('owner', '11(0 0', '10(0'), /owner, line 8: it lists the cells of 10 faces/],
    [edited('neighbour', '1{1}', '2000000000{1}'), /neighbour, line 8: a list repeats one value/],
    [edited('neighbour', /[^]*/, ''), /neighbour, line 1: the file is cut off inside the header/],
    [
      edited('boundary', 'startFace 2', 'startFace 3'),
      /boundary, patch "outlet": it starts at face 3/,
    ],
    [
      edited('boundary', 'nFaces 4; startFace 7', 'nFaces 5; startFace 7'),
      /the patches end at face 12/,
    ],
    [edited('boundary', 'type empty', 'type wedge'), /patch "sides": it is a wedge/],
    [{ 'processors4/1/p': '' }, /a.foam: the case is decomposed. Run "reconstructPar -latestTime"/],
    [
      { '0/p': volField('Scalar', 'nonuniform List<scalar> 3(1 2 3)') },
      /0\/p, internalField: it has 3 values, but the mesh has 2 cells/,
    ],
    [
      { '0/U': volField('Vector', 'uniform (1 2)') },
      /0\/U, internalField: expected "uniform" and 3 numbers/,
    ],
    [{ '0/p': foamFile('volScalarField', '#include "p"') }, /0\/p, line \d+: .*nest over 32 deep/],
    [{ '0/p': foamFile('volScalarField', `a0 1;\n${doubling}`) }, /0\/p, line \d+: macros expand/],
  ])('for fault %#', async (files, message) => {
    await expect(read(files)).rejects.toThrow(message);
  });

  it('if its mesh is missing, or lies in regions or with processors', async () => {
    const only = (path: string) => readCase(inMemory({ [path]: '' }), 'a.foam');
    await expect(only('0/p')).rejects.toThrow(/there is no mesh in case\/constant\/polyMesh/);
    await expect(only(`${MESH}/faces`)).rejects.toThrow(/faces, line 1/);
    await expect(only('constant/air/polyMesh/faces')).rejects.toThrow(/each region, such as "air"/);
    await expect(only(`processor0/${MESH}/faces`)).rejects.toThrow(/reconstructParMesh -constant/);
  });

  const FILES: Files = {
    ...TWO_CELLS,
    '0/U': volField(
      'Vector',
      'nonuniform List<vector> 2((1 2 0) (3 4 0))',
      '".*" { type a; value $internalField; }',
    ),
  };
  it.each(Object.keys(FILES))('or read, whatever the damage to %s', (path) =>
    expectSurvivesDamage(
      Buffer.from(FILES[path]),
      'case/',
      (bytes) => read({ [path]: bytes }),
      300,
    ),
  );
});
