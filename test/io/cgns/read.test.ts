import { describe, expect, test } from 'vitest';
import {
  standardNode,
  treeNode,
  writeTree,
  type TreeNode,
} from '../../../src/io/cgns/write-tree.js';
import { readFields } from '../../../src/io/read.js';
import { mendMesh } from '../../../src/mesh/mend/mend.js';
import { assertWellFormed } from '../../../src/mesh/mend/validate.js';
import { nodeCount } from '../../../src/mesh/mesh.js';
import { withMemoryFile } from '../../../src/io/cgns/hdf5.js';
import { placesOf } from '../../support/census.js';
import { readAs } from '../../support/exchange.js';
import { blockOf, rowsOf } from '../../support/meshes.js';
import { expectSurvivesDamage, field } from '../../support/solver-files.js';
import {
  at,
  bc,
  connections,
  countsByName,
  family,
  hdf5,
  indices,
  inFamily,
  read,
  reals,
  section,
  solution,
  tree,
  zone,
  zoneBc,
} from './files.js';
import type { Group } from 'h5wasm';

const [BAR_2, TRI_3, QUAD_4, MIXED] = [3, 5, 7, 20];

/** Two squares in a row. The right one is cut in two, and the file has the square between its halves. */
const POINTS = '0 0, 1 0, 2 0, 0 1, 1 1, 2 1';
const CELLS = section('cells', MIXED, 1, '5 2 3 6, 7 1 2 5 4, 5 2 6 5');
const SIDES = section('sides', BAR_2, 4, '1 2, 2 3, 3 6, 6 5, 5 4, 4 1');
const strip = (...children: TreeNode[]) => zone('strip', POINTS, children);
const readStrip = (...children: TreeNode[]) => read(tree(2, [strip(...children)]));

/** The file after a change that only HDF5's own calls can make. */
function edited(nodes: TreeNode[], edit: (zone: Group) => void) {
  return withMemoryFile(hdf5, writeTree(hdf5, nodes), (path) => {
    const file = new hdf5.File(path, 'a');
    edit(file.get('/Base/strip') as Group);
    file.close();
    return hdf5.module.FS.readFile(path);
  });
}

function addNode(parent: Group, name: string, label: string, type: string) {
  const group = parent.create_group(name);
  group.create_attribute('label', label, null, 'A33');
  group.create_attribute('type', type, null, 'A3');
  return group;
}

describe('sections', () => {
  test('MIXED is read the same with the offsets of CGNS 4, and with other widths of number', async () => {
    const { mesh, notes } = await read(tree(2, [strip(CELLS, SIDES)], 3.2));
    expect(notes).toEqual([]);
    expect(rowsOf(blockOf(mesh, 'triangle'))).toEqual([
      [1, 2, 5],
      [1, 5, 4],
    ]);
    expect(rowsOf(blockOf(mesh, 'quadrilateral'))).toEqual([[0, 1, 4, 3]]);
    expect(mesh.tagNames).toEqual([{ dimension: 1, tag: 1, name: 'sides' }]);

    const offsets = treeNode('ElementStartOffset', 'DataArray_t', [0, 4, 9, 13]);
    const retyped = ({ value, children, ...node }: TreeNode): TreeNode => ({
      ...node,
      value:
        value instanceof Int32Array
          ? BigInt64Array.from(value, BigInt)
          : value instanceof Float64Array
            ? Float32Array.from(value)
            : value,
      children: children.map(retyped),
    });
    const nodes = tree(2, [strip(SIDES, { ...CELLS, children: [offsets, ...CELLS.children] })]);
    expect((await read(nodes.map(retyped))).mesh).toEqual(mesh);
  });

  test('CGNS 3.0 has codes of its own', async () => {
    const prism = section('cells', 15, 1, '1 2 3 4 5 6');
    const nodes = tree(3, [zone('z', '0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 0 1, 0 1 1', [prism])], 3);
    expect(rowsOf(blockOf((await read(nodes)).mesh, 'prism'))).toEqual([[0, 1, 2, 3, 4, 5]]);
  });

  test('are regions only if they divide cells of one type', async () => {
    const square = section('left', QUAD_4, 1, '1 2 5 4');
    const byType = await readStrip(square, section('right', TRI_3, 2, '2 3 6, 2 6 5'));
    expect(countsByName(byType.mesh, 2)).toEqual({ 1: 3 });
    const halves = [section('low', TRI_3, 2, '2 3 6'), section('high', TRI_3, 3, '2 6 5')];
    const byPart = await readStrip(square, ...halves);
    expect(countsByName(byPart.mesh, 2)).toEqual({ left: 1, low: 1, high: 1 });
  });
});

