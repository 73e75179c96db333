// The CGNS tools and SU2 read what we write, and we read what they write.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMeshFile, readSolutionFiles, writeMeshFile } from '../../src/index.node.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../src/mesh/mesh.js';
import { furnished, latticeElement } from '../support/exchange.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { HOUSE } from '../support/solver-files.js';
import { run } from './programs.js';

async function saved(mesh: Mesh) {
  const folder = scratchFolder();
  await writeMeshFile(join(folder, 'a.cgns'), mesh);
  return folder;
}

/** With the boundary in two markers. In the house, each has triangles and quadrilaterals. */
function withMarkers(input: Mesh): Mesh {
  const { mesh } = mendMesh(input);
  const dimension = mesh.dimension - 1;
  const elements = mesh.elements.map((one) =>
    DIMENSION_OF_TYPE[one.type] === dimension
      ? { ...one, tags: one.tags.map((_, k) => 1 + (k % 2)) }
      : one,
  );
  const tagNames = ['far', 'farther'].map((name, k) => ({
    dimension,
    tag: k + 1,
    name,
    condition: 'BCFarfield',
  }));
  return { ...mesh, elements, tagNames };
}

const MESHES: Record<string, Mesh> = {
  plane: { ...furnished(2), periodic: [Uint32Array.of(0, 2, 3, 5)] },
  solid: { ...furnished(3), periodic: [Uint32Array.of(0, 2, 3, 5, 6, 8, 9, 11)] },
  mixed: withMarkers(HOUSE),
  curved: mendMesh(latticeElement('tetrahedron', 4)).mesh,
  zones: mendMesh(
    meshOf(rows('0 0, 1 0, 0 1, 5 0, 6 0, 5 1'), block('triangle', rows('0 1 2, 3 4 5'), [1, 2])),
  ).mesh,
};

test.each(Object.keys(MESHES))('cgnscheck finds no error in the %s mesh', async (name) => {
  const said = run(await saved(MESHES[name]), 'cgnscheck', 'a.cgns');
  expect(said).toContain('checking complete');
  expect(said).not.toMatch(/error/i);
});

test.each(Object.keys(MESHES))(
  'the %s mesh in ADF form is read after the command that its refusal gives',
  async (name) => {
    const folder = await saved(MESHES[name]);
    run(folder, 'cgnsconvert', '-a', 'a.cgns', 'adf.cgns');
    const { message } = await readMeshFile(join(folder, 'adf.cgns')).catch((error) => error);
    const [program, ...args] = message.split('with: ')[1].split(' ');
    run(folder, program, ...args);
    expect(await readMeshFile(args.at(-1))).toEqual(await readMeshFile(join(folder, 'a.cgns')));
  },
);

const CASE = `SOLVER= EULER
MACH_NUMBER= 0.5
MARKER_FAR= ( far, farther )
CONV_NUM_METHOD_FLOW= ROE
MUSCL_FLOW= NO
ITER= 2
MESH_FILENAME= a.cgns
MESH_FORMAT= CGNS
VOLUME_FILENAME= flow
OUTPUT_FILES= ( RESTART, CGNS )
`;

test.each([box(3, 2), HOUSE])(
  'SU2 finds its markers in $dimension dimensions, and we read its solution',
  async (input) => {
    const mesh = withMarkers(input);
    const folder = await saved(mesh);
    writeFileSync(join(folder, 'flow.cfg'), CASE);
    const said = run(folder, process.env.SU2_CFD ?? 'SU2_CFD', 'flow.cfg');
    for (const { tag, name } of mesh.tagNames!) {
      const facets = mesh.elements.filter(({ type }) => DIMENSION_OF_TYPE[type] < mesh.dimension);
      const count = facets.flatMap(({ tags }) => [...tags]).filter((own) => own === tag).length;
      expect(said).toContain(`Section ${name} contains ${count} elements`);
    }
    const fieldsIn = async (name: string) =>
      (await readSolutionFiles(mesh, [join(folder, name)])).mesh.fields!;
    const [ours, restart] = [await fieldsIn('flow.cgns'), await fieldsIn('restart.dat')];
    for (const name of ['Density', 'Momentum', 'Energy']) {
      const scale = Math.max(...restart[name].values);
      const expected = Array.from(restart[name].values, (x) => expect.closeTo(x / scale, 5));
      expect(Array.from(ours[name].values, (x) => x / scale)).toEqual(expected);
    }
  },
);
