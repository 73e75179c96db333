import { NONE } from '../../cpu/topology.js';
import { ALL_WORK, CUT, type Vertices } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { enlarged } from '../../math/int-list.js';
import type { Algebra } from '../../math/metric-algebra.js';
import type { Frame } from '../frame.js';
import { constantsOf, FLAG } from './constants.js';
import { METRIC_AXES } from './kernels.js';

const { IS_LIMITED, IS_MOVED, IS_SHARED, IS_CUT, IS_GRADED, COLOUR_SHIFT } = FLAG;
const { IS_OBLIQUE, PATCH_SHIFT, HOST_CELL, HOST_ID, GIVEN } = constantsOf(
  'bindings',
  'IS_OBLIQUE',
  'PATCH_SHIFT',
  'HOST_CELL',
  'HOST_ID',
  'GIVEN',
);

export const VERTEX_TABLES = ['vertices', 'extras', 'control'] as const;
export const SIMPLEX_TABLES = ['simplices', 'states'] as const;
export type Table = (typeof VERTEX_TABLES | typeof SIMPLEX_TABLES)[number];

/** Places in the `Vertex` of `layout-3.wgsl` and `layout-4.wgsl`, whose factor starts at the fifth. */
const LAYOUTS = {
  inSpace: { vertexWords: 16, nodeWords: 4, densityAt: 3, factsAt: 11, lowAt: 12 },
  inSpaceTime: { vertexWords: 24, nodeWords: 5, densityAt: 20, factsAt: 15, lowAt: 16 },
};
const FACTOR_AT = 4;
const STATE_WORDS = 4;

/** A factor in f32 that is askew by more than this has lost its long sizes. */
const MOST_SKEW = 1e4;

/** Whether f32 holds a vertex's metric too roughly for the host to go by that. */
export function isSkewed({ records, stride, factorAt, axes }: Vertices, vertex: number): boolean {
  let [largest, least] = [0, Infinity];
  for (let row = 0, at = stride * vertex + factorAt; row < axes; row++) {
    let coupling = 0;
    for (let k = 0; k < row; k++) coupling = Math.max(coupling, Math.abs(records[at++]));
    largest = Math.max(largest, coupling);
    // A planar metric's filler is coupled to nothing.
    if (row === 0 || coupling > 0) least = Math.min(least, records[at]);
    at++;
  }
  return largest > MOST_SKEW * least;
}

/** Some rows of each of the device's tables. Those of `control` are the vertices' marks. */
export type Rows = Record<Table, Int32Array>;

/** Translates between the device's rows and a work mesh. */
export class RowCodec {
  /** Of a row. */
  readonly words: Record<Table, number>;
  idCount = 0;
  /** The coordinates that the host has given vertices, by id: fixed point would round them. */
  private points = new Float64Array(0);
  private readonly layout: (typeof LAYOUTS)['inSpace'];
  private readonly algebra: Algebra;
  private readonly axes: number;
  private readonly metricAxes: number;
  private readonly isOblique: Uint8Array;
  private readonly factor: Float64Array;
  private readonly tensor: Float64Array;
  private readonly vector: Float64Array;
  private rows!: Rows;
  private vertexFloats: Float32Array = new Float32Array(0);
  private extraFloats: Float32Array = new Float32Array(0);

  constructor(
    like: WorkMesh,
    private readonly frame: Frame,
    private readonly hasGrading: boolean,
  ) {
    this.layout = like.space === 'spacetime' ? LAYOUTS.inSpaceTime : LAYOUTS.inSpace;
    ({ algebra: this.algebra, axes: this.axes } = like.vertices);
    this.metricAxes = METRIC_AXES[like.space];
    this.words = {
      vertices: this.layout.vertexWords,
      extras: GIVEN + (hasGrading ? 2 : 1) * this.metricAxes ** 2,
      control: 2,
      simplices: this.layout.nodeWords,
      states: STATE_WORDS,
    };
    this.isOblique = obliquePatches(like);
    this.factor = new Float64Array(this.algebra.PACKED);
    this.tensor = new Float64Array(this.algebra.PACKED);
    this.vector = new Float64Array(this.axes);
  }

