// Gmsh, meshio and VTK read what we write, and we read what they write.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { adapt } from '../../src/index.js';
import {
  adaptToFile,
  readMeshFile,
  writeMeshFile,
  type WriteFileOptions,
} from '../../src/index.node.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { elementsOf, placeOf, placesOf } from '../support/census.js';
import { furnished } from '../support/exchange.js';
import { atNodes, linear } from '../support/parts.js';
import { scratchFolder } from '../support/scratch.js';
import { HOUSE } from '../support/solver-files.js';
import { gmsh, python } from './programs.js';

const TEXT = { encoding: 'text' } as const;
const BINARY = { encoding: 'binary' } as const;
const SOLID = furnished(3);
const PLANE = furnished(2);
const SKIN: Mesh = { dimension: 3, coordinates: SOLID.coordinates, elements: [SOLID.elements[0]] };
const MESHES = { solid: SOLID, plane: PLANE, mixed: HOUSE, skin: SKIN };
type Sample = keyof typeof MESHES;

/** What `peers.py` tells of a file. */
interface Seen {
  points: number[][];
  elements: number[][];
  tags: number[][] | null;
  nodes: Record<string, number[][]>;
  cells: Record<string, number[][]>;
  names: Record<string, number[]>;
}

const entry = (places: string[], tag: unknown) => `${places.toSorted().join(', ')}: ${tag}`;

function census(mesh: Mesh, hasTags = true) {
  return elementsOf(mesh)
    .map(({ places, tag }) => entry(places, hasTags && tag))
    .sort();
}

function censusSeen({ points, elements, tags }: Seen, hasTags = true) {
  const placesAt = (nodes: number[]) => nodes.map((node) => placeOf(points[node]));
  return elements.map((nodes, k) => entry(placesAt(nodes), hasTags && tags?.[k][0])).sort();
}

async function saved(mesh: Mesh, name: string, options: WriteFileOptions = {}) {
  const folder = scratchFolder();
  await writeMeshFile(join(folder, name), mesh, options);
  return folder;
}

const read = async (folder: string, name: string) => (await readMeshFile(join(folder, name))).mesh;

function expectFurnished(seen: Seen, mesh: Mesh) {
  const { pressure, velocity, density } = mesh.fields!;
  expect(seen.points.map(placeOf)).toEqual(placesOf(mesh));
  expect(seen.nodes.pressure.flat()).toEqual([...pressure.values]);
  expect(seen.nodes.velocity.flatMap((row) => row.slice(0, mesh.dimension))).toEqual([
    ...velocity.values,
  ]);
  const onCells = seen.cells.density.filter((_, k) => seen.elements[k].length > mesh.dimension);
  expect(onCells.flat()).toEqual([...density.values]);
  // meshio leaves the escapes of a legacy VTK file in its names.
  for (const { name, tag, dimension } of mesh.tagNames!)
    expect(seen.names[name] ?? seen.names[encodeURIComponent(name)]).toEqual([tag, dimension]);
}

const VTK_FILES: [Sample, string, WriteFileOptions][] = [
  ['solid', 'a.vtu', TEXT],
  ['solid', 'a.vtu', { version: 0.1, zlib: true }],
  ['solid', 'a.vtu', { appended: true }],
  ['solid', 'a.vtu', { appended: true, zlib: true, byteOrder: 'big' }],
  ['plane', 'a.vtu', {}],
  ['mixed', 'a.vtu', { zlib: true }],
  ['solid', 'a.vtk', TEXT],
  ['solid', 'a.vtk', { version: 5.1 }],
  ['plane', 'a.vtk', { ...TEXT, version: 5.1 }],
  ['mixed', 'a.vtk', {}],
];
const GMSH_FILES: [Sample, string, WriteFileOptions][] = [
  ['solid', 'a.msh', TEXT],
  ['solid', 'a.msh', BINARY],
  ['plane', 'a.msh', TEXT],
  ['mixed', 'a.msh', BINARY],
  ['mixed', 'a.msh', { ...TEXT, version: 2.2 }],
  ['mixed', 'a.msh', { ...BINARY, version: 2.2 }],
];
const SURFACE_FILES: [string, WriteFileOptions][] = [
  ['a.stl', TEXT],
  ['a.stl', BINARY],
  ['a.obj', {}],
];

