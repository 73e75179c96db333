// Adapting curved triangles, and optimising a mesh by sampling its error.
import { adapt, box, curve } from 'cavitas';
import { projectionError } from '../../dist/metric/error/projection-error.js';
import { fixed, whole } from '../report.mjs';
import { elementsOf, stretchAt, wallTagOf } from './elements.mjs';
import { naca0012, ON_CPU } from './inputs.mjs';

/** A quarter of a ring with radii 1 (tag 1) and 2, and a layer of 1,000 to 1 on its inner wall. */
function ring() {
  const mesh = box(4, 24);
  for (let at = 0; at < mesh.coordinates.length; at += 2) {
    const [radius, angle] = [1 + mesh.coordinates[at], (Math.PI / 2) * mesh.coordinates[at + 1]];
    mesh.coordinates.set([radius * Math.cos(angle), radius * Math.sin(angle)], at);
  }
  const [along, growth] = [0.0135, 0.2];
  const acrossAt = (r) => Math.min(along, along / 1000 + growth * Math.abs(r - 1));
  const metric = (x, y) => {
    const r = Math.hypot(x, y);
    const across = acrossAt(r);
    const [c, s, a, b] = [x / r, y / r, across ** -2, along ** -2];
    return [a * c * c + b * s * s, (a - b) * c * s, a * s * s + b * c * c];
  };
  const steps = 1e6;
  let area = 0;
  for (let step = 0; step < steps; step++) {
    const r = 1 + (step + 0.5) / steps;
    area += ((Math.PI / 2) * r) / (steps * along * acrossAt(r));
  }
  const ideal = area / (Math.sqrt(3) / 4);
  return { name: 'quarter ring', mesh, tag: 1, options: { metric }, ideal };
}

async function aerofoil() {
  const mesh = await naca0012();
  const metric = { from: 'wall', tags: ['airfoil'], firstHeight: 8e-6, size: 2 };
  return { name: 'NACA 0012', mesh, tag: wallTagOf(mesh), options: { metric, tolerance: 1e-6 } };
}

export async function plane({ gmsh }) {
  const rows = [];
  for (const { name, mesh: straight, tag, options, ideal } of [ring(), await aerofoil()]) {
    const { mesh: cubic } = await curve(straight, { order: 3, ...ON_CPU });
    const { mesh, report } = await adapt(cubic, { ...options, ...ON_CPU });
    const { leastDeterminant } = await gmsh.analyse(mesh);
    rows.push({ name, ideal, ...report, stretch: stretchAt(mesh, tag), leastDeterminant });
  }
  const columns = {
    mesh: (row) => row.name,
    stretch: (row) => whole(row.stretch),
    cells: (row) => whole(row.cells),
    ideal: (row) => whole(row.ideal),
    'unit %': (row) => fixed(row.conformity.unit, 1),
    qmean: (row) => fixed(row.conformity.qmean, 3),
    'worst Jacobian': (row) => fixed(row.curving.jacobians.least, 2),
    "Gmsh's least det": (row) => row.leastDeterminant.toExponential(1),
    seconds: (row) => fixed(row.seconds, 1),
  };
  const paper = 'The paper has 97 to 99% unit edges, a count within 3%, and 43,500 cells in 148 s';
  return { title: `cubic triangles adapted as they are, on the CPU. ${paper}`, rows, columns };
}

export async function sampling() {
  const rounds = 8;
  const rows = [];
  for (const [start, degree] of [
    [box(45, 45), 1],
    [box(45, 45), 3],
    [box(10, 10, 10), 1],
  ]) {
    const type = start.dimension === 2 ? 'triangle' : 'tetrahedron';
    const of = (x, y) => Math.exp(-x / 0.01) + y ** (degree + 1);
    const metric = { from: 'projection', of, degree, cells: elementsOf(start, type).count };
    const errorOn = (mesh) => {
      const { element, nodes, points, count } = elementsOf(mesh, type);
      const error = projectionError(element, metric);
      let sum = 0;
      for (let cell = 0; cell < count; cell++) {
        const own = [...nodes.subarray(element.count * cell, element.count * (cell + 1))];
        sum += error(
          Float64Array.from(own.flatMap((v) => [...points.subarray(3 * v, 3 * v + 3)])),
          cell,
        );
      }
      return Math.sqrt(sum);
    };
    let [mesh, seconds] = [start, 0];
    for (let round = 0; round < rounds; round++) {
      const result = await adapt(mesh, { metric, ...ON_CPU });
      [mesh, seconds] = [result.mesh, seconds + result.report.seconds];
    }
    const cells = elementsOf(mesh, type).count;
    rows.push({
      type,
      degree,
      asked: metric.cells,
      cells,
      even: errorOn(start),
      error: errorOn(mesh),
      seconds,
    });
  }
  const columns = {
    cell: (row) => row.type,
    degree: (row) => whole(row.degree),
    asked: (row) => whole(row.asked),
    cells: (row) => whole(row.cells),
    'error, even': (row) => row.even.toExponential(1),
    'error, optimised': (row) => row.error.toExponential(1),
    seconds: (row) => fixed(row.seconds, 1),
  };
  return {
    title: `${rounds} rounds for the L2 error of exp(-100x) + y^(degree + 1)`,
    rows,
    columns,
  };
}
