import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { sizesToMetric, smallestSize } from '../../../kernel/surrogate/curvature.js';
import { PATCH_OFFSETS } from '../../../math/bezier.js';
import { IntSet } from '../../../math/int-list.js';
import { intersect } from '../../../math/metric-algebra.js';
import { addOuter, PACKED, setIsotropic, Spectrum } from '../../../math/symmetric.js';
import { between, distance, dot, normalise, triangleNormal } from '../../../math/vector.js';
import { FROZEN } from '../../../mesh/features/skeleton.js';
import { UNIT_VOLUME } from '../../../mesh/simplices.js';
import type { LocalSizer } from '../../../metric/grading/grader.js';
import type { Model } from '../model.js';
import { GapFinder } from './gaps.js';
import { spreadAcrossGaps, type GapCrossing } from './plateau.js';

/** A cell this many times wider than the wall is thick still has a quality of about a half. */
const SIZES_PER_GAP = 3;
/** Unless layers are asked for, a gap makes no size under this share of the bodies' diagonal. */
const LEAST_FOR_GAP = 1 / 250;
/** The engine leaves no edge longer than this, in the metric. */
const LONGEST_EDGE = 1.6;

export interface SizeRules {
  /** Of the bodies. */
  diagonal: number;
  /** Holds on everything but the far field. */
  bodySize: number;
  isIsotropic: boolean;
  gapLayers?: number;
  hmin?: number;
  /** The patches that can be a gap's far side. Default: all. */
  opposite?: Uint32Array;
}

/** The sizes that a model asks for besides its curvature: by short curves, gaps and frozen elements. */
export class LocalSizes implements LocalSizer {
  private readonly gaps: GapFinder;
  private readonly sizeOfEntity: Float64Array;
  /** Those that have yet to be spread. */
  private readonly crossings: GapCrossing[] = [];
  private readonly entities = new IntSet();
  private readonly spectrum = new Spectrum();
  private readonly wanted = new Float64Array(PACKED);
  private readonly edge = new Float64Array(3);

  constructor(
    private readonly model: Model,
    private readonly rules: SizeRules,
  ) {
    const { patches, roleOfEntity } = model;
    const { offsets, entityOfPatch } = patches;
    this.gaps = new GapFinder(patches, rules.opposite);
    const lengths = new Float64Array(patches.boxes.length / 6);
    for (let patch = patches.triangleCount; patch < patches.patchCount; patch++) {
      const at = PATCH_OFFSETS * patch;
      lengths[entityOfPatch[patch]] += Math.sqrt(dot(offsets, at, offsets, at));
    }
    this.sizeOfEntity = lengths.map((length, entity) =>
      roleOfEntity[entity] === 'farfield'
        ? Infinity
        : Math.min(rules.bodySize, Math.SQRT2 * length || Infinity),
    );
  }

