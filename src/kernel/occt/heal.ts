import { JobContext } from '../../core/job-context.js';
import { scale as scaleVector } from '../../math/vector.js';
import { bodiesOf } from './bodies.js';
import { compoundOfPieces, originsIn, PieceHealer } from './heal-piece.js';
import type { Change, HealedBody } from './heal-piece.js';
import type { Defect, DefectKind, HealReport } from './heal-report.js';
import type { Occt } from './instance.js';
import { healedMarks } from './marks.js';
import { measureGaps, measureModel } from './measures.js';
import { cadModelOf, contentsOf } from './model.js';
import type { CadFace, CadModel, ModelContents } from './model.js';
import { HEAL_OPTIONS, type HealOptions } from './options.js';
import type { RepairLimits } from './repairs.js';
import { attempt, restoreShape, storeShape, withOcct } from './session.js';
import { sizeOf } from './sizes.js';
import { facesOf, ShapeList, type OcctShape } from './topology.js';

/** Of the median face's diagonal. The whole model's would be set by a flow domain's far field. */
const DEFAULT_GAP = 1e-3;
const DEFAULT_TINY = 1e-5;

/**
 * Mends faces, sews them, makes solids and removes tiny edges and faces. A sound model comes back
 * as it is, and healing twice changes nothing more.
 *
 * @example
 * const { model: healed, report } = await healCad(model);
 * if (report.remaining.length > 0) console.warn(report.remaining);
 */
export async function healCad(
  model: CadModel,
  options: HealOptions = {},
): Promise<{ model: CadModel; report: HealReport }> {
  const contents = contentsOf(model);
  const { scale } = contents;
  const context = new JobContext(HEAL_OPTIONS, options);
  return withOcct({ ...contents, doing: 'healing it' }, async (oc) => {
    const given = restoreShape(oc, contents.shape);
    const givenFaces = new ShapeList(oc, given, 'FACE');
    const measured = model.faces.length > 0 ? givenFaces.shapes : [given];
    const limits = limitsFor(oc, measured, options, scale);
    const bodies = bodiesOf(oc, given);
    const found: Defect[] = [];
    let pieces: HealedBody[] = [];
    const pause = (): Promise<void> => context.step('heal', pieces.length / (bodies.length + 1));
    const healer = new PieceHealer(oc, limits, pause);
    for (const { shape } of bodies) {
      await pause();
      const origins = facesOf(oc, shape).map((face) => [givenFaces.indexOf(face)]);
      const piece = healer.examine(shape, origins);
      found.push(...defectsOf(piece, (face) => piece.origins[face][0], scale));
      pieces.push(await healer.heal(piece));
    }
    // What one open body lacks may have been saved as another.
    const open = pieces.filter(({ findings }) => findings.some(({ kind }) => kind === 'free-edge'));
    if (open.length > 1) {
      const pooled = healer.pool(open);
      const sewn = await healer.heal(pooled);
      if (sewn !== pooled) pieces = [...pieces.filter((piece) => !open.includes(piece)), sewn];
    }
    for (const [i, piece] of options.mergeFaces ? pieces.entries() : []) {
      const merged = healer.merge(piece, distinctionsOf(contents));
      if (merged !== piece) pieces[i] = await healer.heal(merged);
    }

    const changes = pieces.flatMap((piece) => piece.changes);
    pieces.sort((one, other) => one.origins[0]?.[0] - other.origins[0]?.[0]);
    const shape = changes.length > 0 ? compoundOfPieces(oc, pieces) : given;
    const faces = new ShapeList(oc, shape, 'FACE');
    const origins = originsIn(oc, shape, pieces);
    const faceMap = model.faces.map(() => [] as number[]);
    origins.forEach((sources, face) =>
      new Set(sources).forEach((source) => faceMap[source].push(face + 1)),
    );
    const { area, volume } = measureModel(oc, shape);
    const remaining = pieces.flatMap((piece) => {
      const own = facesOf(oc, piece.shape);
      return defectsOf(piece, (face) => faces.indexOf(own[face]), scale);
    });
    const gaps = measureGaps(oc, shape, scale);
    const report: HealReport = {
      ...context.report(remaining.length > 0 ? 'unmet' : 'done'),
      found,
      changes: summed(changes),
      remaining,
      faceMap,
      gaps,
      solids: new ShapeList(oc, shape, 'SOLID').shapes.length,
      faces: origins.length,
      area: area * scale ** 2,
      volume: volume * scale ** 3,
      tolerance: options.tolerance ?? limits.tolerance * scale,
      tiny: options.tiny ?? limits.tiny * scale,
    };
    await context.step('heal', 1);
    if (changes.length === 0) return { model, report };
    const names = origins.map((sources): CadFace =>
      Object.assign({}, ...sources.map((source) => model.faces[source]).reverse()),
    );
    const marks =
      contents.marks && healedMarks(oc, contents.marks, [given, shape], origins, limits);
    const stored = storeShape(oc, shape);
    return { model: cadModelOf({ ...contents, faces: names, marks, shape: stored }), report };
  });
}

function limitsFor(
  oc: Occt,
  faces: OcctShape[],
  options: HealOptions,
  scale: number,
): RepairLimits {
  const sizes = faces.map((face) => attempt(oc, () => sizeOf(oc, face)) ?? 0).sort((a, b) => a - b);
  const median = sizes[sizes.length >> 1];
  return {
    tolerance: options.tolerance ? options.tolerance / scale : DEFAULT_GAP * median,
    tiny: options.tiny ? options.tiny / scale : DEFAULT_TINY * median,
  };
}

function defectsOf(
  { findings }: HealedBody,
  indexOf: (face: number) => number,
  scale: number,
): Defect[] {
  return findings.map(({ kind, faces, position }) => ({
    kind,
    faces: faces.map((face) => indexOf(face) + 1),
    position: scaleVector(position, scale),
  }));
}

/** One entry for each action. */
function summed(changes: Change[]): HealReport['changes'] {
  return [...new Set(changes.map(({ action }) => action))].map((action) => {
    const alike = changes.filter((change) => change.action === action);
    const mended: Change['mended'] = {};
    for (const [kind, count] of alike.flatMap((change) => Object.entries(change.mended))) {
      mended[kind as DefectKind] = (mended[kind as DefectKind] ?? 0) + count;
    }
    const faces = [...new Set(alike.flatMap((change) => change.faces))].sort((a, b) => a - b);
    return { action, faces: faces.map((face) => face + 1), mended };
  });
}

/** Names that differ wherever the faces' marks do, so that healing merges no such faces. */
function distinctionsOf({ faces, marks }: ModelContents): CadFace[] {
  return faces.map(({ name }, face) => ({ name: JSON.stringify([name, marks?.faces[face]]) }));
}
