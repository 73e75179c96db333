import { describe, expect, it } from 'vitest';
import { mend, readMesh, writeMesh, type Mesh, type MeshFormat } from '../../src/index.js';
import { mirrorPrisms } from '../../src/io/prism-order.js';
import { flip } from '../../src/mesh/mend/orient.js';
import { latticeElement } from '../support/exchange.js';
import { blockOf } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { textOf } from '../support/solver-files.js';

const FORMATS: MeshFormat[] = ['vtu', 'vtk', 'su2'];
const grid = mixedGrid([3, 2, 2], { seed: 1, isHalved: (i) => i > 0 });

async function reread(mesh: Mesh, format: MeshFormat) {
  return readMesh((await writeMesh(mesh, { format })).bytes, { format });
}

describe('the order of a prism', () => {
  it.each(FORMATS)('is read either way from .%s, with no note', async (format) => {
    for (const elements of [grid.elements, grid.elements.map(mirrorPrisms)]) {
      const { mesh, notes } = await reread({ ...grid, elements }, format);
      expect(blockOf(mesh, 'prism').nodes).toEqual(blockOf(grid, 'prism').nodes);
      expect([...notes, ...mend(mesh).notes]).toEqual([]);
    }
  });

  it.each(FORMATS)('leaves the few that differ in .%s for mending to note', async (format) => {
    const prisms = blockOf(grid, 'prism');
    const odd = flip(
      prisms,
      Uint8Array.from(prisms.tags, (_, k) => +(k < 2)),
    );
    for (const given of [odd, mirrorPrisms(odd)]) {
      const elements = grid.elements.map((block) => (block === prisms ? given : block));
      const { mesh } = await reread({ ...grid, elements }, format);
      expect(mend(mesh).notes).toEqual(['reoriented 2 prisms']);
    }
  });

  it.each(['vtu', 'vtk'] as const)('is written either way to .%s', async (format) => {
    const written = async (wedges?: 'legacy') =>
      textOf(
        (await writeMesh(latticeElement('prism', 1), { format, wedges, encoding: 'text' })).bytes,
      );
    expect(await written()).toMatch(/0 1 2 3 4 5\n/);
    expect(await written('legacy')).toMatch(/0 2 1 3 5 4\n/);
  });

  it.each(['vtu', 'vtk'] as const)(
    'is read either way from .%s at order 2, and written one way',
    async (format) => {
      const curved = latticeElement('prism', 2);
      const mirrored = { ...curved, elements: curved.elements.map(mirrorPrisms) };
      expect((await reread(mirrored, format)).mesh.elements).toEqual(curved.elements);
      expect(await writeMesh(curved, { format, wedges: 'legacy' })).toEqual(
        await writeMesh(curved, { format }),
      );
    },
  );
});
