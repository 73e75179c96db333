// Gmsh puts every element in an entity of a model, so a mesh needs one made up for it.
import { cellDimension, nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { freeTags } from '../tag-notes.js';
import { gmshKindOf, type GmshElementKind } from './element-types.js';

export interface Entity {
  dimension: number;
  tag: number;
  /** Its physical group, which is the tag of its elements. Null if it has no elements. */
  group: number | null;
  /** Which side of which periodicity it is on: see `sidesOf`. */
  side: number;
}

export interface PlacedBlock {
  block: ElementBlock;
  kind: GmshElementKind;
  /** Places in `Model.entities`. */
  entityOfElement: Int32Array;
  /** How many elements the blocks before it have. */
  offset: number;
}

export interface GmshModel {
  entities: Entity[];
  blocks: PlacedBlock[];
  elementCount: number;
}

const NO_SIDE = -1;

/** One entity for each tag in each dimension, but one for each point and each periodic side. */
export function gmshModelOf(mesh: Mesh): GmshModel {
  const entities: Entity[] = [];
  const placeOfKey = new Map<string, number>();
  let elementCount = 0;
  const blocks = mesh.elements.map((block): PlacedBlock => {
    const kind = gmshKindOf(block);
    const { dimension } = kind;
    const { tags } = block;
    const sides = sidesOf(mesh, block, kind);
    const entityOfElement = new Int32Array(tags.length);
    let place = -1;
    for (let k = 0; k < tags.length; k++) {
      const [group, side] = [tags[k], sides[k]];
      if (!dimension || k === 0 || group !== tags[k - 1] || side !== sides[k - 1]) {
        const key = dimension ? `${dimension} ${group} ${side}` : `point ${elementCount + k}`;
        place = placeOfKey.get(key) ?? entities.length;
        placeOfKey.set(key, place);
        entities[place] ??= { dimension, tag: 0, group, side };
      }
      entityOfElement[k] = place;
    }
    const offset = elementCount;
    elementCount += tags.length;
    return { block, kind, entityOfElement, offset };
  });
  // A link needs an entity on each side, even where the mesh lists no boundary elements.
  const heldSides = new Set(entities.map(({ side }) => side));
  const facetDimension = Math.max(cellDimension(mesh) - 1, 0);
  for (let side = 0; side < 2 * (mesh.periodic?.length ?? 0); side++) {
    if (!heldSides.has(side))
      entities.push({ dimension: facetDimension, tag: 0, group: null, side });
  }
  for (let dimension = 0; dimension < 4; dimension++) {
    numberEntities(entities.filter((entity) => entity.dimension === dimension));
  }
  return { entities, blocks, elementCount };
}

/** An entity has its group's number where it can, for the programs that read only entity tags. */
function numberEntities(entities: Entity[]): void {
  const unclaimed = new Set(entities.map(({ group }) => group ?? 0));
  const nextTag = freeTags(unclaimed);
  for (const entity of entities) {
    const group = entity.group ?? 0;
    entity.tag = group > 0 && unclaimed.delete(group) ? group : nextTag();
  }
}

/**
 * For a boundary element whose corners are all first in the pairs of periodicity `p`, `2 * p`; if
 * they are all second, `2 * p + 1`.
 */
function sidesOf(mesh: Mesh, { nodes, tags }: ElementBlock, kind: GmshElementKind): Int32Array {
  const sides = new Int32Array(tags.length).fill(NO_SIDE);
  const { periodic = [] } = mesh;
  if (!periodic.length || kind.dimension !== cellDimension(mesh) - 1) return sides;
  const sideOfNode = new Int32Array(nodeCount(mesh)).fill(NO_SIDE);
  const { corners } = SHAPES[kind.type];
  for (let side = 0; side < 2 * periodic.length; side++) {
    const pairs = periodic[side >> 1];
    for (let at = side & 1; at < pairs.length; at += 2) sideOfNode[pairs[at]] = side;
    for (let element = 0; element < tags.length; element++) {
      let k = 0;
      while (k < corners && sideOfNode[nodes[element * kind.size + k]] === side) k++;
      if (k === corners && sides[element] === NO_SIDE) sides[element] = side;
    }
  }
  return sides;
}
