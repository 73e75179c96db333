// Recognises tetrahedra, pyramids, prisms and hexahedra by their faces.
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { incidence, type Incidence } from '../../mesh/adjacency.js';
import { concatenate, flagged } from '../../mesh/blocks.js';
import type { ElementBlock, ElementType } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { PolyMesh } from './poly-mesh.js';

const TYPES: ElementType[] = ['tetrahedron', 'pyramid', 'prism', 'hexahedron'];
const MODELS = TYPES.map((type) => {
  const { corners, facets } = SHAPES[type];
  return {
    type,
    corners,
    faces: facets.length,
    triangles: facets.filter(({ length }) => length === 3).length,
    /** The corners of the base, which come first. */
    base: type === 'tetrahedron' || type === 'prism' ? 3 : 4,
    /** For each face, a bit for each of its corners. */
    masks: facets.map((facet) => facet.reduce((mask, corner) => mask | (1 << corner), 0)),
  };
});
type Model = (typeof MODELS)[number];

/** One block for each shape, and the case's cell for each of their cells. `name` is for messages. */
export function cellsOf(
  mesh: PolyMesh,
  tagOfCell: Int32Array,
  name: string,
): { blocks: ElementBlock[]; cellOfRow: Uint32Array } {
  const finder = new CornerFinder(mesh);
  const modelOfCell = new Int8Array(mesh.cellCount).map((_, cell) => finder.modelOf(cell));
  const lists = MODELS.map((_, k) => flagged(new Uint8Array(modelOfCell.map((m) => +(m === k)))));
  const blocks = MODELS.map((model, k): ElementBlock => {
    const nodes = new Uint32Array(model.corners * lists[k].length);
    lists[k].forEach((cell, row) => {
      if (!finder.find(cell, model, nodes, model.corners * row)) modelOfCell[cell] = -1;
    });
    const tags = new Int32Array(lists[k]).map((cell) => tagOfCell[cell]);
    return { type: model.type, order: 1, nodes, tags };
  });
  const first = modelOfCell.indexOf(-1);
  if (first < 0)
    return { blocks: blocks.filter(({ tags }) => tags.length), cellOfRow: concatenate(lists) };
  const open = modelOfCell.findIndex((_, cell) => finder.faceCountOf(cell) < 4);
  if (open >= 0) {
    const cause = `it has ${counted(finder.faceCountOf(open), 'face')}, too few to enclose it`;
    throw new CavitasError('bad-file', `${name}, cell ${open}: ${cause}`);
  }
  const faces = finder.faceCountOf(first);
  const count = modelOfCell.filter((model) => model < 0).length;
  const cause = `it is a general polyhedron, with ${faces} faces. Polyhedra are ${count} of the ${mesh.cellCount} cells, and only tetrahedra, pyramids, prisms and hexahedra can be read`;
  throw new CavitasError('unsupported', `${name}, cell ${first}: ${cause}`);
}

class CornerFinder {
  /** A side below the count of faces is that face's owner's, and the rest are the neighbours'. */
  private readonly sides: Incidence;
  private readonly faceCount: number;

  constructor(private readonly mesh: PolyMesh) {
    const cellOfSide = new Uint32Array(concatenate([mesh.owners, mesh.neighbours]).buffer);
    this.sides = incidence(cellOfSide, 1, mesh.cellCount);
    this.faceCount = mesh.owners.length;
  }

  faceCountOf(cell: number): number {
    return this.sides.start[cell + 1] - this.sides.start[cell];
  }

  /** By the counts of its triangles and quadrilaterals; or -1. */
  modelOf(cell: number): number {
    const { start, items } = this.sides;
    let triangles = 0;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const size = this.sizeOf(items[at] % this.faceCount);
      if (size > 4) return -1;
      if (size === 3) triangles++;
    }
    const faces = this.faceCountOf(cell);
    for (let k = 0; k < MODELS.length; k++)
      if (MODELS[k].faces === faces && MODELS[k].triangles === triangles) return k;
    return -1;
  }

  /** Puts a cell's corners in `nodes` from `first`, and says whether its faces are the model's. */
  find(cell: number, model: Model, nodes: Uint32Array, first: number): boolean {
    const { offsets, corners } = this.mesh;
    const { start, items } = this.sides;
    const { faceCount } = this;
    const { base } = model;
    let side = start[cell];
    while (this.sizeOf(items[side] % faceCount) !== base) side++;
    // The base must face into the cell, so its owner takes it in reverse.
    const from = offsets[items[side] % faceCount];
    for (let k = 0; k < base; k++)
      nodes[first + k] = corners[from + (items[side] < faceCount ? (base - k) % base : k)];

    // An edge that leaves the base leads to the corner above, or to the apex.
    const hasApex = model.corners === base + 1;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const face = items[at] % faceCount;
      let before = placeOf(corners[offsets[face + 1] - 1], nodes, first, base);
      for (let k = offsets[face], last = offsets[face + 1] - 1; k < offsets[face + 1]; last = k++) {
        const place = placeOf(corners[k], nodes, first, base);
        if (before >= 0 && place < 0) nodes[first + base + (hasApex ? 0 : before)] = corners[k];
        if (before < 0 && place >= 0) nodes[first + base + (hasApex ? 0 : place)] = corners[last];
        before = place;
      }
    }
    return this.fits(cell, model, nodes, first);
  }

  private fits(cell: number, model: Model, nodes: Uint32Array, first: number): boolean {
    const { offsets, corners } = this.mesh;
    const { start, items } = this.sides;
    let seen = 0;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const face = items[at] % this.faceCount;
      let mask = 0;
      for (let k = offsets[face]; k < offsets[face + 1]; k++)
        mask |= 1 << placeOf(corners[k], nodes, first, model.corners);
      seen |= 1 << model.masks.indexOf(mask);
    }
    // A corner or a face that is not the model's has set the top bit.
    return seen === (1 << model.faces) - 1;
  }

  private sizeOf(face: number): number {
    return this.mesh.offsets[face + 1] - this.mesh.offsets[face];
  }
}

function placeOf(node: number, nodes: Uint32Array, first: number, count: number): number {
  for (let k = 0; k < count; k++) if (nodes[first + k] === node) return k;
  return -1;
}
