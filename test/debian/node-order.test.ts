// High-order nodes lie where Gmsh and VTK themselves expect them.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMeshFile, writeMeshFile } from '../../src/index.node.js';
import { DIMENSION_OF_TYPE, type ElementType, type Mesh } from '../../src/mesh/mesh.js';
import { elementsOf, placeOf } from '../support/census.js';
import { latticeElement } from '../support/exchange.js';
import { scratchFolder } from '../support/scratch.js';
import { gmsh, python } from './programs.js';

const orders = (type: ElementType, highest: number) =>
  Array.from({ length: highest - 1 }, (_, k): [ElementType, number] => [type, k + 2]);
const SIMPLICES = [...orders('line', 5), ...orders('triangle', 5), ...orders('tetrahedron', 5)];
const OTHERS = (['quadrilateral', 'prism', 'hexahedron'] as const).flatMap((t) => orders(t, 2));

const placesIn = async (folder: string, name: string) =>
  elementsOf((await readMeshFile(join(folder, name))).mesh).map(({ places }) => places);
const scaled = (mesh: Mesh, by: number): Mesh => ({
  ...mesh,
  coordinates: mesh.coordinates.map((x) => x * by),
});

test.each([...SIMPLICES, ...OTHERS])(
  'Gmsh raises a %s to order %i with its nodes where we have them',
  async (type, order) => {
    const folder = scratchFolder();
    const ours = latticeElement(type, order);
    await writeMeshFile(join(folder, 'linear.msh'), scaled(latticeElement(type, 1), order));
    await writeMeshFile(join(folder, 'ours.msh'), ours);
    gmsh(folder, `Merge "linear.msh"; SetOrder ${order}; Save "raised.msh";`);
    const placesSeen = (name: string) => {
      const { points, elements } = python(folder, 'meshio_read', name);
      return elements[0].map((node: number) => placeOf(points[node]));
    };
    expect(await placesIn(folder, 'raised.msh')).toEqual([elementsOf(ours)[0].places]);
    expect(placesSeen('ours.msh')).toEqual(placesSeen('raised.msh'));
  },
);

test.each(SIMPLICES.filter(([, order]) => order <= 4))(
  'a %s of order %i crosses Gmsh as a Medit file',
  async (type, order) => {
    const folder = scratchFolder();
    const ours = latticeElement(type, order);
    const expected = [elementsOf(ours)[0].places];
    for (const name of ['ours.mesh', 'ours.msh']) await writeMeshFile(join(folder, name), ours);
    gmsh(folder, 'Merge "ours.msh"; Save "theirs.mesh";');
    expect(await placesIn(folder, 'theirs.mesh')).toEqual(expected);
    // Gmsh 4.8 reads no Medit elements of a higher order.
    if (order > 2) return;
    gmsh(folder, 'Merge "ours.mesh"; Save "theirs.msh";');
    expect(await placesIn(folder, 'theirs.msh')).toEqual(expected);
  },
);

/** Inside every element, and on none of its planes of symmetry. */
const PLACES = [
  [0.13, 0.29, 0.41],
  [0.57, 0.07, 0.23],
];

test.each([...SIMPLICES, ...OTHERS])(
  "VTK's shape functions give a curved %s of order %i its shape",
  async (type, order) => {
    const folder = scratchFolder();
    // Every order holds a quadratic map exactly.
    const bend = ([x, y, z]: number[]) => [x + 0.1 * y * y, y + 0.2 * x * z, z + 0.3 * x * x];
    const straight = scaled(latticeElement(type, order), 1 / order);
    const coordinates = straight.coordinates.map(
      (_, at, all) => bend([...all.subarray(at - (at % 3), at - (at % 3) + 3)])[at % 3],
    );
    const expected = PLACES.map((place) =>
      place.map((x, k) => (k < DIMENSION_OF_TYPE[type] ? x : 0)),
    )
      .map(bend)
      .map((point) => point.map((x) => expect.closeTo(x, 12)));
    const name = order % 2 ? 'a.vtk' : 'a.vtu';
    await writeMeshFile(join(folder, name), { ...straight, coordinates });
    expect(python(folder, 'vtk_evaluate', name, PLACES)).toEqual(expected);
  },
);

test.each(['a.vtu', 'a.pvtu', 'a.vtk'])(
  'VTK finds a prism of %s positive in its own order',
  async (name) => {
    const volumeIn = async (wedges?: 'legacy') => {
      const folder = scratchFolder();
      await writeMeshFile(join(folder, name), latticeElement('prism', 1), { wedges });
      return python(folder, 'vtk_volume', name);
    };
    const [current, legacy] = [await volumeIn(), await volumeIn('legacy')];
    const volume = current.isCurrent ? 0.5 : -0.5;
    expect([current.volume, legacy.volume]).toEqual([volume, -volume]);
  },
);
