// The kinds of boundary that formats record, and what each format calls them.

export type ConditionFormat = 'cgns' | 'foam' | 'mapbc';

/** A row is one kind. Of a format's terms for it, the first is the one to write. */
const KINDS: Record<ConditionFormat, string[]>[] = [
  {
    cgns: ['BCWall', 'BCWallViscous', 'BCWallViscousHeatFlux', 'BCWallViscousIsothermal'],
    foam: ['wall', 'mappedWall'],
    mapbc: ['4000'],
  },
  { cgns: ['BCWallInviscid'], foam: ['wall'], mapbc: ['3000'] },
  // FUN3D has a code for each axis, so a plane of symmetry gets none from another format.
  { cgns: ['BCSymmetryPlane'], foam: ['symmetryPlane', 'symmetry'], mapbc: [] },
  { cgns: ['BCSymmetryPlane'], foam: ['symmetryPlane'], mapbc: ['6661', '6662', '6663'] },
  { cgns: ['BCFarfield'], foam: ['patch'], mapbc: ['5000', '5050'] },
];

/** What each format's own terms look like. OpenFOAM's are all that are left. */
function formatOf(condition: string): ConditionFormat {
  if (/^-?\d+$/.test(condition)) return 'mapbc';
  return /^(BC[A-Z]|UserDefined$)/.test(condition) ? 'cgns' : 'foam';
}

/** A condition in a format's terms, or nothing if that format has no like of it. */
export function conditionIn(format: ConditionFormat, condition?: string): string | undefined {
  // OpenFOAM's plain patch says nothing of the flow.
  if (!condition || (condition === 'patch' && format !== 'foam')) return undefined;
  const from = formatOf(condition);
  if (from === format) return condition;
  return KINDS.find((kind) => kind[from].includes(condition))?.[format][0];
}