describe.each(['meshio', 'vtk'])('%s', (peer) => {
  const files = peer === 'vtk' ? VTK_FILES : [...VTK_FILES, ...GMSH_FILES];
  test.each(files)('reads all of the %s mesh from %s %j', async (sample, name, options) => {
    const mesh = MESHES[sample];
    const seen: Seen = python(await saved(mesh, name, options), `${peer}_read`, name);
    expect(censusSeen(seen)).toEqual(census(mesh));
    if (mesh.fields) expectFurnished(seen, mesh);
  });

  test.each(SURFACE_FILES)('reads the triangles of %s %j', async (name, options) => {
    const seen: Seen = python(await saved(SKIN, name, options), `${peer}_read`, name);
    expect(censusSeen(seen, false)).toEqual(census(SKIN, false));
    expect(seen.points).toHaveLength(placesOf(SKIN).length);
  });
});

describe('meshio', () => {
  test.each<[Sample, string]>([
    ['solid', 'a.mesh'],
    ['plane', 'a.meshb'],
    ['mixed', 'a.mesh'],
    ['mixed', 'a.meshb'],
    ['solid', 'a.su2'],
    ['plane', 'a.su2'],
    ['mixed', 'a.su2'],
    ['mixed', 'a.ugrid'],
    ['mixed', 'a.lb8.ugrid'],
    ['solid', 'a.r4.ugrid'],
  ])('reads the %s mesh from %s', async (sample, name) => {
    const mesh = MESHES[sample];
    const seen: Seen = python(await saved(mesh, name), 'meshio_read', name);
    // meshio reads no regions from SU2 and UGRID files.
    const elements = mesh.elements.map((block) => {
      const isBoundary =
        block.type === 'line' || (mesh !== PLANE && /^(tri|quad)/.test(block.type));
      return isBoundary || name.includes('.mesh')
        ? block
        : { ...block, tags: block.tags.map(() => 0) };
    });
    expect(censusSeen(seen)).toEqual(census({ ...mesh, elements }));
  });

  test.each<[string, string, object]>([
    ['a.vtu', 'b.vtu', { binary: false }],
    ['a.vtu', 'b.vtu', { compression: null, header_type: 'UInt64' }],
    ['a.vtu', 'b.vtu', { compression: 'zlib' }],
    ['a.vtu', 'b.vtk', { binary: false }],
    ['a.vtu', 'b.vtk', { file_format: 'vtk42' }],
    ['a.msh', 'b.msh', { file_format: 'gmsh22', binary: false }],
    ['a.msh', 'b.msh', { file_format: 'gmsh22', binary: true }],
    ['a.mesh', 'b.mesh', {}],
    ['a.mesh', 'b.meshb', {}],
  ])('saves %s as %s %j, which we read', async (source, target, options) => {
    const folder = await saved(HOUSE, source);
    python(folder, 'meshio_rewrite', source, target, options);
    const back = await read(folder, target);
    expect(census(back)).toEqual(census(HOUSE));
    expect(mendMesh(back).notes.join()).not.toContain('reoriented');
  });

  test.each(['b.ugrid', 'b.b8.ugrid', 'b.lr8.ugrid'])('saves %s, which we read', async (name) => {
    const folder = await saved(HOUSE, 'a.vtu', { wedges: 'legacy' });
    python(folder, 'meshio_rewrite', 'a.vtu', name, {}, false);
    const back = await read(folder, name);
    expect(census(back, false)).toEqual(census(HOUSE, false));
    expect(mendMesh(back).notes.join()).not.toContain('reoriented');
  });

  test.each([
    ['b.stl', { binary: false }],
    ['b.stl', { binary: true }],
    ['b.obj', {}],
  ])('saves the surface %s %j, which we read', async (name, options) => {
    const folder = await saved(SKIN, 'a.vtu');
    python(folder, 'meshio_rewrite', 'a.vtu', name, options);
    expect(census(await read(folder, name), false)).toEqual(census(SKIN, false));
  });
});

test.each([
  ['b.vtu', {}],
  ['b.vtu', { SetDataModeToAscii: [] }],
  ['b.vtu', { SetDataModeToBinary: [], SetHeaderTypeToUInt64: [] }],
  ['b.vtu', { SetDataModeToBinary: [], SetCompressorTypeToNone: [] }],
  ['b.vtu', { EncodeAppendedDataOff: [], SetByteOrderToBigEndian: [] }],
  ['b.vtk', { SetFileTypeToBinary: [] }],
  ['b.vtk', { SetFileTypeToBinary: [], SetFileVersion: [42] }],
])('VTK saves %s %j, which we read as the mesh that it was given', async (name, calls) => {
  const folder = await saved(SOLID, 'a.vtu');
  python(folder, 'vtk_rewrite', 'a.vtu', name, calls);
  expect(await read(folder, name)).toEqual(SOLID);
});