  /** Makes these the rows that are read and written. */
  open(rows: Rows): Rows {
    const floatsOf = ({ buffer, byteOffset, length }: Int32Array): Float32Array =>
      new Float32Array(buffer, byteOffset, length);
    this.vertexFloats = floatsOf(rows.vertices);
    this.extraFloats = floatsOf(rows.extras);
    return (this.rows = rows);
  }

  /** Opens rows of zeros. */
  openNew(vertexCount: number, simplexCount: number): Rows {
    const entries = Object.entries(this.words).map(([table, words]) => {
      const isOfVertices = (VERTEX_TABLES as readonly string[]).includes(table);
      const column = new Int32Array(words * (isOfVertices ? vertexCount : simplexCount));
      return [table, column];
    });
    return this.open(Object.fromEntries(entries));
  }

  /** Ids start from 0 again, so a whole mesh's vertices get their own numbers. */
  forgetIds(): void {
    this.idCount = 0;
  }

  flagsOf(row: number): number {
    return this.rows.control[2 * row];
  }

  setFlags(row: number, flags: number): void {
    this.rows.control[2 * row] = flags;
  }

  /** In an excerpt. */
  depthOf(row: number): number {
    return this.rows.control[2 * row + 1];
  }

  /** NONE if the host has never placed it. */
  idOf(row: number): number {
    return this.rows.extras[this.words.extras * row + HOST_ID];
  }

  hostCellOf(row: number): number {
    return this.rows.extras[this.words.extras * row + HOST_CELL];
  }

  putHostCell(row: number, cell: number): void {
    this.rows.extras[this.words.extras * row + HOST_CELL] = cell;
  }

  /** All of a vertex that the device does not have yet, but for its given metric. */
  putVertex(row: number, mesh: WorkMesh, vertex: number): void {
    const { vertices } = mesh;
    const { vertexFloats: floats, frame, metricAxes, layout } = this;
    const { records, stride, factorAt, isShared } = vertices;
    const [at, from] = [layout.vertexWords * row, stride * vertex];
    this.rows.extras[this.words.extras * row + HOST_ID] = NONE;
    const sharing = isShared[vertex] === CUT ? IS_CUT : isShared[vertex] * IS_SHARED;
    this.setFlags(
      row,
      vertices.pending[vertex] | (vertices.isLimited[vertex] * IS_LIMITED) | sharing,
    );
    this.putPoint(row, records, from);
    this.putFacts(row, mesh, vertex);
    this.putHostCell(row, vertices.hostCells[vertex]);
    floats[at + layout.densityAt] = vertices.densityOf(vertex) * frame.size ** metricAxes;
    for (let k = 0; k < (metricAxes * (metricAxes + 1)) / 2; k++)
      floats[at + FACTOR_AT + k] = records[from + factorAt + k] * frame.size;
    if (metricAxes === 2) floats[at + FACTOR_AT + 5] = 1;
    if (this.hasGrading) this.putGraded(row, mesh, vertex);
  }

  putFacts(row: number, { vertices }: WorkMesh, vertex: number): void {
    const at = this.layout.vertexWords * row + this.layout.factsAt;
    const { vertices: words } = this.rows;
    words[at] = (words[at] & ~0xf) | (vertices.isPoor[vertex] << 3) | vertices.freedom[vertex];
  }

