// What a worker demands of a task, since anyone who can reach Redis can send one.
import { CavitasError } from '../../core/error.js';
import type {
  JobSettings,
  LocalBackground,
  Member,
  PartInput,
} from '../../engine/parts/messages.js';
import type { Piece } from '../../engine/parts/piece.js';
import type { Network } from '../../kernel/surrogate/network.js';
import { findFault } from '../../kernel/surrogate/surrogate-file.js';
import { algebraFor } from '../../math/metric-algebra.js';
import type { Field } from '../../mesh/mesh.js';

const WIDTHS = { plane: 3, surface: 3, solid: 4, spacetime: 5 };
const MOST_SAMPLES = 1e8;

type Numbers = Float64Array | Int32Array | Uint32Array | Uint8Array;

export function demand(isRight: unknown, what: string): void {
  if (!isRight) throw new RangeError(what);
}

/** An array of a kind and a length, whose values lie from `least` up to `limit`. */
export function demandArray(
  name: string,
  values: unknown,
  kind: new () => Numbers,
  length: number,
  least: number = -Number.MAX_VALUE,
  limit: number = Infinity,
): void {
  const isSound = values instanceof kind && values.length === length;
  demand(isSound, `${name} has the wrong kind or length`);
  const isInRange = (values as Numbers).every((value) => value >= least && value < limit);
  demand(isInRange, `${name} has a value out of range`);
}

/** Makes some demands, and refuses the part at the first that fails. */
export function refuseUnless(validate: () => void): void {
  try {
    validate();
  } catch (error) {
    const cause = error instanceof RangeError ? error.message : 'something is missing from it';
    throw new CavitasError('bad-file', `the part is refused: ${cause}.`);
  }
}

export function validatePartInput({ settings, task, pieces }: PartInput): void {
  refuseUnless(() => {
    const width = WIDTHS[settings.space];
    const isKnown = typeof width === 'number' && [2, 3, 4].includes(settings.dimension);
    demand(isKnown, 'its space is unknown');
    const { serial, scale, expectedCells, mostCells, samples, localBackground } = task;
    const isCount = (count: number): boolean => Number.isSafeInteger(count) && count >= 0;
    demand(
      [serial, expectedCells, mostCells, samples].every(isCount),
      'a count is no whole number',
    );
    const isInRange = scale >= 1 && scale < Infinity && samples < MOST_SAMPLES && pieces.length > 0;
    demand(isInRange, 'its task is out of range');
    const patchCount = validateSettings(settings, width);
    for (const member of settings.members) validateMember(member, localBackground);
    if (localBackground) validateBackground(localBackground, width);
    for (const piece of pieces) validatePiece(piece, width, patchCount);
  });
}

/** Returns the number of patches. */
function validateNetwork(network: Network): number {
  const [patches, segments] = [network.faceOfPatch.length, network.curveOfSegment.length];
  demandArray('patchVertices', network.patchVertices, Uint32Array, 3 * patches);
  demandArray('patchControls', network.patchControls, Float64Array, 21 * patches);
  demandArray('segmentVertices', network.segmentVertices, Uint32Array, 2 * segments);
  demandArray('segmentControls', network.segmentControls, Float64Array, 6 * segments);
  const fault = findFault(network);
  demand(!fault, `in its geometry, ${fault}`);
  return patches + segments;
}

function validateSettings(
  { network, supports, flats, grading, bounds, members, walls }: JobSettings,
  width: number,
): number {
  const patchCount = validateNetwork(network);
  demandArray('supports', supports, Int32Array, patchCount, -1, patchCount);
  const arePositive = [bounds.hmin, bounds.hmax].every((size) => size === undefined || size > 0);
  demand(arePositive, 'a bound on sizes is not positive');
  const isUsable = members.length > 0 && (!grading || grading.ratio > 1);
  demand(isUsable, 'its metric is empty or cannot be graded');
  if (grading?.patchMetrics)
    demandArray('patchMetrics', grading.patchMetrics, Float64Array, 6 * patchCount);
  if (walls) {
    const { input } = walls;
    const count = input.patchIds.length;
    demandArray("the input's patches", input.patchIds, Int32Array, count, 0, patchCount);
    demandArray("the input's tags", input.tags, Int32Array, count);
    demandArray("the input's nodes", input.nodes, Uint32Array, 3 * count);
    demandArray("the input's corners", input.corners, Float64Array, 9 * count);
    const hasHeights = input.heights instanceof Float64Array && input.heights.length === count;
    demand(hasHeights, "the input's heights have the wrong kind or length");
  }
  demand((width === 5) === (flats !== null), 'its boundary does not suit its space');
  if (!flats) return patchCount;
  demandArray('flats', flats.dimensions, Uint8Array, flats.tangents.length / 12, 1, 4);
  return flats.dimensions.length;
}

function validateMember(member: Member, localBackground: LocalBackground | null): void {
  if (member.kind === 'distance') {
    const patchCount = validateNetwork(member.network);
    const length = Math.max(1, member.patchIds.length);
    demandArray('patchIds', member.patchIds, Uint32Array, length, 0, patchCount);
  } else if (member.kind === 'field')
    demand(localBackground?.metrics[member.index], 'a field is missing');
  else demand(member.kind === 'size', 'its metric is not data');
}

function validateBackground(
  { cells, vertices, nodes, tags, points, metrics, fields }: LocalBackground,
  width: number,
): void {
  const axes = Math.max(3, width - 1);
  const count = Math.floor(points.length / axes);
  demandArray("the background's points", points, Float64Array, axes * count);
  demandArray("the background's cells", cells, Uint32Array, Math.max(1, tags.length));
  demandArray("the background's nodes", nodes, Uint32Array, width * tags.length, 0, count);
  if (vertices) demandArray("the background's vertices", vertices, Uint32Array, count);
  const fits = ({ at, components, values }: Field): boolean =>
    values instanceof Float64Array &&
    values.length === components * (at === 'nodes' ? count : tags.length);
  demand([...metrics, ...fields].every(fits), 'a field has the wrong length');
}

function validatePiece(piece: Piece, width: number, patchCount: number): void {
  const { SIZE, PACKED } = algebraFor(width - 1);
  const [count, simplices] = [piece.ids.length, piece.tags.length];
  demand(piece.width === width, 'its cells do not suit its space');
  demandArray('nodes', piece.nodes, Int32Array, width * simplices, -1, count);
  demandArray('tags', piece.tags, Int32Array, simplices);
  demandArray('roles', piece.roles, Uint8Array, simplices);
  demandArray('patchIds', piece.patchIds, Int32Array, simplices, -1, patchCount);
  demandArray('points', piece.points, Float64Array, SIZE * count);
  demandArray('ids', piece.ids, Float64Array, count, 0);
  demandArray('shares', piece.shares, Float64Array, count, 0, 2);
  demandArray('freedom', piece.freedom, Uint8Array, count, 0, width);
  demandArray('flags', piece.flags, Uint8Array, count);
  demandArray('hostCells', piece.hostCells, Int32Array, count, 0);
  demandArray('graded', piece.graded, Float64Array, piece.graded.length > 0 ? PACKED * count : 0);
  for (let first = 0; first < piece.nodes.length; first += width) {
    for (let k = 1; k < width; k++) {
      const node = piece.nodes[first + k];
      let isSound = node >= 0 || k > 1;
      for (let j = 0; j < k && node >= 0; j++)
        isSound &&= piece.nodes[first + j] >= 0 && piece.nodes[first + j] !== node;
      demand(isSound, 'a simplex lacks or repeats a vertex');
    }
  }
}
