import { addScaled, copy, dot, triangleNormal } from '../../math/vector.js';
import type { CellFacets, CellRun } from '../../mesh/cell-facets.js';
import { measuresOf } from '../../mesh/element-measures.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { isSimplex } from '../../mesh/shapes.js';

/** The centre and the area vector of one facet at a time. In a plane, a facet is an edge. */
export class FaceGeometry {
  readonly centre = new Float64Array(3);
  /** The mean of its corners. */
  readonly middle = new Float64Array(3);
  /** Outward, and as long as the facet is large. */
  readonly area = new Float64Array(3);
  /** The corners, and after them a quadrilateral's middle. */
  readonly corners = new Float64Array(15);
  private readonly normal = new Float64Array(3);

  constructor(private readonly points: Float64Array) {}

  measure(nodes: Uint32Array, first: number, facet: number[]): void {
    const { points, centre, middle, area, corners } = this;
    const count = facet.length;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let k = 0; k < count; k++)
        sum += corners[3 * k + axis] = points[3 * nodes[first + facet[k]] + axis];
      corners[12 + axis] = centre[axis] = middle[axis] = sum / count;
    }
    if (count === 2) {
      area[0] = corners[4] - corners[1];
      area[1] = corners[0] - corners[3];
    } else if (count === 3) {
      triangleNormal(corners, 0, 3, 6, area);
      for (let axis = 0; axis < 3; axis++) area[axis] /= 2;
    } else this.measureFan();
  }

  /** A quadrilateral may be warped, so it counts as four triangles about its middle. */
  private measureFan(): void {
    const { centre, middle, area, corners, normal } = this;
    let whole = 0;
    for (let axis = 0; axis < 3; axis++) area[axis] = centre[axis] = 0;
    for (let from = 0; from < 12; from += 3) {
      const to = (from + 3) % 12;
      triangleNormal(corners, from, to, 12, normal);
      addScaled(area, 0, 0.5, normal, 0);
      const size = Math.sqrt(dot(normal, 0, normal, 0));
      whole += size;
      for (let axis = 0; axis < 3; axis++)
        centre[axis] += size * (corners[from + axis] + corners[to + axis] - 2 * middle[axis]);
    }
    for (let axis = 0; axis < 3; axis++) centre[axis] = middle[axis] + centre[axis] / (3 * whole);
  }
}

export interface ControlVolumes {
  /** x, y, z of each cell. */
  centres: Float64Array;
  volumes: Float64Array;
}

export function controlVolumesOf(
  mesh: Mesh,
  points: Float64Array,
  { runs, cellCount }: CellFacets,
): ControlVolumes {
  const cells = { centres: new Float64Array(3 * cellCount), volumes: new Float64Array(cellCount) };
  for (const run of runs) {
    const { block, size, firstCell } = run;
    if (isSimplex(block.type)) {
      cells.volumes.set(measuresOf(mesh, block), firstCell);
      for (let first = 0, at = 3 * firstCell; first < block.nodes.length; first += size, at += 3)
        for (let k = first; k < first + size; k++)
          addScaled(cells.centres, at, 1 / size, points, 3 * block.nodes[k]);
    } else sumPyramids(run, new FaceGeometry(points), cells);
  }
  return cells;
}

/** As in OpenFOAM, a cell is the pyramids from its facets to the mean of their centres. */
function sumPyramids(
  { block, size, facets, firstCell }: CellRun,
  face: FaceGeometry,
  { centres, volumes }: ControlVolumes,
): void {
  const dimension = DIMENSION_OF_TYPE[block.type];
  const [offsets, areas, apex] = [18, 18, 3].map((length) => new Float64Array(length));
  for (let first = 0, cell = firstCell; first < block.nodes.length; first += size, cell++) {
    apex[0] = apex[1] = apex[2] = 0;
    for (let k = 0; k < facets.length; k++) {
      face.measure(block.nodes, first, facets[k]);
      copy(face.centre, 0, offsets, 3 * k);
      copy(face.area, 0, areas, 3 * k);
      addScaled(apex, 0, 1 / facets.length, face.centre, 0);
    }
    for (let at = 0; at < 3 * facets.length; at += 3) {
      addScaled(offsets, at, -1, apex, 0);
      const volume = dot(areas, at, offsets, at) / dimension;
      volumes[cell] += volume;
      addScaled(centres, 3 * cell, (volume * dimension) / (dimension + 1), offsets, at);
    }
    for (let axis = 0; axis < 3; axis++)
      centres[3 * cell + axis] = apex[axis] + centres[3 * cell + axis] / (volumes[cell] || 1);
  }
}
