import type { JobReport } from '../../core/report.js';
import { counted, placeName } from '../../core/words.js';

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

const NOUN_OF_DEFECT: Record<DefectKind, string> = {
  'free-edge': 'free edge',
  'non-manifold-edge': 'non-manifold edge',
  'misoriented-edge': 'misoriented edge',
  'no-solid': 'unfilled shell',
  'inside-out': 'inside-out solid',
  'missing-seam': 'missing seam',
  'missing-edge': 'missing edge',
  'reversed-wire': 'reversed wire',
  'crossing-wire': 'self-crossing wire',
  'invalid-face': 'invalid face',
  'tiny-edge': 'tiny edge',
  'tiny-face': 'tiny face',
};

const VERB_OF_ACTION: Record<RepairAction, string> = {
  'mend-faces': 'mended',
  'add-edges': 'added edges to',
  'remove-fragments': 'removed stray loops from',
  sew: 'sewed',
  'build-solids': 'built solids from',
  'remove-tiny-faces': 'removed',
  'remove-tiny-edges': 'removed tiny edges from',
  'merge-faces': 'merged',
};

/** One line for each kind, with the place of the first. */
export function describeDefects(defects: readonly Defect[]): string[] {
  return [...new Set(defects.map(({ kind }) => kind))].map((kind) => {
    const alike = defects.filter((defect) => defect.kind === kind);
    const [{ faces, position }] = alike;
    const place = `on face ${faces[0]} near ${placeName(position)}`;
    return `${counted(alike.length, NOUN_OF_DEFECT[kind])}, ${alike.length > 1 ? 'the first ' : ''}${place}`;
  });
}

export function describeChanges({ changes }: HealReport): string[] {
  return changes.map(({ action, faces, mended }) => {
    const ended = Object.entries(mended).map(([kind, count]) =>
      counted(count, NOUN_OF_DEFECT[kind as DefectKind]),
    );
    const outcome = ended.length > 0 ? `, ending ${ended.join(', ')}` : '';
    return `${VERB_OF_ACTION[action]} ${counted(faces.length, 'face')}${outcome}`;
  });
}
