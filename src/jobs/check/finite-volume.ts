import { clamp, degrees, radians } from '../../math/numbers.js';
import { addScaled, between, copy, cosineBetween, dot, normalise } from '../../math/vector.js';
import { CellFacets } from '../../mesh/cell-facets.js';
import { areSolid } from '../../mesh/mend/orient.js';
import { cellBlocks, isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { controlVolumesOf, FaceGeometry, type ControlVolumes } from './control-volumes.js';
import { firstHeightsOf, type FirstHeights } from './first-heights.js';

/**
 * What a cell-centred solver sees of a mesh, by the definitions of OpenFOAM's `checkMesh`. A planar
 * mesh has the figures of its extrusion by one layer.
 *
 * @example
 * const { finiteVolume } = await check(mesh);
 * console.log(finiteVolume?.nonOrthogonality.largest, finiteVolume?.firstHeights[0].median);
 */
export interface FiniteVolume {
  innerFaces: number;
  /** Faces with the centre of one of their cells on the wrong side. */
  invertedFaces: number;
  /**
   * In degrees, between an inner face's normal and the line through its cells' centres. `mean` is
   * the angle of the mean cosine, and `severe` counts the faces past 70.
   */
  nonOrthogonality: { largest: number; mean: number; severe: number; severePercent: number };
  /** How far that line misses a face's centre, over the face's reach. `severe` counts those past 4. */
  skewness: { largest: number; severe: number };
  /** The larger cell at an inner face over the smaller. */
  volumeRatio: { largest: number; mean: number };
  /** For each boundary marker. */
  firstHeights: FirstHeights[];
}

/** Where `checkMesh` warns. */
const SEVERE_COSINE = Math.cos(radians(70));
const SEVERE_SKEWNESS = 4;

/** A face's reach counts as at least this share of the line between its cells' centres. */
const LEAST_REACH = 0.2;

/** Of a mended mesh, whose facets may be `known`. Null unless linear cells fill a plane or a solid. */
export function finiteVolumeOf(mesh: Mesh, known?: CellFacets): FiniteVolume | null {
  const cells = cellBlocks(mesh);
  if (mesh.dimension > 3 || isCurved(mesh) || !areSolid(mesh, cells)) return null;
  const facets = known ?? new CellFacets(cells, nodeCount(mesh));
  const points = pointsInSpace(mesh);
  const face = new FaceGeometry(points);
  const gauge = new FaceGauge(face, controlVolumesOf(mesh, points, facets));
  for (const { block, size, facets: sides, firstCell, firstSlot } of facets.runs) {
    for (let cell = 0, slot = firstSlot; cell < block.tags.length; cell++) {
      for (let k = 0; k < sides.length; k++, slot++) {
        const other = facets.next[slot];
        if (other < slot) continue;
        face.measure(block.nodes, size * cell, sides[k]);
        gauge.add(sides[k].length, firstCell + cell, other === slot ? -1 : facets.cellOf(other));
      }
    }
  }
  return { ...gauge.read(), firstHeights: firstHeightsOf(mesh, points, facets) };
}

class FaceGauge {
  private innerFaces = 0;
  private invertedFaces = 0;
  private readonly cosines = { least: 1, sum: 0, severe: 0 };
  private readonly skewness = { largest: 0, severe: 0 };
  private readonly ratios = { largest: 1, sum: 0 };
  /** From the owner's centre to the neighbour's, and to the face's. */
  private readonly link = new Float64Array(3);
  private readonly offset = new Float64Array(3);

  constructor(
    private readonly face: FaceGeometry,
    private readonly cells: ControlVolumes,
  ) {}

  /** Takes the face that was measured last. On the boundary, `neighbour` is -1. */
  add(corners: number, owner: number, neighbour: number): void {
    const { link, offset, cosines, ratios } = this;
    const { area, centre } = this.face;
    const { centres, volumes } = this.cells;
    copy(centre, 0, offset, 0);
    addScaled(offset, 0, -1, centres, 3 * owner);
    const behind = dot(area, 0, offset, 0);
    if (neighbour < 0) {
      // The cell's mirror image stands for the neighbour.
      const scale = (2 * behind) / dot(area, 0, area, 0);
      for (let axis = 0; axis < 3; axis++) link[axis] = scale * area[axis];
    } else {
      between(centres, 3 * owner, 3 * neighbour, link);
      const cosine = cosineBetween(link, area);
      cosines.least = Math.min(cosines.least, cosine);
      cosines.sum += cosine;
      if (cosine < SEVERE_COSINE) cosines.severe++;
      const ratio = volumes[owner] / volumes[neighbour];
      ratios.largest = Math.max(ratios.largest, ratio, 1 / ratio);
      ratios.sum += Math.max(ratio, 1 / ratio);
      this.innerFaces++;
    }
    const across = dot(area, 0, link, 0);
    if (behind < 0 || across < behind) this.invertedFaces++;
    addScaled(offset, 0, -behind / across, link, 0);
    this.addSkewness(corners);
  }

  read(): Omit<FiniteVolume, 'firstHeights'> {
    const { innerFaces, invertedFaces, cosines, skewness, ratios } = this;
    const angleOf = (cosine: number): number => degrees(Math.acos(clamp(cosine, -1, 1)));
    const meanOf = (sum: number): number => (innerFaces ? sum / innerFaces : 1);
    const nonOrthogonality = {
      largest: angleOf(cosines.least),
      mean: angleOf(meanOf(cosines.sum)),
      severe: cosines.severe,
      severePercent: (100 * cosines.severe) / (innerFaces || 1),
    };
    const volumeRatio = { largest: ratios.largest, mean: meanOf(ratios.sum) };
    return { innerFaces, invertedFaces, nonOrthogonality, skewness, volumeRatio };
  }

  /** `offset` now runs to the face's centre from where `link` crosses the face. */
  private addSkewness(count: number): void {
    const { link, offset, skewness } = this;
    const { corners, centre } = this.face;
    const miss = normalise(offset);
    const atCentre = dot(offset, 0, centre, 0);
    let reach = LEAST_REACH * Math.sqrt(dot(link, 0, link, 0));
    for (let k = 0; k < count; k++)
      reach = Math.max(reach, Math.abs(dot(offset, 0, corners, 3 * k) - atCentre));
    if (miss > skewness.largest * reach) skewness.largest = miss / reach;
    if (miss > SEVERE_SKEWNESS * reach) skewness.severe++;
  }
}
