import { counted, elementName, plural } from '../../core/words.js';
import { cellCount, DIMENSION_OF_TYPE, nodeCount } from '../mesh.js';
import type { ElementBlock, Field, Mesh } from '../mesh.js';
import { nodesPerElement } from '../shapes.js';
import { Faults } from './faults.js';

/** Throws unless the arrays of a mesh fit together, with indices in range and finite coordinates. */
export function assertWellFormed(mesh: Mesh): void {
  const faults = new Faults();
  findMalformations(mesh, faults);
  if (faults.count) throw faults.toError();
}

/** Takes nothing on trust, since a caller in JavaScript can pass anything. */
export function findMalformations(mesh: Mesh, faults: Faults): void {
  const problem = layoutProblem(mesh);
  if (problem) return faults.add(() => problem);
  findBadCoordinates(mesh, faults);
  const earlier = new Map<string, number>();
  for (const block of mesh.elements) {
    const kind = `${block.type} ${block.order}`;
    findBadIndices(block, earlier.get(kind) ?? 0, nodeCount(mesh), faults);
    earlier.set(kind, (earlier.get(kind) ?? 0) + block.tags.length);
  }
}

/** By name and not by `instanceof`, which refuses an array made in another frame. */
function isArrayOf(kind: string, value: unknown): boolean {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === kind;
}

function layoutProblem(mesh: Mesh): string | undefined {
  if (typeof mesh !== 'object' || mesh === null || !Array.isArray(mesh.elements)) {
    return 'a mesh is an object with `dimension`, `coordinates` and an array of `elements`';
  }
  if (![2, 3, 4].includes(mesh.dimension)) {
    return `the dimension is ${String(mesh.dimension)}; it must be 2, 3 or 4`;
  }
  if (!isArrayOf('Float64Array', mesh.coordinates)) return '`coordinates` must be a Float64Array';
  if (mesh.coordinates.length % mesh.dimension) {
    return `${counted(mesh.coordinates.length, 'coordinate')} are not ${mesh.dimension} for each vertex`;
  }
  for (const [index, block] of mesh.elements.entries()) {
    const problem = blockProblem(block, mesh.dimension);
    if (problem) return `element block ${index + 1}: ${problem}`;
  }
  for (const [name, field] of Object.entries(mesh.fields ?? {})) {
    const problem = fieldProblem(field, field?.at === 'cells' ? cellCount(mesh) : nodeCount(mesh));
    if (problem) return `field "${name}": ${problem}`;
  }
  return tagNamesProblem(mesh) ?? periodicProblem(mesh);
}

function blockProblem(block: ElementBlock, dimension: number): string | undefined {
  if (!Object.hasOwn(DIMENSION_OF_TYPE, block?.type)) {
    const known = Object.keys(DIMENSION_OF_TYPE).join(', ');
    return `the type is "${String(block?.type)}"; it must be one of ${known}`;
  }
  const { type, order, nodes, tags } = block;
  if (!Number.isInteger(order) || order < 1) return '`order` must be a whole number from 1';
  if (!isArrayOf('Uint32Array', nodes)) return '`nodes` must be a Uint32Array';
  if (!isArrayOf('Int32Array', tags)) return '`tags` must be an Int32Array';
  const size = nodesPerElement(type, order);
  if (nodes.length !== size * tags.length) {
    return `${counted(nodes.length, 'node')} and ${counted(tags.length, 'tag')}, but a ${type} of order ${order} has ${counted(size, 'node')} and one tag`;
  }
  for (const name of ['required', 'sharp'] as const) {
    const flags = block[name];
    if (flags !== undefined && !(isArrayOf('Uint8Array', flags) && flags.length === tags.length)) {
      return `\`${name}\` must be a Uint8Array with one entry for each element`;
    }
  }
  if (tags.length && DIMENSION_OF_TYPE[type] > dimension) {
    return `${plural(type)} do not fit in ${dimension} dimensions`;
  }
}

/** `count` is how many nodes or cells there are, if that is known. */
export function fieldProblem(field: Field, count?: number): string | undefined {
  if (field?.at !== 'nodes' && field?.at !== 'cells') return "`at` must be 'nodes' or 'cells'";
  const { at, kind, components, values } = field;
  if (!['scalar', 'vector', 'symmetric'].includes(kind)) {
    return "`kind` must be 'scalar', 'vector' or 'symmetric'";
  }
  if (!Number.isInteger(components) || components < 1) {
    return '`components` must be a whole number from 1';
  }
  if (!isArrayOf('Float64Array', values)) return '`values` must be a Float64Array';
  if (values.length !== components * (count ?? Math.floor(values.length / components))) {
    const places = count === undefined ? `each of the ${at}` : `each of ${count} ${at}`;
    return `${counted(values.length, 'value')} are not ${components} for ${places}`;
  }
}

function tagNamesProblem({ tagNames = [] }: Mesh): string | undefined {
  const isSound =
    Array.isArray(tagNames) &&
    tagNames.every((entry) => Number.isInteger(entry?.tag) && typeof entry.name === 'string');
  if (!isSound) return '`tagNames` must be an array of { dimension, tag, name }';
}

function periodicProblem(mesh: Mesh): string | undefined {
  const { periodic = [] } = mesh;
  if (!Array.isArray(periodic)) return '`periodic` must be an array of Uint32Arrays';
  for (const [index, pairs] of periodic.entries()) {
    if (!isArrayOf('Uint32Array', pairs) || pairs.length % 2) {
      return `periodicity ${index + 1} must be a Uint32Array of pairs`;
    }
    const stray = pairs.find((v) => v >= nodeCount(mesh));
    if (stray !== undefined) return `periodicity ${index + 1}: there is no vertex ${stray + 1}`;
  }
}

function findBadCoordinates({ coordinates, dimension }: Mesh, faults: Faults): void {
  const report = (at: number): void =>
    faults.add(
      () => `vertex ${Math.floor(at / dimension) + 1}: a coordinate is ${coordinates[at]}`,
    );
  for (let at = 0; at < coordinates.length; at++) {
    if (!Number.isFinite(coordinates[at])) report(at);
  }
}

function findBadIndices(block: ElementBlock, earlier: number, count: number, faults: Faults): void {
  const { nodes } = block;
  const size = nodesPerElement(block.type, block.order);
  const report = (at: number): void =>
    faults.add(
      () =>
        `${elementName(block, earlier + Math.floor(at / size))}: vertex ${nodes[at] + 1} is out of range; the mesh has ${counted(count, 'vertex')}`,
    );
  for (let at = 0; at < nodes.length; at++) {
    if (nodes[at] >= count) report(at);
  }
}