describe('boundary conditions', () => {
  test.each([
    [indices('ElementRange', '4 5')],
    [indices('ElementList', '5 4')],
    [indices('PointRange', '4 5'), at('EdgeCenter')],
    [indices('PointList', '4 5'), at('FaceCenter')],
    [indices('PointRange', '1 3')],
    [indices('PointList', '3 1 2'), at('Vertex')],
  ])('take their facets from a $name: %#', async (...children) => {
    const { mesh } = await readStrip(CELLS, SIDES, zoneBc(bc('floor', 'BCWall', ...children)));
    expect([...blockOf(mesh, 'line').tags]).toEqual([1, 1, 2, 2, 2, 2]);
    expect(mesh.tagNames).toEqual([
      { dimension: 1, tag: 1, name: 'floor', condition: 'BCWall' },
      { dimension: 1, tag: 2, name: 'sides' },
    ]);
  });

  test('of vertices make the facets that no section has, and the smaller one chooses first', async () => {
    const all = bc('far', 'BCFarfield', indices('PointRange', '1 6'));
    const inlet = bc('inlet', 'BCInflow', indices('PointList', '1 4'));
    const corner = bc('corner', 'BCGeneral', indices('PointList', '6'));
    const { mesh, notes } = await readStrip(CELLS, zoneBc(all, inlet, corner));
    expect(countsByName(mesh, 1)).toEqual({ far: 5, inlet: 1 });
    expect(notes).toEqual(['passed over "corner": its vertices make no boundary facet']);
    expect(mendMesh(mesh).notes).toEqual([]);
  });

  test('of vertices keep to the section of their name', async () => {
    const walls = section('walls', BAR_2, 4, '1 2, 2 3, 6 5, 5 4');
    const ends = section('ends', BAR_2, 8, '3 6, 4 1');
    const condition = bc('walls', 'BCWall', indices('PointRange', '1 6'));
    const { mesh } = await readStrip(CELLS, walls, ends, zoneBc(condition));
    expect(countsByName(mesh, 1)).toEqual({ walls: 4, ends: 2 });
  });

  test("take their family's name, type and number, or Gmsh's physical name", async () => {
    const member = (name: string, range: string, path: string) =>
      bc(name, 'FamilySpecified', indices('ElementRange', range), inFamily(path));
    const conditions = zoneBc(
      member('floor', '4 5', 'wall'),
      member('roof', '7 8', '/Base/wall'),
      member('right', '6 6', 'L_2'),
      member('left', '9 9', 'Unspecified'),
      member('all', '1 3', 'air'),
    );
    const type = treeNode('FamBC', 'FamilyBC_t', 'BCWallViscous');
    const families = [
      family('wall', type, standardNode('Ordinal', [40])),
      family('L_2', treeNode('outlet', 'FamilyName_t', 'outlet')),
    ];
    const { mesh } = await read(tree(2, [strip(CELLS, SIDES, conditions), ...families]));
    expect([...blockOf(mesh, 'line').tags]).toEqual([40, 40, 1, 40, 40, 2]);
    expect(mesh.tagNames).toEqual([
      { dimension: 1, tag: 40, name: 'wall', condition: 'BCWallViscous' },
      { dimension: 1, tag: 1, name: 'outlet' },
      { dimension: 1, tag: 2, name: 'left' },
      { dimension: 2, tag: 1, name: 'air' },
    ]);
  });
});

