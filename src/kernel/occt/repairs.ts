import type { ShapeFix_Root } from 'opencascade.js/dist/opencascade.full.js';
import type { DefectKind, RepairAction } from './heal-report.js';
import type { Occt } from './instance.js';
import { addMissingEdges } from './missing-edges.js';
import { anyKind, compoundOf, CONFUSION, edgeUses, facesOf, itemsOf } from './topology.js';
import type { OcctShape } from './topology.js';

/** In the shape's own unit. */
export interface RepairLimits {
  /** The widest gap to close. */
  tolerance: number;
  /** Edges shorter than this, and faces narrower, are removed. */
  tiny: number;
}

/** For each face that went in, what holds the faces that it became; nothing if it was removed. */
export type Images = OcctShape[];

export interface Repair {
  action: RepairAction;
  /** It is tried only when there is one of these. */
  mends: DefectKind[];
  /** Shares of the tolerance to try, each from the same start. The first of the best is kept. */
  shares?: number[];
  /** It may change the shape that it is given. Shells and solids are built again afterwards. */
  run(oc: Occt, shape: OcctShape, limits: RepairLimits, origins: number[][]): Images | undefined;
}

const FACE_DEFECTS: DefectKind[] = [
  'missing-seam',
  'missing-edge',
  'reversed-wire',
  'crossing-wire',
  'invalid-face',
];

export const REPAIRS: Repair[] = [
  {
    action: 'mend-faces',
    mends: FACE_DEFECTS,
    run: (oc, shape, limits) => mendFaces(oc, facesOf(oc, shape), limits),
  },
  {
    action: 'add-edges',
    mends: ['missing-edge'],
    run: (oc, shape, limits) =>
      mendFaces(oc, addMissingEdges(oc, facesOf(oc, shape), limits.tolerance), limits),
  },
  {
    action: 'sew',
    mends: ['free-edge'],
    // Too wide a tolerance swallows small edges, and one near the gaps' width cuts edges to bits.
    shares: [1e-3, 1e-2, 1e-1, 1],
    run: (oc, shape, { tolerance }) => sew(oc, facesOf(oc, shape), tolerance),
  },
  { action: 'build-solids', mends: ['misoriented-edge', 'no-solid', 'inside-out'], run: facesOf },
  { action: 'remove-fragments', mends: ['free-edge'], run: removeFragments },
  { action: 'remove-tiny-faces', mends: ['tiny-face'], run: removeTinyFaces },
  { action: 'remove-tiny-edges', mends: ['tiny-edge'], run: removeTinyEdges },
];

/** Runs one of the ShapeFix tools with a record of its own, and looks the faces up in that. */
function fixWith(
  oc: Occt,
  tool: ShapeFix_Root,
  faces: OcctShape[],
  perform: () => unknown,
): Images {
  const record = new oc.ShapeBuild_ReShape();
  tool.SetContext(new oc.Handle_ShapeBuild_ReShape_2(record));
  perform();
  return faces.map((face) => record.Apply_2(face, anyKind(oc)));
}

function mendFaces(oc: Occt, faces: OcctShape[], { tolerance }: RepairLimits): Images {
  const tool = new oc.ShapeFix_Shape_2(compoundOf(oc, faces));
  tool.SetPrecision(CONFUSION);
  tool.SetMaxTolerance(tolerance);
  return fixWith(oc, tool, faces, () => tool.Perform(new oc.Message_ProgressRange_1()));
}

function sew(oc: Occt, faces: OcctShape[], tolerance: number): Images {
  const reach = Math.max(tolerance, CONFUSION);
  const sewing = new oc.BRepBuilderAPI_Sewing(reach, true, true, true, false);
  sewing.Load(compoundOf(oc, faces));
  sewing.Perform(new oc.Message_ProgressRange_1());
  const record = sewing.GetContext().get();
  return faces.map((face) => record.Apply(face, anyKind(oc)));
}

/**
 * Mending a wire that crosses itself makes a face of each loop. A loop that meets no neighbour, when
 * another loop of the same face does, was the overshoot.
 */
function removeFragments(
  oc: Occt,
  shape: OcctShape,
  _: RepairLimits,
  origins: number[][],
): Images | undefined {
  const faces = facesOf(oc, shape);
  const shared = edgeUses(oc, faces).filter(({ uses }) => uses.length > 1);
  const joined = new Set(shared.flatMap(({ uses }) => uses.map(({ face }) => face)));
  const joinedOrigins = new Set([...joined].flatMap((face) => origins[face]));
  const isFragment = faces.map(
    (_, face) => !joined.has(face) && joinedOrigins.has(origins[face][0]),
  );
  if (!isFragment.includes(true)) return undefined;
  return faces.map((face, i) => compoundOf(oc, isFragment[i] ? [] : [face]));
}

function removeTinyEdges(oc: Occt, shape: OcctShape, { tiny, tolerance }: RepairLimits): Images {
  const faces = facesOf(oc, shape);
  const tool = new oc.ShapeFix_Wireframe_2(compoundOf(oc, faces));
  tool.SetPrecision(tiny);
  tool.SetMaxTolerance(Math.max(tolerance, tiny));
  return fixWith(oc, tool, faces, () => tool.FixSmallEdges());
}

function removeTinyFaces(oc: Occt, shape: OcctShape, { tiny, tolerance }: RepairLimits): Images {
  const faces = facesOf(oc, shape);
  const tool = new oc.ShapeFix_FixSmallFace();
  tool.SetPrecision(tiny);
  tool.SetMaxTolerance(Math.max(tolerance, tiny));
  return fixWith(oc, tool, faces, () => {
    tool.Init(compoundOf(oc, faces));
    tool.Perform();
  });
}

/** Joins neighbours on one surface, except where `areApart` says that two faces must stay so. */
export function mergeFaces(
  oc: Occt,
  shape: OcctShape,
  areApart: (one: number, other: number) => boolean,
): Images {
  const faces = facesOf(oc, shape);
  const tool = new oc.ShapeUpgrade_UnifySameDomain_2(shape, true, true, false);
  for (const { edge, uses } of edgeUses(oc, faces)) {
    if (uses.some(({ face }) => areApart(uses[0].face, face))) tool.KeepShape(edge);
  }
  tool.Build();
  const history = tool.History_1().get();
  return faces.map((face) => {
    const modified = itemsOf(oc, history.Modified(face));
    return compoundOf(oc, modified.length > 0 || history.IsRemoved(face) ? modified : [face]);
  });
}
