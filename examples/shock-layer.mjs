// Adapts the unit cube to a thin, slanted layer such as a shock. `npm start` runs this.
import { adapt } from 'cavitas';
import { writeMeshFile } from 'cavitas/node';
import { box } from 'cavitas';

const NORMAL = [0.6, 0, 0.8];
const SIZE_ALONG = 0.12;

/** Fine across the layer, and coarse along it and away from it. */
function metric(x, y, z) {
  const distance = Math.abs(NORMAL[0] * (x - 0.5) + NORMAL[1] * (y - 0.5) + NORMAL[2] * (z - 0.5));
  const sizeAcross = Math.min(SIZE_ALONG, 0.005 + 0.3 * distance);
  const along = SIZE_ALONG ** -2;
  const extra = sizeAcross ** -2 - along;
  const entry = (i, j) => (i === j ? along : 0) + extra * NORMAL[i] * NORMAL[j];
  return [entry(0, 0), entry(1, 0), entry(1, 1), entry(2, 0), entry(2, 1), entry(2, 2)];
}

const { mesh, report } = await adapt(box(4, 4, 4), { metric });
const { paths } = await writeMeshFile('shock-layer.mesh', mesh);

const { unit, qmean, qmin } = report.conformity;
console.log(`Wrote ${paths[0]}: ${report.vertices} vertices, ${report.cells} tetrahedra.`);
console.log(`${unit.toFixed(1)}% of the edges have unit length in the metric.`);
console.log(`Quality is ${qmean.toFixed(3)} on average, and ${qmin.toFixed(3)} at worst.`);
console.log(`It took ${report.seconds.toFixed(1)} s on ${report.adapter?.name ?? 'the CPU'}.`);
