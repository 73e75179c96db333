// Finds the faces that periodic pairs of nodes match, and describes their motion to OpenFOAM.
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { greatestBy, sumOf } from '../../math/numbers.js';
import { RigidMotion } from '../../math/rigid-motion.js';
import { cross3, distance3, dot3, lerp, norm, plusScaled, subtract } from '../../math/vector.js';
import { unit, ZERO, type Vector } from '../../math/vector.js';
import type { CellFacets } from '../../mesh/cell-facets.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { digitLists } from '../../mesh/shapes.js';

export interface FaceList {
  slots: Uint32Array;
  /** The corner at which each face starts, if not its first. */
  turns?: Uint8Array;
}

/** Faces of two patches, or of two parts of one, that match in order. */
export interface FaceMatch {
  sides: (FaceList & { patch: number })[];
  motion: RigidMotion | null;
}

/** How far a node may be from its image, as a share of the mesh's size. */
const TOLERANCE = 1e-5;
const [TRIANGLE, QUADRILATERAL] = digitLists('012 0123');

export function matchFaces(
  mesh: Mesh,
  facets: CellFacets,
  patches: FaceList[],
): { matches: FaceMatch[]; isMatched: Uint8Array } {
  const isMatched = new Uint8Array(facets.next.length);
  const lists = (mesh.periodic ?? []).filter(({ length }) => length > 0);
  if (lists.length === 0) return { matches: [], isMatched };
  const boundary = new BoundaryTable(facets, patches);
  const tolerance = TOLERANCE * boxDiagonal(boxAround(mesh.coordinates));
  const matches = lists.flatMap((pairs) => {
    const motion = RigidMotion.through(mesh.coordinates, pairs, tolerance);
    const imageOf = imagesOf(mesh, pairs, motion, tolerance);
    return boundary.match(imageOf, isMatched).map((sides) => ({ sides, motion }));
  });
  return { matches, isMatched };
}

/** Each node's image, or -1. A node on the axis of a rotation is its own, whether or not it is listed. */
function imagesOf(
  mesh: Mesh,
  pairs: Uint32Array,
  motion: RigidMotion | null,
  tolerance: number,
): Int32Array {
  const imageOf = new Int32Array(nodeCount(mesh)).fill(-1);
  const itself = new Uint32Array(2);
  for (let node = 0; motion && node < imageOf.length; node++)
    if (motion.takes(mesh.coordinates, itself.fill(node), tolerance)) imageOf[node] = node;
  for (let at = 1; at < pairs.length; at += 2) imageOf[pairs[at]] = -1;
  for (let at = 0; at < pairs.length; at += 2) imageOf[pairs[at]] = pairs[at + 1];
  return imageOf;
}

/** Finds a face of the boundary by its corners. */
class BoundaryTable {
  private readonly table: CornerTable;
  private readonly slotOfSet: Uint32Array;
  private readonly patchOfSet: Uint32Array;
  private readonly corners = new Uint32Array(4);

  constructor(
    private readonly facets: CellFacets,
    private readonly patches: FaceList[],
  ) {
    const count = sumOf(patches, ({ slots }) => slots.length);
    this.table = new CornerTable(count);
    this.slotOfSet = new Uint32Array(count);
    this.patchOfSet = new Uint32Array(count);
    patches.forEach(({ slots }, patch) => {
      for (const slot of slots) {
        const set = this.table.add(this.corners, 0, this.load(facets.cornersOfSlot(slot)));
        this.slotOfSet[set] = slot;
        this.patchOfSet[set] = patch;
      }
    });
  }

  /** The faces whose images are faces too, for each two patches. It flags them, and skips those flagged. */
  match(imageOf: Int32Array, isMatched: Uint8Array): FaceMatch['sides'][] {
    const { facets } = this;
    return this.patches.flatMap(({ slots }, patch) => {
      const found = new Map<number, { own: number[]; images: number[]; turns: number[] }>();
      for (const slot of slots) {
        const images = facets.cornersOfSlot(slot).map((node) => imageOf[node]);
        if (isMatched[slot] || images.includes(-1)) continue;
        const set = this.table.find(this.corners, 0, this.load(images));
        const [image, other] = [this.slotOfSet[set], this.patchOfSet[set]];
        if (set < 0 || image === slot || isMatched[image]) continue;
        isMatched[slot] = isMatched[image] = 1;
        const lists = found.get(other) ?? { own: [], images: [], turns: [] };
        found.set(other, lists);
        lists.own.push(slot);
        lists.images.push(image);
        lists.turns.push(facets.cornersOfSlot(image).indexOf(images[0]));
      }
      return [...found].map(([other, { own, images, turns }]) => [
        { patch, slots: Uint32Array.from(own) },
        { patch: other, slots: Uint32Array.from(images), turns: Uint8Array.from(turns) },
      ]);
    });
  }

  private load(nodes: number[]): number[] {
    this.corners.set(nodes);
    return nodes.length === 3 ? TRIANGLE : QUADRILATERAL;
  }
}

/** OpenFOAM finds a translation from the faces, but must be told the axis of a rotation. */
export function cyclicEntries(neighbour: string, motion: RigidMotion | null): string {
  const rotation = motion && rotationOf(motion);
  const entries = {
    neighbourPatch: neighbour,
    transform: rotation ? 'rotational' : 'unknown',
    ...(rotation && {
      rotationAxis: `(${rotation.axis.join(' ')})`,
      rotationCentre: `(${rotation.centre.join(' ')})`,
    }),
  };
  return Object.entries(entries)
    .map(([keyword, value]) => `        ${keyword.padEnd(15)} ${value};\n`)
    .join('');
}

function rotationOf(motion: RigidMotion): { axis: Vector; centre: Vector } | undefined {
  const imageOf = (point: Vector): Vector => {
    const image = Float64Array.from(point);
    motion.apply(image);
    return [...image] as Vector;
  };
  const shift = imageOf(ZERO);
  const units = digitLists('100 010 001') as Vector[];
  const turned = units.map((one) => subtract(imageOf(one), shift));
  if (units.every((one, k) => distance3(one, turned[k]) < TOLERANCE)) return undefined;
  // A rotation changes every vector only across its axis.
  const changes = units.map((one, k) => subtract(turned[k], one));
  const axis = unit(
    greatestBy(
      changes.map((change, k) => cross3(change, changes[(k + 1) % 3])),
      norm,
    ),
  );
  const across = unit(greatestBy(changes, norm));
  const after = subtract(imageOf(across), shift);
  const angle = Math.atan2(dot3(axis, cross3(across, after)), dot3(across, after));
  // The centre lies on the bisector of the origin and its image.
  const centre = plusScaled(lerp(ZERO, shift, 0.5), 0.5 / Math.tan(angle / 2), cross3(axis, shift));
  return { axis, centre };
}
