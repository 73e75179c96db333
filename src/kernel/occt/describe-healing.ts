import { counted, placeName } from '../../core/words.js';
import type { Defect, DefectKind, HealReport, RepairAction } from './heal-report.js';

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
