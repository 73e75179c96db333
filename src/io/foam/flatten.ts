// Takes the planar mesh out of a 2D case, which is one layer of cells between empty patches.
import { columnExtent } from '../../math/numbers.js';
import { boxAround } from '../../math/bounds.js';
import { flagged, gatherRows, selectNodes } from '../../mesh/blocks.js';
import { componentsIn } from '../../mesh/field-dimensions.js';
import type { FoamLayer } from '../../mesh/foam-settings.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Field, type Mesh } from '../../mesh/mesh.js';
import { facetType, SHAPES } from '../../mesh/shapes.js';
import { withoutThirds } from '../reductions.js';
import { pickColumns } from '../tables.js';
import { toPlaneAxes } from './axes.js';
import type { PolyMesh } from './poly-mesh.js';

/** How far a point may lie off its side, as a share of the thickness: text files round it. */
const OFF_LEVEL = 1e-4;
/** A solver leaves noise below this share of a field's largest value in the empty direction. */
const NOISE = 1e-10;

/** The layer, if each cell lies between two empty faces across one axis, and no other face is empty. */
export function layerOf(poly: PolyMesh): FoamLayer | undefined {
  const empties = poly.patches.filter(({ type }) => type === 'empty');
  if (empties.reduce((sum, { count }) => sum + count, 0) !== 2 * poly.cellCount) return undefined;
  const { points, offsets, corners } = poly;
  const box = boxAround(points);
  const along = (axis: number): FoamLayer | undefined => {
    const levels: FoamLayer['levels'] = [box[axis], box[3 + axis]];
    const slack = OFF_LEVEL * columnExtent(points, 3, axis);
    const sideOfPoint = new Int8Array(points.length / 3).map((_, point) =>
      levels.findIndex((level) => Math.abs(points[3 * point + axis] - level) < slack),
    );
    if (sideOfPoint.includes(-1)) return undefined;
    const names: FoamLayer['names'] = ['', ''];
    for (const { name, start, count } of empties) {
      for (let face = start; face < start + count; face++) {
        const side = sideOfPoint[corners[offsets[face]]];
        for (let at = offsets[face]; at < offsets[face + 1]; at++)
          if (sideOfPoint[corners[at]] !== side) return undefined;
        names[side] ||= name;
      }
    }
    // Every other face must stand across the layer, with an edge on each side.
    const isEmpty = new Uint8Array(poly.owners.length);
    for (const { start, count } of empties) isEmpty.fill(1, start, start + count);
    for (let face = 0; face < isEmpty.length; face++) {
      let upper = 0;
      for (let at = offsets[face]; at < offsets[face + 1]; at++) upper += sideOfPoint[corners[at]];
      if (!isEmpty[face] && (upper !== 2 || offsets[face + 1] - offsets[face] !== 4))
        return undefined;
    }
    return { axis, levels, names };
  };
  return along(2) ?? along(1) ?? along(0);
}

/** The lower side of a mesh that is that layer. */
export function flatten(solid: Mesh, { axis, levels }: FoamLayer): Mesh {
  const mesh = toPlaneAxes(solid, axis);
  const middle = (levels[0] + levels[1]) / 2;
  const isLower = new Uint8Array(mesh.coordinates.length / 3).map((_, node) =>
    Number(mesh.coordinates[3 * node + 2] < middle),
  );
  const kept = flagged(isLower);
  const newOfOld = new Uint32Array(isLower.length);
  kept.forEach((old, node) => (newOfOld[old] = node));

  const elements = mesh.elements
    .map((block) => lowerSides(block, isLower))
    .filter(({ tags }) => tags.length > 0);
  const plane = selectNodes({ ...mesh, elements }, kept, newOfOld);
  const tagNames = mesh
    .tagNames!.filter(({ condition }) => condition !== 'empty')
    .map((entry) => ({ ...entry, dimension: entry.dimension - 1 }));
  const fields = Object.entries(plane.fields ?? {}).map(([name, field]) => [name, inPlane(field)]);
  const periodic = mesh.periodic?.map((pairs) => {
    const lower = pairs.filter((node, at) => isLower[node] && isLower[pairs[at ^ 1]]);
    return gatherRows(newOfOld, 1, lower);
  });
  return {
    dimension: 2,
    coordinates: withoutThirds(plane.coordinates),
    elements: plane.elements,
    tagNames,
    ...(mesh.fields && { fields: Object.fromEntries(fields) }),
    ...(periodic && { periodic }),
  };
}

/** A cell gives its lower face, turned to face up. A facet across the layer gives its lower edge. */
function lowerSides({ type, nodes, tags }: ElementBlock, isLower: Uint8Array): ElementBlock {
  const { corners, facets } = SHAPES[type];
  const isCell = DIMENSION_OF_TYPE[type] === 3;
  const size = facets[0].length;
  const sides = facets
    .filter(({ length }) => length === size)
    .map((facet) => (isCell ? facet.toReversed() : facet));
  const maskOf = (facet: number[]): number => facet.reduce((mask, k) => mask | (1 << k), 0);
  const masks = sides.map(maskOf);
  const [lower, lowerTags] = [new Uint32Array(size * tags.length), new Int32Array(tags.length)];
  let count = 0;
  for (let element = 0, first = 0; element < tags.length; element++, first += corners) {
    let mask = 0;
    for (let k = 0; k < corners; k++) mask |= isLower[nodes[first + k]] << k;
    const side = sides[masks.indexOf(mask)];
    if (!side) continue;
    for (let k = 0; k < size; k++) lower[size * count + k] = nodes[first + side[k]];
    lowerTags[count++] = tags[element];
  }
  const [ownNodes, ownTags] = [lower.slice(0, size * count), lowerTags.slice(0, count)];
  return { type: facetType(type, 0), order: 1, nodes: ownNodes, tags: ownTags };
}

/** Without its components along z, unless they hold something. */
function inPlane(field: Field): Field {
  const { components, values } = field;
  const kept = componentsIn(field, 3, 2);
  if (kept === components) return field;
  const noise = NOISE * values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  if (!values.every((x, at) => at % components < kept || Math.abs(x) <= noise)) return field;
  const places = Array.from({ length: kept }, (_, k) => k);
  return { ...field, components: kept, values: pickColumns(values, components, places) };
}