describe('solutions', () => {
  test("on cells follow the elements' numbers, and the last time step holds", async () => {
    const { mesh, notes } = await readStrip(
      section('sides', BAR_2, 1, '1 2'),
      section('last', TRI_3, 4, '2 6 5'),
      section('cells', MIXED, 2, '5 2 3 6, 7 1 2 5 4'),
      solution('early', at('CellCenter'), reals('p', '0 0 0')),
      solution('late', at('CellCenter'), reals('p', '1 2 3')),
      solution('faces', at('EdgeCenter'), reals('flux', '1')),
    );
    expect(mesh.fields).toEqual({ p: field('cells', 'scalar', '1, 3, 2') });
    expect(notes.join()).toMatch(/solution "faces".*fields of "early"/);
  });

  test('give vectors, and the conserved variables as SU2 has them', async () => {
    const names = 'EnergyStagnationDensity MomentumY Velocity_x Velocity_y Density MomentumX LoneX';
    const arrays = names.split(' ').map((name, k) => reals(name, Array(6).fill(k).join()));
    const bytes = writeTree(hdf5, tree(2, [strip(CELLS, solution('flow', ...arrays))]));
    const { fields, points } = await readFields(bytes, { name: 'flow.cgns' });
    const firstRows = Object.entries(fields).map(
      ([name, { kind, components, values }]) => `${name} ${kind} ${values.subarray(0, components)}`,
    );
    expect(firstRows).toEqual([
      'Density scalar 4',
      'Momentum vector 5,1',
      'Energy scalar 0',
      'Velocity vector 2,3',
      'LoneX scalar 6',
    ]);
    expect(points?.coordinates).toHaveLength(12);
  });
});

describe('zones', () => {
  const square = (name: string, x: number, ...children: TreeNode[]) =>
    zone(name, `${x} 0, ${x + 1} 0, ${x + 1} 1, ${x} 1`, [
      section('cells', QUAD_4, 1, '1 2 3 4'),
      section('wall', BAR_2, 2, '1 2, 3 4'),
      section(`${name}-ends`, BAR_2, 4, '2 3, 4 1'),
      ...children,
    ]);
  const joint = (...children: TreeNode[]) =>
    connections(
      treeNode('joint', 'GridConnectivity_t', 'Base/rotor', [
        standardNode('GridConnectivityType', 'Abutting1to1'),
        ...children,
      ]),
    );

  test('that are not connected are regions with vertices of their own', async () => {
    const heat = solution('heat', reals('T', '1 2 3 4'));
    const { mesh } = await read(tree(2, [square('stator', 0), square('rotor', 1, heat)]));
    expect(rowsOf(blockOf(mesh, 'quadrilateral'))).toEqual([
      [0, 1, 2, 3],
      [4, 5, 6, 7],
    ]);
    expect(countsByName(mesh, 2)).toEqual({ stator: 1, rotor: 1 });
    expect(countsByName(mesh, 1)).toEqual({ wall: 4, 'stator-ends': 2, 'rotor-ends': 2 });
    expect([...mesh.fields!.T.values]).toEqual([NaN, NaN, NaN, NaN, 1, 2, 3, 4]);
  });

  test.each([
    ['vertices', joint(indices('PointList', '2 3'), indices('PointListDonor', '1 4'))],
    ['facets', joint(at('FaceCenter'), indices('PointRange', '4 4'))],
  ])('that are connected by %s become one region', async (_, connection) => {
    const { mesh, notes } = await read(
      tree(2, [square('stator', 0, connection), square('rotor', 1)]),
    );
    expect(notes).toEqual(['merged 2 vertices where zones are connected']);
    expect(countsByName(mesh, 2)).toEqual({ stator: 2 });
    expect(countsByName(mesh, 1)).toEqual({ wall: 4, 'stator-ends': 1, 'rotor-ends': 1 });
    expect(mendMesh(mesh).notes).toEqual([]);
  });

  test('what cannot join the mesh is passed over with a note', async () => {
    const far = joint(at('FaceCenter'), indices('PointRange', '4 4'));
    const curve = zone('probe', '0 0, 1 1', [section('line', BAR_2, 1, '1 2')]);
    const [version, base] = tree(2, [curve, square('stator', 0, far), square('rotor', 5)]);
    const { mesh, notes } = await read([version, base, { ...base, name: 'Later' }]);
    expect(nodeCount(mesh)).toBe(8);
    expect(notes.join()).toMatch(/over "Later".*no cells in 2D: "probe".*no vertices: "joint"/);
  });

  test('structured ones become hexahedra, joined through their Transform', async () => {
    const lattice = (sizes: number[], place: (i: number, j: number, k: number) => number[]) =>
      Array.from({ length: sizes[0] * sizes[1] * sizes[2] }, (_, v) =>
        place(
          v % sizes[0],
          Math.floor(v / sizes[0]) % sizes[1],
          Math.floor(v / sizes[0] / sizes[1]),
        ).join(' '),
      ).join();
    const range = (name: string, text: string) => ({ ...indices(name, text), shape: [2, 3] });
    const turned = treeNode('joint', 'GridConnectivity1to1_t', 'right', [
      treeNode('Transform', '"int[IndexDimension]"', [1, -3, 2]),
      range('PointRange', '2 1 1, 2 3 2'),
      range('PointRangeDonor', '1 1 3, 1 2 1'),
    ]);
    const ghosts = standardNode('Rind', [1, 0, 0, 1, 0, 0]);
    const left = zone(
      'left',
      lattice([2, 3, 2], (i, j, k) => [i, j, k]),
      [
        connections(turned),
        zoneBc(
          bc('inlet', 'BCInflow', range('PointRange', '1 1 1, 1 3 2')),
          bc('floor', 'BCWall', range('PointRange', '1 2 1, 1 2 1'), at('KFaceCenter')),
        ),
        solution('flow', at('CellCenter'), ghosts, reals('p', '0 7, 0 8, 0 0')),
      ],
      [2, 3, 2],
    );
    const right = zone(
      'right',
      lattice([2, 2, 3], (i, j, k) => [1 + i, 2 - k, j]),
      [],
      [2, 2, 3],
    );
    const { mesh } = await read(tree(3, [left, right]));
    expect([nodeCount(mesh), new Set(placesOf(mesh)).size]).toEqual([18, 18]);
    expect(countsByName(mesh, 2)).toEqual({ inlet: 2, floor: 1 });
    expect([...mesh.fields!.p.values]).toEqual([7, 8, NaN, NaN]);
    expect(mendMesh(mesh).notes).toEqual(['added 13 missing boundary elements with tag 3']);
  });
});

