// What the regions of a geometry measure, before it is meshed.
import { cellsOn, facetNormal, reachOf } from '../../cpu/heights.js';
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { Projector } from '../../kernel/project/projector.js';
import { entityAt, type Patches } from '../../kernel/surrogate/patches.js';
import { D_U, D_V, PATCH_OFFSETS, POINT } from '../../math/bezier.js';
import { simplexRule } from '../../math/quadrature.js';
import { addScaled, copy, cross, dot, normalise, UP } from '../../math/vector.js';
import type { RegionMeasure } from '../../mesh/region-measures.js';

/** The surrogate's patches are small, so a rule of this degree leaves less than their own error. */
const DEGREE = 4;
/** A face whose facets cover its area this nearly bounds their region all over. */
const COVERED = 0.1;

/**
 * Each region's measure within its faces: the input's own facets, or the CAD's surrogate. It leaves
 * out a region that only a part of some face bounds.
 */
export function givenMeasures(mesh: WorkMesh): Pick<RegionMeasure, 'tag' | 'measure'>[] {
  const { topology, patches, space, dimension } = mesh;
  const { areas, fluxes } = integralsOf(patches, space === 'plane');
  const [own, normal] = [new Float64Array(3), new Float64Array(3)];
  const sidesOfRegion = new Map<number, Map<number, { area: number; outward: number }>>();
  for (let facet = 0; facet < topology.simplexSlots; facet++) {
    const patch = topology.patchIds[facet];
    if (patch === NONE || topology.sizeOf(facet) !== (space === 'plane' ? 2 : 3)) continue;
    const area = facetNormal(mesh, facet, own);
    copy(patches.directions, 3 * patch, normal, 0);
    if (space === 'plane') cross(normal, UP, normal);
    for (const cell of space === 'surface' ? [facet] : cellsOn(mesh, facet)) {
      const [tag, entity] = [topology.tags[cell], patches.entityOfPatch[patch]];
      const sides = sidesOfRegion.get(tag) ?? new Map();
      const side = sides.get(entity) ?? { area: 0, outward: 0 };
      side.area += area;
      if (space !== 'surface')
        side.outward -= area * Math.sign(reachOf(mesh, cell, facet, own) * dot(own, 0, normal, 0));
      sidesOfRegion.set(tag, sides.set(entity, side));
    }
  }
  return [...sidesOfRegion].flatMap(([tag, sides]) => {
    let measure = 0;
    for (const [entity, { area, outward }] of sides) {
      // A face with the region on both sides encloses nothing.
      if (space !== 'surface' && Math.abs(outward) < COVERED * area) continue;
      const covered = space === 'surface' ? area : Math.abs(outward);
      if (Math.abs(covered / areas[entity] - 1) > COVERED) return [];
      measure +=
        space === 'surface' ? areas[entity] : (Math.sign(outward) * fluxes[entity]) / dimension;
    }
    return { tag, measure };
  });
}

/** For each face, or in the plane each curve: its area, and the flux of the position through it. */
function integralsOf(
  patches: Patches,
  isPlanar: boolean,
): { areas: Float64Array; fluxes: Float64Array } {
  const { anchors, offsets, entityOfPatch } = patches;
  const [areas, fluxes] = [0, 1].map(() => new Float64Array(patches.boxes.length / 6));
  const rules = [0, DEGREE].map((degree) => simplexRule(isPlanar ? 1 : 2, degree));
  const projector = new Projector(patches);
  const [point, first, second] = [0, 1, 2].map(() => new Float64Array(3));
  for (let patch = 0; patch < (isPlanar ? patches.patchCount : patches.triangleCount); patch++) {
    const entity = entityOfPatch[patch];
    const isStraight = entityAt(patches, entity).tolerance === 0;
    for (const { at, weight: share } of rules[+!isStraight]) {
      const [[, u, v = 0], weight] = [at, isPlanar ? share : share / 2];
      // A flat facet's flux is the same at any of its points.
      projector.evaluate(patch, isStraight ? 0 : u, isStraight ? 0 : v);
      copy(anchors, 3 * patch, point, 0);
      addScaled(point, 0, -1, anchors, 0);
      addScaled(point, 0, 1, projector.jet, POINT);
      const tangents = isStraight ? offsets : projector.jet;
      copy(tangents, isStraight ? PATCH_OFFSETS * patch : D_U, first, 0);
      copy(tangents, isStraight ? PATCH_OFFSETS * patch + 3 : D_V, second, 0);
      cross(first, isPlanar ? UP : second, first);
      fluxes[entity] += weight * dot(point, 0, first, 0);
      areas[entity] += weight * normalise(first);
    }
  }
  return { areas, fluxes };
}