  putPoint(row: number, points: Float64Array, from: number): void {
    const { axes, rows, layout } = this;
    if (this.idOf(row) === NONE) rows.extras[this.words.extras * row + HOST_ID] = this.idCount++;
    if (this.points.length < axes * this.idCount)
      this.points = enlarged(this.points, 2 * axes * this.idCount);
    for (let k = 0, at = axes * this.idOf(row); k < axes; k++)
      this.points[at + k] = points[from + k];
    const at = layout.vertexWords * row;
    this.frame.encode(points, from, rows.vertices, at, at + layout.lowAt);
    this.setFlags(row, this.flagsOf(row) & ~IS_MOVED);
  }

  readPoint(row: number, out: Float64Array, to: number = 0): void {
    const { axes, layout } = this;
    const at = layout.vertexWords * row;
    if (this.flagsOf(row) & IS_MOVED)
      return this.frame.decode(this.rows.vertices, at, at + layout.lowAt, out, to);
    for (let k = 0, from = axes * this.idOf(row); k < axes; k++)
      out[to + k] = this.points[from + k];
  }

  /** A tensor that rounding has left indefinite changes nothing. */
  putGiven(row: number, tensor: Float64Array): void {
    this.putAxes(this.words.extras * row + GIVEN, tensor);
  }

  /** For a vertex whose metric is the user's alone. */
  putOwnAsGiven(row: number, { vertices }: WorkMesh, vertex: number): void {
    const from = vertices.stride * vertex + vertices.factorAt;
    this.putInverse(this.words.extras * row + GIVEN, vertices.records, from);
  }

  readGiven(row: number, out: Float64Array): void {
    this.readAxes(this.words.extras * row + GIVEN, out);
  }

  putGraded(row: number, { vertices: { graded } }: WorkMesh, vertex: number): void {
    const { tensor, algebra } = this;
    let isGraded = graded !== null && graded[algebra.PACKED * vertex] > 0;
    if (isGraded) algebra.copyPacked(graded!, algebra.PACKED * vertex, tensor, 0);
    isGraded &&= this.putAxes(this.gradedAt(row), tensor);
    this.setFlags(row, (this.flagsOf(row) & ~IS_GRADED) | (isGraded ? IS_GRADED : 0));
  }

  takeVertex(row: number, { vertices }: WorkMesh, vertex: number): void {
    const { factor, tensor, algebra, metricAxes, layout, vertexFloats } = this;
    const at = layout.vertexWords * row;
    const flags = this.flagsOf(row);
    const facts = this.rows.vertices[at + layout.factsAt];
    this.readPoint(row, vertices.records, vertices.stride * vertex);
    const scale = 1 / this.frame.size;
    algebra.setIsotropic(factor, 1);
    for (let k = 0; k < (metricAxes * (metricAxes + 1)) / 2; k++)
      factor[k] = scale * vertexFloats[at + FACTOR_AT + k];
    vertices.setFactor(vertex, factor);
    vertices.freedom[vertex] = facts & 7;
    vertices.isPoor[vertex] = (facts >> 3) & 1;
    vertices.pending[vertex] = flags & ALL_WORK;
    vertices.isLimited[vertex] = +((flags & IS_LIMITED) !== 0);
    vertices.isShared[vertex] = flags & IS_CUT ? CUT : +((flags & IS_SHARED) !== 0);
    vertices.colours[vertex] = flags >>> COLOUR_SHIFT;
    vertices.hostCells[vertex] = this.hostCellOf(row);
    if (flags & IS_GRADED) {
      this.readAxes(this.gradedAt(row), tensor);
      vertices.graded = vertices.ensureGraded();
      algebra.copyPacked(tensor, 0, vertices.graded, algebra.PACKED * vertex);
    }
  }

