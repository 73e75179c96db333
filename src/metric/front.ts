import { CavitasError } from '../core/error.js';
import { NearestFinder } from '../kernel/project/nearest.js';
import { patchesOf } from '../kernel/surrogate/patches.js';
import { straightNetwork } from '../kernel/surrogate/straight-network.js';
import { LeastSquares } from '../math/least-squares.js';
import { addScaled, copy, distance, normalise, triangleNormal } from '../math/vector.js';
import type { Nodes } from '../mesh/nodes.js';
import { distanceSource } from './distance-source.js';
import type { MetricDomain } from './domain.js';
import type { FrontRecipe } from './metric.js';
import { fieldNamed, scalarsAtNodes, valuesAtNodes, vectorFieldNamed } from './nodal-fields.js';
import { DEFAULT_GRADATION } from './options.js';
import type { Resolved } from './origin.js';

/** A field's contour as loose segments or triangles, and the cell that each crosses. */
interface FrontContour {
  points: number[];
  cells: number[];
}

/** The band runs from where the front is to where it will be, so one mesh serves the whole step. */
export function frontSource(
  domain: MetricDomain,
  nodes: Nodes,
  recipe: FrontRecipe,
  size: number,
): Promise<Resolved> {
  const { across, along, width = 2 * across, growth = DEFAULT_GRADATION, travel = 0 } = recipe;
  const values = scalarsAtNodes(nodes, fieldNamed(domain.mesh.fields, recipe.field));
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const level = recipe.level ?? (least + most) / 2;
  const { points, cells } = contourOf(nodes, values, level);
  if (cells.length === 0) {
    const message = `the field "${recipe.field}" runs from ${least} to ${most}, so it has no front at ${level}.`;
    throw new CavitasError('invalid-metric', message);
  }
  const normals = descentsIn(nodes, values, cells);
  const travels =
    typeof travel === 'number'
      ? cells.map(() => travel)
      : alongNormals(domain, nodes, travel, cells, normals);

  const patches = patchesOf(straightNetwork(Float64Array.from(points), nodes.mesh.dimension));
  const finder = new NearestFinder(patches, Uint32Array.from(cells.keys()));
  const band = { across, along, width, growth, size, normals, travels: Float64Array.from(travels) };
  return distanceSource(domain, finder, { kind: 'front', ...band });
}

function contourOf({ cells, mesh }: Nodes, values: Float64Array, level: number): FrontContour {
  const size = mesh.dimension + 1;
  const contour: FrontContour = { points: [], cells: [] };
  const [facet, normal] = [new Float64Array(9), new Float64Array(3)];
  for (let cell = 0; cell < cells.length / size; cell++) {
    let aboveCount = 0;
    for (let at = size * cell; at < size * (cell + 1); at++)
      aboveCount += +(values[cells[at]] > level);
    if (aboveCount % size === 0) continue;
    const corners = [...cells.subarray(size * cell, size * (cell + 1))];
    const below = corners.filter((node) => values[node] <= level);
    // Four crossings come in the order of a strip of two triangles.
    const crossed = corners.flatMap((a) => (values[a] > level ? below.map((b) => [a, b]) : []));
    for (let first = 0; first + size - 1 <= crossed.length; first++) {
      crossed.slice(first, first + size - 1).forEach(([a, b], k) => {
        const t = (level - values[b]) / (values[a] - values[b]);
        copy(mesh.points, 3 * b, facet, 3 * k);
        addScaled(facet, 3 * k, t, mesh.points, 3 * a);
        addScaled(facet, 3 * k, -t, mesh.points, 3 * b);
      });
      const reach = distance(mesh.points, 3 * crossed[0][0], mesh.points, 3 * crossed[0][1]);
      triangleNormal(facet, 0, 3, 6, normal);
      const extent = size === 3 ? distance(facet, 0, facet, 3) : normalise(normal) / reach;
      if (extent < 1e-9 * reach) continue;
      contour.points.push(...facet.subarray(0, 3 * (size - 1)));
      contour.cells.push(cell);
    }
  }
  return contour;
}

/** The way down in each cell, fitted over its nodes' rings: a cell's own slope is too jagged. */
function descentsIn(nodes: Nodes, values: Float64Array, cells: number[]): Float64Array {
  const { rings, tangents } = nodes;
  const n = nodes.mesh.dimension;
  const fit = new LeastSquares(n);
  const offset = new Float64Array(3);
  const descents = new Float64Array(3 * cells.length);
  cells.forEach((cell, i) => {
    const corners = nodes.cells.subarray((n + 1) * cell, (n + 1) * (cell + 1));
    fit.clear();
    for (const node of corners) {
      for (let j = rings.start[node]; j < rings.start[node + 1]; j++) {
        nodes.localOffset(corners[0], node, rings.items[j], offset);
        fit.row.set(offset.subarray(0, n));
        fit.row[n] = values[node] - values[rings.items[j]];
        fit.add(1);
      }
    }
    fit.solve();
    for (let k = 0; k < n; k++) {
      if (tangents) addScaled(descents, 3 * i, fit.row[k], tangents, 6 * corners[0] + 3 * k);
      else descents[3 * i + k] = fit.row[k];
    }
    normalise(descents, 3 * i);
  });
  return descents;
}

function alongNormals(
  domain: MetricDomain,
  nodes: Nodes,
  name: string,
  cells: number[],
  normals: Float64Array,
): number[] {
  const field = vectorFieldNamed(nodes, domain.mesh.fields, name);
  const vectors = valuesAtNodes(nodes, field);
  const size = nodes.mesh.dimension + 1;
  return cells.map((cell, i) => {
    let sum = 0;
    for (const node of nodes.cells.subarray(size * cell, size * (cell + 1))) {
      for (let k = 0; k < nodes.axisCount; k++)
        sum += vectors[field.components * node + k] * normals[3 * i + k];
    }
    return sum / size;
  });
}
