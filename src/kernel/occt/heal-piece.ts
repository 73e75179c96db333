import { sumOf } from '../../math/numbers.js';
import { diagnose, type Finding } from './diagnose.js';
import type { DefectKind, RepairAction } from './heal-report.js';
import type { Occt } from './instance.js';
import type { CadFace } from './model.js';
import { mergeFaces, REPAIRS, type Images, type RepairLimits } from './repairs.js';
import { attempt, restoreShape, storeShape } from './session.js';
import { buildSolids } from './solids.js';
import { compoundOf, facesOf, ShapeList, type OcctShape } from './topology.js';

/** A part of a model that is healed by itself: a solid, or faces that bound none. */
export interface HealedBody {
  shape: OcctShape;
  /** For each of its faces, the indices of the model's faces that it came from. */
  origins: number[][];
  findings: Finding[];
  changes: Change[];
}

export interface Change {
  action: RepairAction;
  /** Indices of the model's faces. */
  faces: number[];
  mended: Partial<Record<DefectKind, number>>;
}

/** A face that cannot be used is worse than the few open edges that mending it may leave. */
const WEIGHTS: Record<DefectKind, number> = {
  'missing-seam': 8000,
  'missing-edge': 8000,
  'reversed-wire': 8000,
  'crossing-wire': 8000,
  'free-edge': 1000,
  'non-manifold-edge': 1000,
  'invalid-face': 200,
  'misoriented-edge': 200,
  'no-solid': 200,
  'inside-out': 200,
  'tiny-face': 20,
  'tiny-edge': 1,
};

/**
 * Tries each repair on a copy, and keeps it only if it leaves fewer defects. Healing ends when no
 * repair helps, which is why healing again changes nothing.
 */
export class PieceHealer {
  constructor(
    private readonly oc: Occt,
    private readonly limits: RepairLimits,
    private readonly pause: () => Promise<void>,
  ) {}

  examine(shape: OcctShape, origins: number[][]): HealedBody {
    return { shape, origins, findings: diagnose(this.oc, shape, this.limits.tiny), changes: [] };
  }

  async heal(start: HealedBody): Promise<HealedBody> {
    const { oc, limits } = this;
    let piece = start;
    for (let before: HealedBody | undefined; piece !== before;) {
      before = piece;
      for (const { action, mends, run, shares = [1] } of REPAIRS) {
        const wanting = piece.findings.filter(({ kind }) => mends.includes(kind));
        if (wanting.length === 0) continue;
        let repaired = piece;
        for (const share of shares) {
          await this.pause();
          const tried = { ...limits, tolerance: share * limits.tolerance };
          const result = this.tryOn(piece, (shape) => run(oc, shape, tried, piece.origins));
          if (result && badnessOf(result) < badnessOf(repaired)) repaired = result;
          if (repaired.findings.length === 0) break;
        }
        if (repaired === piece) continue;
        const faces = wanting.flatMap((finding) => finding.faces);
        piece = recorded(piece, repaired, action, faces);
      }
    }
    return piece;
  }

  /** Faces with different names stay apart, as names carry boundary conditions. */
  merge(piece: HealedBody, names: readonly CadFace[]): HealedBody {
    const nameOf = (face: number): string | undefined => names[piece.origins[face][0]].name;
    const merged = this.tryOn(piece, (shape) =>
      mergeFaces(this.oc, shape, (one, other) => nameOf(one) !== nameOf(other)),
    );
    if (!merged || merged.origins.length >= piece.origins.length) return piece;
    if (badnessOf(merged) > badnessOf(piece)) return piece;
    const joined = new Set(merged.origins.filter((origins) => origins.length > 1).flat());
    const faces = [...piece.origins.keys()].filter((face) => joined.has(piece.origins[face][0]));
    return recorded(piece, merged, 'merge-faces', faces);
  }

  pool(pieces: HealedBody[]): HealedBody {
    const shape = compoundOfPieces(this.oc, pieces);
    const pooled = this.examine(shape, originsIn(this.oc, shape, pieces));
    return { ...pooled, changes: pieces.flatMap((piece) => piece.changes) };
  }

  private tryOn(
    piece: HealedBody,
    repair: (shape: OcctShape) => Images | undefined,
  ): HealedBody | undefined {
    const { oc } = this;
    return attempt(oc, () => {
      const copy = restoreShape(oc, storeShape(oc, piece.shape));
      const images = repair(copy)?.map((image) => facesOf(oc, image));
      if (!images || losesFaces(piece, images)) return undefined;
      const faces = facesOf(oc, compoundOf(oc, images.flat()));
      const shape = buildSolids(oc, faces, this.limits.tiny);
      const list = new ShapeList(oc, shape, 'FACE');
      const origins = list.shapes.map(() => [] as number[]);
      images.forEach((image, i) => {
        for (const face of image) origins[list.indexOf(face)].push(...piece.origins[i]);
      });
      return this.examine(shape, origins);
    });
  }
}

export function compoundOfPieces(oc: Occt, pieces: HealedBody[]): OcctShape {
  const shapes = pieces.map((piece) => piece.shape);
  return compoundOf(oc, shapes);
}

/** The origins of the faces of a shape that is made of these pieces. */
export function originsIn(oc: Occt, shape: OcctShape, pieces: HealedBody[]): number[][] {
  const list = new ShapeList(oc, shape, 'FACE');
  const origins: number[][] = [];
  for (const piece of pieces) {
    facesOf(oc, piece.shape).forEach((face, i) => (origins[list.indexOf(face)] = piece.origins[i]));
  }
  return origins;
}

/** Dropping a face would end its defects too, so only a tiny one may go without a trace. */
function losesFaces({ findings, origins }: HealedBody, images: OcctShape[][]): boolean {
  const kept = new Set(origins.filter((_, face) => images[face].length > 0).flat());
  const tiny = new Set(
    findings.filter(({ kind }) => kind === 'tiny-face').map(({ faces }) => faces[0]),
  );
  return kept.size === 0 || origins.some(([origin], face) => !kept.has(origin) && !tiny.has(face));
}

function countOf({ findings }: HealedBody, kind: DefectKind): number {
  return findings.filter((finding) => finding.kind === kind).length;
}

function badnessOf({ findings }: HealedBody): number {
  return sumOf(findings, ({ kind }) => WEIGHTS[kind]);
}

function recorded(
  before: HealedBody,
  after: HealedBody,
  action: RepairAction,
  faces: number[],
): HealedBody {
  const drops = (Object.keys(WEIGHTS) as DefectKind[]).map(
    (kind) => [kind, countOf(before, kind) - countOf(after, kind)] as const,
  );
  const change = {
    action,
    faces: faces.flatMap((face) => before.origins[face]),
    mended: Object.fromEntries(drops.filter(([, drop]) => drop > 0)),
  };
  return { ...after, changes: [...before.changes, change] };
}