  refine(mesh: WorkMesh, vertex: number, tensor: Float64Array): void {
    const { topology, patches } = mesh;
    const { pool, ballStart, ballSize, patchIds, roles } = topology;
    const { entities, wanted } = this;
    let isFrozen = false;
    entities.clear();
    for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
      const patch = patchIds[pool[i]];
      if (patch === NONE) continue;
      if (roles[pool[i]] & FROZEN) isFrozen = true;
      else if (entities.add(patches.entityOfPatch[patch])) {
        setIsotropic(wanted, this.sizeOfEntity[patches.entityOfPatch[patch]] ** -2);
        if (wanted[0] > 0) this.take(mesh, tensor);
        this.fitGaps(mesh, vertex, patch, tensor);
      }
    }
    if (isFrozen) this.fitFrozen(mesh, vertex, tensor);
  }

  spreadInward(mesh: WorkMesh, graded: Float64Array): void {
    spreadAcrossGaps(this.crossings.splice(0), mesh, graded);
  }

  coarser(factor: number): LocalSizer {
    return {
      refine: (mesh, vertex, tensor) => {
        for (let k = 0; k < PACKED; k++) tensor[k] *= factor ** 2;
        this.refine(mesh, vertex, tensor);
        for (let k = 0; k < PACKED; k++) tensor[k] /= factor ** 2;
      },
    };
  }

  /** About how many cells `gapLayers` asks for, by the gaps at a filled mesh's walls. */
  cellsInGaps(mesh: WorkMesh, reach: number): number {
    const { topology, dimension } = mesh;
    let cells = 0;
    for (let facet = 0; facet < topology.simplexSlots && this.rules.isIsotropic; facet++) {
      if (topology.sizeOf(facet) !== dimension) continue;
      const corners = topology.cornersOf(facet);
      const patch = topology.patchIds[facet];
      const gap = Math.max(...corners.map((v) => this.gaps.measure(mesh, v, patch, reach, true)));
      if (gap === Infinity) continue;
      const area = this.areaOf(mesh, corners);
      cells += (area * gap) / 2 / this.layerSize(patch, gap) ** dimension / UNIT_VOLUME[dimension];
    }
    return Math.round(cells);
  }

  /** About how many cells the size on the bodies asks for, as it grows away from their surface. */
  cellsAtBodies(surface: WorkMesh, gradation: number): number {
    const { patches, roleOfEntity, space } = this.model;
    const { topology } = surface;
    const dimension = space === 'plane' ? 2 : 3;
    let area = 0;
    for (let facet = 0; facet < topology.simplexSlots; facet++) {
      if (topology.sizeOf(facet) !== dimension || topology.roles[facet] & FROZEN) continue;
      if (roleOfEntity[patches.entityOfPatch[topology.patchIds[facet]]] === 'farfield') continue;
      area += this.areaOf(surface, topology.cornersOf(facet));
    }
    const { bodySize, hmin, diagonal } = this.rules;
    const size = Math.max(bodySize, hmin ?? 0);
    const layers = Math.min(1 / ((dimension - 1) * Math.log(gradation)), diagonal / size);
    return Math.round((layers * area) / size ** (dimension - 1) / UNIT_VOLUME[dimension]);
  }

  /** Of a triangle, or the length of an edge. */
  private areaOf({ vertices: { records } }: WorkMesh, corners: number[]): number {
    const [a, b, c] = corners.map((v) => STRIDE * v);
    if (corners.length === 2) return distance(records, a, records, b);
    triangleNormal(records, a, b, c, this.edge);
    return normalise(this.edge) / 2;
  }

  /** So small that one layer fewer could not span the gap. */
  private layerSize(patch: number, gap: number): number {
    const { patches } = this.model;
    const { hmin, isIsotropic } = this.rules;
    const floor = smallestSize(patches, patches.entityOfPatch[patch], { tolerance: 0, hmin });
    return Math.max(gap / this.sizesAcross(), isIsotropic ? floor : floor / 100);
  }

  private sizesAcross(): number {
    const { gapLayers = 0 } = this.rules;
    return Math.max(gapLayers, LONGEST_EDGE * (gapLayers - 1));
  }

  private fitGaps(mesh: WorkMesh, vertex: number, patch: number, tensor: Float64Array): void {
    const { gaps, spectrum, rules, wanted } = this;
    const { patches, space, roleOfEntity } = this.model;
    if (roleOfEntity[patches.entityOfPatch[patch]] === 'farfield') return;
    spectrum.decompose(tensor);
    // In the plane the third size is a filler.
    const sizes = spectrum.values.subarray(0, space === 'plane' ? 2 : 3);
    const [smallest, largest] = [Math.max(...sizes) ** -0.5, Math.min(...sizes) ** -0.5];
    const fit = (across: number): void => {
      const along = rules.isIsotropic ? across : Math.max(largest, across);
      sizesToMetric(across, along, gaps.direction, wanted);
      this.take(mesh, tensor);
    };
    const floor = (LEAST_FOR_GAP * rules.diagonal) / (rules.isIsotropic ? 1 : 100);
    if (smallest > floor) {
      const gap = gaps.measure(mesh, vertex, patch, smallest / SIZES_PER_GAP, false);
      if (gap < Infinity) fit(Math.max(SIZES_PER_GAP * gap, floor));
    }
    // Only cells tell which side of a wall is meshed.
    const isWall =
      mesh.space !== 'surface' && patch < patches.triangleCount === (space === 'solid');
    if (!rules.gapLayers || !isWall) return;
    const width = gaps.measure(mesh, vertex, patch, largest * this.sizesAcross(), true);
    if (width === Infinity) return;
    fit(this.layerSize(patch, width));
    const breadth = rules.isIsotropic ? width : Math.max(width, largest);
    const direction = gaps.direction.slice();
    this.crossings.push({ vertex, width, breadth, direction, tensor: wanted.slice() });
  }

  /** The sizes that the frozen elements at a vertex have, and off them the smallest of those. */
  private fitFrozen(mesh: WorkMesh, vertex: number, tensor: Float64Array): void {
    const { topology, vertices } = mesh;
    const { wanted, spectrum, edge } = this;
    const frozen = topology.ballOf(vertex).filter((simplex) => topology.roles[simplex] & FROZEN);
    const triangles = frozen.filter((simplex) => topology.sizeOf(simplex) === 3);
    const sides = (triangles.length > 0 ? triangles : frozen).flatMap((simplex) =>
      topology.cornersOf(simplex).map((v, k, all) => [v, all[(k + 1) % all.length]]),
    );
    setIsotropic(wanted, 0);
    for (const [a, b] of sides) {
      between(vertices.records, STRIDE * a, STRIDE * b, edge);
      addOuter(wanted, (triangles.length > 0 ? 2 : 1) / sides.length, edge);
    }
    spectrum.decompose(wanted);
    const [, middle, greatest] = spectrum.values.toSorted();
    spectrum.values.set(
      spectrum.values.map((value) => 1 / Math.max(value, triangles.length > 0 ? middle : greatest)),
    );
    spectrum.compose(wanted);
    this.take(mesh, tensor);
  }

  private take({ space }: WorkMesh, tensor: Float64Array): void {
    if (space === 'plane') this.wanted.set([0, 0, 1], 3);
    intersect(tensor, this.wanted);
  }
}