  /** `slotOfVertex` is for a mesh that numbers its vertices in its own way. */
  putSimplex(row: number, mesh: WorkMesh, simplex: number, slotOfVertex?: Int32Array): void {
    const { nodes, width, patchIds, tags, roles } = mesh.topology;
    const { simplices, states } = this.rows;
    const { nodeWords } = this.layout;
    for (let k = 0; k < nodeWords; k++) {
      const node = k < width ? nodes[width * simplex + k] : NONE;
      simplices[nodeWords * row + k] = slotOfVertex && node !== NONE ? slotOfVertex[node] : node;
    }
    const patch = patchIds[simplex];
    const oblique = patch !== NONE && this.isOblique[patch] ? IS_OBLIQUE : 0;
    states[STATE_WORDS * row] = tags[simplex];
    states[STATE_WORDS * row + 1] = ((patch + 1) << PATCH_SHIFT) | oblique | roles[simplex];
  }

  /** Fills the table of an empty topology with the first `count` rows. */
  takeSimplices(count: number, { topology, vertices }: WorkMesh, vertexOfSlot?: Int32Array): void {
    const { nodes, width, patchIds, tags, roles } = topology;
    const { simplices, states } = this.rows;
    const { nodeWords } = this.layout;
    let cells = 0;
    for (let row = 0; row < count; row++) {
      for (let k = 0; k < width; k++) {
        const node = simplices[nodeWords * row + k];
        nodes[width * row + k] = vertexOfSlot && node !== NONE ? vertexOfSlot[node] : node;
      }
      const kind = states[STATE_WORDS * row + 1];
      tags[row] = states[STATE_WORDS * row];
      roles[row] = kind;
      patchIds[row] = (kind >>> PATCH_SHIFT) - 1;
      cells += +(nodes[width * row + width - 1] !== NONE);
    }
    topology.simplexSlots = count;
    topology.cellCount = cells;
    topology.reserveVertices(vertices.capacity);
  }

  private gradedAt(row: number): number {
    return this.words.extras * row + GIVEN + this.metricAxes ** 2;
  }

  private putAxes(at: number, tensor: Float64Array): boolean {
    const isDefinite = this.algebra.cholesky(tensor, this.factor);
    if (isDefinite) this.putInverse(at, this.factor, 0);
    return isDefinite;
  }

  /** The columns of a factor's inverse span its ellipsoid. */
  private putInverse(at: number, factors: Float64Array, from: number): void {
    const { algebra, vector, metricAxes, extraFloats } = this;
    const scale = 1 / this.frame.size;
    for (let j = 0; j < metricAxes; j++) {
      for (let k = 0; k < vector.length; k++) vector[k] = k === j ? scale : 0;
      algebra.solveUpper(factors, from, vector);
      for (let k = 0; k < metricAxes; k++) extraFloats[at + metricAxes * j + k] = vector[k];
    }
  }

  /** From any columns that span the ellipsoid. */
  private readAxes(at: number, out: Float64Array): void {
    const { algebra, factor, vector, metricAxes, extraFloats } = this;
    algebra.setIsotropic(out, 0);
    vector.fill(0);
    for (let j = 0; j < metricAxes; j++) {
      for (let k = 0; k < metricAxes; k++) vector[k] = extraFloats[at + metricAxes * j + k];
      algebra.addOuter(out, this.frame.size ** 2, vector);
    }
    if (metricAxes === 2) out[5] = 1;
    // That is the metric's inverse.
    algebra.cholesky(out, factor);
    algebra.setIsotropic(out, 0);
    for (let j = 0; j < vector.length; j++) {
      for (let k = 0; k < vector.length; k++) vector[k] = +(k === j);
      algebra.solveUpper(factor, 0, vector);
      algebra.addOuter(out, 1, vector);
    }
  }
}

/** 1 for each patch, or flat, that is curved or does not run along the axes. */
function obliquePatches({ patches, flats }: WorkMesh): Uint8Array {
  if (flats) return flats.dimensions.map((_, flat) => +flats.isOblique(flat));
  const { isCurved, directions, supports } = patches;
  return isCurved.map((curved, patch) => {
    const axes = directions.subarray(3 * patch, 3 * patch + 3).filter((entry) => entry !== 0);
    return +(curved === 1 || axes.length > 1 || supports[patch] >= 0);
  });
}