describe('links', () => {
  const linked = (link: (node: Group) => void) =>
    edited(tree(2, [strip(CELLS), solution('flow', reals('p', '1 2 3 4 5 6'))]), (own) =>
      link(addNode(own, 'flow', '', 'LK')),
    );

  test('are followed inside the file', async () => {
    const bytes = linked((node) => node.create_soft_link('/Base/flow', ' link'));
    expect([...(await readAs('a.cgns', bytes)).mesh.fields!.p.values]).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('to another file are refused with the command that copies them in', async () => {
    const bytes = linked((node) => {
      node.create_dataset({ name: ' file', data: new Int8Array(Buffer.from('b.cgns\0')) });
      node.create_external_link('b.cgns', '/Base/flow', ' link');
    });
    await expect(readAs('a.cgns', bytes)).rejects.toThrow(/"flow" is a link.*cgnsconvert -f -l -h/);
  });
});

describe('refusals', () => {
  const ADF = Buffer.from('\xc0\xa8\xa3\xa9ADF Database Version B02012>AdF0', 'latin1');
  const SOUND = writeTree(hdf5, tree(2, [strip(CELLS, SIDES)]));

  test.each([
    ['runs/wing.cgns', 'runs/wing.cgns runs/wing-hdf5.cgns'],
    ['my wing.cgns', 'in.cgns out.cgns'],
    ['wing.adf', 'in.cgns out.cgns'],
  ])('the ADF file %s is refused with the command that converts it', (name, files) =>
    expect(readAs(name, ADF)).rejects.toMatchObject({
      code: 'unsupported',
      message: `${name}: this CGNS file is in ADF form; convert it to HDF5 with: cgnsconvert -h ${files}`,
    }),
  );

  test.each([
    ['this is not a CGNS file', Buffer.from('NDIME= 2')],
    ['the file is cut off', SOUND.subarray(0, SOUND.length - 1)],
    ['this HDF5 file is not a CGNS file', writeTree(hdf5, [])],
    ['the file has no zone', writeTree(hdf5, tree(2, []))],
  ])('%s', (cause, bytes) =>
    expect(readAs('a.cgns', bytes)).rejects.toMatchObject({
      code: 'bad-file',
      message: expect.stringContaining(`a.cgns: ${cause}`),
    }),
  );

  const withRange = (node: TreeNode, last: number) => ({
    ...node,
    children: [treeNode('ElementRange', 'IndexRange_t', [1, last]), node.children[1]],
  });
  const wall = (set: TreeNode) => zoneBc(bc('wall', 'BCWall', set));
  test.each<[string, string, TreeNode]>([
    ['unsupported', '/s: NGON_n elements are not read', strip(section('s', 22, 1, '1 2 5'))],
    ['unsupported', '/s: QUAD_8 elements are not read', strip(section('s', MIXED, 1, '8 1'))],
    ['bad-file', '/s: 99 is not a type of element', strip(section('s', 99, 1, '1'))],
    ['bad-file', '/s: a tetrahedron does not fit', strip(section('s', 10, 1, '1 2 3 4'))],
    ['bad-file', '/s: vertex 7 is out of range', strip(section('s', TRI_3, 1, '1 2 7'))],
    ['bad-file', '/s: vertex 0 is out of range', strip(section('s', TRI_3, 1, '0 1 2'))],
    ['bad-file', '/cells: the ElementRange counts 4 elements', strip(withRange(CELLS, 4))],
    ['bad-file', '/sides: the ElementRange counts 2000000000', strip(withRange(SIDES, 2e9))],
    [
      'bad-file',
      '/CoordinateX: the zone needs 2000000000',
      { ...strip(), value: Int32Array.of(2e9, 1, 0) },
    ],
    [
      'bad-file',
      '/strip: there is no GridCoordinates',
      { ...strip(), children: strip().children.slice(0, 1) },
    ],
    [
      'bad-file',
      '/p: the zone needs 6 values, but there are 1',
      strip(CELLS, solution('s', reals('p', '1'))),
    ],
    [
      'bad-file',
      'Range: no section has element 4',
      strip(CELLS, wall(indices('ElementRange', '1 2000000000'))),
    ],
    [
      'bad-file',
      'Range: index 2000000000 is out',
      strip(CELLS, wall(indices('PointRange', '1 2000000000'))),
    ],
    [
      'bad-file',
      'List: the section "cells" shares its',
      strip(CELLS, withRange(SIDES, 6), wall(indices('ElementList', '1'))),
    ],
  ])('%s at %s', async (code, cause, node) => {
    const error = await read(tree(2, [node])).catch((thrown) => thrown);
    expect(error).toMatchObject({ code, message: expect.stringContaining(cause) });
    expect(error.message).toMatch(/^a.cgns, node \/Base\/strip/);
  });

  test('an array that claims gigabytes is refused before it is read', async () => {
    const bytes = edited(tree(2, [strip(CELLS, solution('flow'))]), (own) =>
      addNode(own.get('flow') as Group, 'p', 'DataArray_t', 'R8')
        .create_dataset({ name: ' data', data: new Float64Array(1), maxshape: [null], chunks: [1] })
        .resize([2e8]),
    );
    await expect(readAs('a.cgns', bytes)).rejects.toMatchObject({ code: 'too-large' });
  });

  test('a damaged file is read, or refused by name', () =>
    expectSurvivesDamage(
      SOUND,
      'a.cgns',
      async (bytes) => {
        assertWellFormed((await readAs('a.cgns', bytes)).mesh);
      },
      300,
    ));

  test('thousands of damaged files leave the library sound, and a file is known by its bytes', async () => {
    const damaged = SOUND.slice();
    damaged[Buffer.from(SOUND).indexOf('CGNSLibraryVersion_t')]++;
    for (let k = 0; k < 4200; k++)
      await expect(readAs('a.cgns', damaged)).rejects.toThrow('checksum');
    expect(nodeCount((await readAs('no-extension', SOUND)).mesh)).toBe(6);
  });
});
