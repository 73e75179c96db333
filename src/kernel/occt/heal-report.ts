import type { JobReport } from '../../core/report.js';

/**
 * What can be wrong with a model. The set may grow.
 *
 * @example
 * const isOpen = report.remaining.some(({ kind }) => kind === 'free-edge');
 */
export type DefectKind =
  | 'free-edge'
  | 'non-manifold-edge'
  | 'misoriented-edge'
  | 'no-solid'
  | 'inside-out'
  | 'missing-seam'
  | 'missing-edge'
  | 'reversed-wire'
  | 'crossing-wire'
  | 'invalid-face'
  | 'tiny-edge'
  | 'tiny-face';

/**
 * What healing can do. The set may grow.
 *
 * @example
 * const wasSewn = report.changes.some(({ action }) => action === 'sew');
 */
export type RepairAction =
  | 'mend-faces'
  | 'add-edges'
  | 'sew'
  | 'remove-fragments'
  | 'build-solids'
  | 'remove-tiny-faces'
  | 'remove-tiny-edges'
  | 'merge-faces';

/**
 * One thing that is wrong with a model.
 *
 * @example
 * for (const { kind, faces, position } of report.remaining) console.warn(kind, faces, position);
 */
export interface Defect {
  kind: DefectKind;
  /** The numbers of the faces concerned. */
  faces: number[];
  position: [number, number, number];
}

/**
 * What healing found and did. Faces and edges count from 1, and lengths are in the model's unit.
 *
 * @example
 * const { report } = await healCad(model);
 * const [newNumber] = report.faceMap[oldNumber - 1];
 */
export interface HealReport extends JobReport {
  /** In the model as it was given, by its face numbers. */
  found: Defect[];
  /** Each kind of repair that was kept: the given faces that it was for, and the defects it ended. */
  changes: { action: RepairAction; faces: number[]; mended: Partial<Record<DefectKind, number>> }[];
  /** In the healed model, by its face numbers. The border of a sheet is among its free edges. */
  remaining: Defect[];
  /** For each given face, the numbers of the faces that it became: none if it was removed. */
  faceMap: number[][];
  /** For each edge of the healed model, how far its curve is from its faces' trimming curves. */
  gaps: { edge: number; faces: number[]; gap: number }[];
  solids: number;
  faces: number;
  area: number;
  /** Of the solids. */
  volume: number;
  /** The two limits that applied. */
  tolerance: number;
  tiny: number;
}