describe('Gmsh', () => {
  test.each<[Sample, string, WriteFileOptions]>([
    ...GMSH_FILES,
    ['solid', 'a.msh', { ...BINARY, version: 2.2 }],
    ['solid', 'a.mesh', {}],
    ['plane', 'a.mesh', {}],
  ])('reads the %s mesh from %s %j', async (sample, name, options) => {
    const mesh = MESHES[sample];
    const folder = await saved(mesh, name, options);
    gmsh(folder, `Merge "${name}"; Mesh.MshFileVersion = 2.2; Mesh.Binary = 0; Save "b.msh";`);
    const seen: Seen = python(folder, 'meshio_read', 'b.msh');
    // A Medit reference becomes an entity, and not a physical group.
    if (name === 'a.mesh') seen.tags = seen.cells['gmsh:geometrical'];
    expect(censusSeen(seen)).toEqual(census(mesh));
    for (const { name: label, tag, dimension } of (name === 'a.msh' && mesh.tagNames) || [])
      expect(seen.names[label]).toEqual([tag, dimension]);
  });

  test.each<[Sample, string, WriteFileOptions]>([
    ['mixed', 'a.vtk', TEXT],
    ['solid', 'a.vtk', BINARY],
    ['skin', 'a.stl', TEXT],
    ['skin', 'a.stl', BINARY],
  ])('reads the elements of the %s mesh from %s %j', async (sample, name, options) => {
    const folder = await saved(MESHES[sample], name, options);
    gmsh(folder, `Merge "${name}"; Mesh.MshFileVersion = 2.2; Save "b.msh";`);
    const seen: Seen = python(folder, 'meshio_read', 'b.msh');
    expect(censusSeen(seen, false)).toEqual(census(MESHES[sample], false));
  });

  test.each([TEXT, BINARY])('reads our fields as views, and saves them: %j', async (options) => {
    const folder = await saved(SOLID, 'a.msh', options);
    const entries = Object.entries(SOLID.fields!);
    const saves = entries.map(([name], view) => `Save View[${view}] "${name}.msh";`);
    gmsh(folder, `Merge "a.msh"; PostProcessing.Format = 5; ${saves.join(' ')}`);
    for (const [name, field] of entries) {
      const values = [...field.values].map((value) => expect.closeTo(value, 14));
      const back = (await read(folder, `${name}.msh`)).fields![name];
      expect({ ...back, values: [...back.values] }).toEqual({ ...field, values });
    }
  });

  test('meshes a model, which we read alike from each of its formats', async () => {
    const folder = scratchFolder();
    const versions = [2.2, 4.1].flatMap((version) => [0, 1].map((binary) => ({ version, binary })));
    const names = versions.map(({ version, binary }) => `${version}-${binary}.msh`);
    const saves = versions.map(
      ({ version, binary }, k) =>
        `Mesh.MshFileVersion = ${version}; Mesh.Binary = ${binary}; Save "${names[k]}";`,
    );
    gmsh(
      folder,
      `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
      Physical Surface("côté gauche", 1) = {1}; Physical Surface("walls", 2) = {2:6};
      Physical Volume("fluid", 1) = {1}; Mesh 3;
      Mesh.SaveElementTagType = 2; Save "a.mesh"; Save "a.su2"; Save "text.vtk";
      ${saves.join(' ')} Save "binary.vtk";`,
    );
    const expected = censusSeen(python(folder, 'meshio_read', names[0]));
    for (const name of [...names, 'a.mesh', 'a.su2', 'text.vtk', 'binary.vtk']) {
      const mesh = await read(folder, name);
      expect(census(mesh), name).toEqual(expected);
      if (!/\.(msh|su2)$/.test(name)) continue;
      const label = name === 'a.su2' ? 'côté_gauche' : 'côté gauche';
      expect(mesh.tagNames, name).toContainEqual({ dimension: 2, tag: 1, name: label });
    }
  });
});

test('VTK puts the parts of a .pvtu together, with their tags and fields', async () => {
  const input = box(6, 6, 6);
  input.fields = { u: atNodes(input, linear) };
  const options = { metric: 0.12, parts: 3, backend: 'cpu' } as const;
  const folder = scratchFolder();
  const { paths } = await adaptToFile(join(folder, 'all.pvtu'), input, options);
  expect(paths.length).toBeGreaterThan(3);
  const seen: Seen = python(folder, 'vtk_read', 'all.pvtu');
  const { mesh } = await adapt(input, options);
  expect(censusSeen(seen)).toEqual(census(mesh));
  seen.points.forEach((point, k) => expect(seen.nodes.u[k][0]).toBeCloseTo(linear(point), 10));
  expect(new Set(seen.nodes.GlobalNodeId.flat()).size).toBe(mesh.coordinates.length / 3);
});
