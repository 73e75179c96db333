// Cuts a drop out of a cube along a signed distance, and adapts both sides.
import { adaptToLevelSet } from 'cavitas';
import { writeMeshFile } from 'cavitas/node';
import { box } from 'cavitas';

const RADIUS = 0.3;

const cube = box(10, 10, 10);
const values = new Float64Array(cube.coordinates.length / 3).map((_, node) => {
  const [x, y, z] = cube.coordinates.subarray(3 * node);
  return Math.hypot(x - 0.5, y - 0.5, z - 0.5) - RADIUS;
});
const fields = { distance: { at: 'nodes', kind: 'scalar', components: 1, values } };

const { mesh, report } = await adaptToLevelSet({ ...cube, fields }, { field: 'distance', iso: 0 });
const { paths } = await writeMeshFile('drop.vtu', mesh);

const share = report.regions[0].measure / ((4 / 3) * Math.PI * RADIUS ** 3);
const { qmean, qmin } = report.conformity;
console.log(`Wrote ${paths[0]}: ${report.cells} tetrahedra in two regions.`);
console.log(`The drop has ${(100 * share).toFixed(2)}% of a true sphere's volume.`);
console.log(`Quality is ${qmean.toFixed(3)} on average, and ${qmin.toFixed(3)} at worst.`);
