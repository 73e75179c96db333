// Turns the density field of a three-bar truss into CAD.
import { writeFile } from 'node:fs/promises';
import { reconstruct, writeCad } from 'cavitas/cad';
import { box } from 'cavitas';

const SIDES = [48, 36, 10];
const APEX = [24, 6, 5];
const SUPPORTS = [6, 24, 42].map((x) => [x, 30, 5]);
const RADIUS = 2.6;

function distanceToBar(point, end) {
  const bar = end.map((x, k) => x - APEX[k]);
  const offset = point.map((x, k) => x - APEX[k]);
  const along = bar.reduce((sum, x, k) => sum + x * offset[k], 0) / Math.hypot(...bar) ** 2;
  return Math.hypot(...offset.map((x, k) => x - Math.min(1, Math.max(0, along)) * bar[k]));
}

const grid = box(...SIDES);
const coordinates = grid.coordinates.map((x, at) => x * SIDES[at % 3]);
const values = new Float64Array(coordinates.length / 3).map((_, node) => {
  const point = [...coordinates.subarray(3 * node, 3 * node + 3)];
  const gap = Math.min(...SUPPORTS.map((end) => distanceToBar(point, end))) - RADIUS;
  return 1 / (1 + Math.exp(2 * gap));
});
const fields = { density: { at: 'nodes', kind: 'scalar', components: 1, values } };

const { model, report } = await reconstruct({ ...grid, coordinates, fields }, { field: 'density' });
await writeFile('truss.step', (await writeCad(model, { format: 'step' })).bytes);

const share = report.volume.model / report.volume.input;
console.log(`Wrote truss.step, with ${(100 * share).toFixed(1)}% of the field's volume.`);
console.log(`It is ${report.distance.rms.toFixed(2)} from it, in the root mean square.`);
for (const { template, length, sections } of report.beams)
  console.log(`A beam ${length.toFixed(1)} long: ${template}`, sections[0].parameters);
