// Makes a mesh what a case can hold: linear solid cells and their facets.
import { CavitasError } from '../../core/error.js';
import { counted, quoted } from '../../core/words.js';
import { extrudeLayer } from '../../mesh/extrude-layer.js';
import type { FoamLayer } from '../../mesh/foam-settings.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { areSolid } from '../../mesh/mend/orient.js';
import { blocksOfDimension, cellBlocks, cellCount, cellDimension } from '../../mesh/mesh.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { cornerNodes, linearPart, refuse4D } from '../reductions.js';
import { toCaseAxes } from './axes.js';

/** A planar mesh becomes one layer between empty patches: the `layer` that it was read from, if any. */
export function toSolid(input: Mesh, layer: FoamLayer | undefined, notes: string[]): Mesh {
  refuse4D(input, 'OpenFOAM');
  const dimension = cellDimension(input);
  if (dimension < 2 || !areSolid(input, cellBlocks(input))) {
    const what = dimension < 2 ? 'has no such cells' : 'is a surface in space';
    const message = `an OpenFOAM case holds a solid mesh or a planar one, but this ${what}`;
    throw new CavitasError('unsupported', message);
  }
  const mesh = linearCellsAndFacets(input, dimension, notes);
  const solid = dimension === 2 ? extruded(mesh, layer, notes) : withEmptySides(mesh, notes);
  return toCaseAxes(solid, layer?.axis ?? 2);
}

/** No node is dropped, so that the periodic pairs hold. */
function linearCellsAndFacets(
  { periodic, ...mesh }: Mesh,
  dimension: number,
  notes: string[],
): Mesh {
  const elements = mesh.elements.map((block) => {
    const { type, order, tags } = block;
    if (order > 1 && DIMENSION_OF_TYPE[type] === dimension)
      notes.push(`wrote only the corners of ${counted(tags.length, type)} of order ${order}`);
    return { ...block, order: 1, nodes: cornerNodes(block) };
  });
  const linear = linearPart(
    { ...mesh, elements },
    ({ type }) => DIMENSION_OF_TYPE[type] >= dimension - 1,
    notes,
  );
  return { ...linear, periodic };
}

function extruded(plane: Mesh, layer: FoamLayer | undefined, notes: string[]): Mesh {
  const mended = mendMesh(plane);
  notes.push(...mended.notes);
  const solid = extrudeLayer(mended.mesh, layer && layer.levels[1] - layer.levels[0], notes);
  const [front, back] = solid.tagNames!.slice(-2);
  front.condition = back.condition = 'empty';
  if (!layer) return solid;
  const { coordinates } = solid;
  for (let at = 2; at < coordinates.length; at += 3)
    coordinates[at] = layer.levels[Number(2 * at > coordinates.length)];
  [back.name, front.name] = layer.names;
  if (back.name === front.name)
    for (const block of blocksOfDimension(solid.elements, 2))
      block.tags = block.tags.map((tag) => (tag === back.tag ? front.tag : tag));
  return solid;
}

/** `mend` with `extrude` leaves a layer whose sides are named, but have no type. */
function withEmptySides(mesh: Mesh, notes: string[]): Mesh {
  const { tagNames = [] } = mesh;
  const facetsWith = (tag: number): number =>
    blocksOfDimension(mesh.elements, 2).reduce(
      (sum, { tags }) => sum + tags.filter((own) => own === tag).length,
      0,
    );
  const sides = tagNames.filter(
    ({ dimension, tag, name, condition }) =>
      dimension === 2 &&
      !condition &&
      /^(front|back)(_\d+)?$/.test(name) &&
      facetsWith(tag) === cellCount(mesh),
  );
  if (sides.length !== 2) return mesh;
  notes.push(
    `wrote ${sides.map(({ name }) => quoted(name)).join(' and ')} as the empty sides of a 2D case`,
  );
  const typed = tagNames.map((entry) =>
    sides.includes(entry) ? { ...entry, condition: 'empty' } : entry,
  );
  return { ...mesh, tagNames: typed };
}
