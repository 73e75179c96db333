// A family holds a tag's name, its number as an Ordinal, and a boundary's condition.
import { counted, quoted } from '../../core/words.js';
import { blocksOfDimension, cellDimension, type Mesh } from '../../mesh/mesh.js';
import { conditionIn } from '../conditions.js';
import { distinctTags } from '../tag-notes.js';
import { defaultName, type NodeNames } from './names.js';
import { standardNode, treeNode, type TreeNode } from './write-tree.js';

/** By their tags. */
export interface Families {
  boundaries: Map<number, TreeNode>;
  regions: Map<number, TreeNode>;
}

/** The CGNS library refuses a file with any other. */
const BC_TYPES = `UserDefined BCAxisymmetricWedge BCDegenerateLine BCDegeneratePoint BCDirichlet
  BCExtrapolate BCFarfield BCGeneral BCInflow BCInflowSubsonic BCInflowSupersonic BCNeumann
  BCOutflow BCOutflowSubsonic BCOutflowSupersonic BCSymmetryPlane BCSymmetryPolar BCTunnelInflow
  BCTunnelOutflow BCWall BCWallInviscid BCWallViscous BCWallViscousHeatFlux
  BCWallViscousIsothermal`.split(/\s+/);

export function familiesOf(mesh: Mesh, names: NodeNames, notes: string[]): Families {
  const { elements, tagNames = [] } = mesh;
  let lost = tagNames.length;
  const familiesIn = (dimension: number, isRegion: boolean): Map<number, TreeNode> => {
    const own = tagNames.filter((entry) => entry.dimension === dimension);
    const entryOfTag = new Map(own.map((entry) => [entry.tag, entry]));
    const tags = distinctTags(blocksOfDimension(elements, dimension));
    lost -= tags.filter((tag) => entryOfTag.has(tag)).length;
    return new Map(
      tags.map((tag) => {
        const { name: given, condition } = entryOfTag.get(tag) ?? {};
        const name = names.take(given || defaultName(tag, isRegion));
        const children = [standardNode('Ordinal', [tag])];
        if (!isRegion) children.push(standardNode('FamilyBC', bcTypeOf(name, condition, notes)));
        return [tag, treeNode(name, 'Family_t', undefined, children)];
      }),
    );
  };
  // Boundaries choose first, since a solver's settings refer to their names.
  const boundaries = familiesIn(cellDimension(mesh) - 1, false);
  const regions = familiesIn(cellDimension(mesh), true);
  if (lost) notes.push(`left out the names of ${counted(lost, 'tag')} with no cells or facets`);
  return { boundaries, regions };
}

function bcTypeOf(name: string, condition: string | undefined, notes: string[]): string {
  const type = conditionIn('cgns', condition);
  if (type && BC_TYPES.includes(type)) return type;
  if (condition && condition !== 'patch')
    notes.push(`wrote ${quoted(name)} as UserDefined: CGNS has no condition ${quoted(condition)}`);
  return 'UserDefined';
}
