import { existsSync } from 'node:fs';
import { CavitasError, namingFiles } from '../../core/error.js';
import { listed, quoted } from '../../core/words.js';
import { fieldsAtNodes, fieldsOnto } from '../../engine/transfer/fields-onto.js';
import { readFieldsFile, readMeshFile } from '../../io/files.node.js';
import { splitName } from '../../io/format.js';
import { isIndexName } from '../../io/paths.node.js';
import {
  joinZoneFields,
  parseStepName,
  parseZoneName,
  type ZoneSolution,
} from '../../io/su2/zone-fields.js';
import { zonesOf, type Zone } from '../../io/su2/zones.js';
import { cellCount, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { atTimeStep } from '../../mesh/time-levels.js';
import { fileKindOf } from './file-kind.js';

type Fields = Record<string, Field>;

/**
 * The mesh with the fields of some files as well. Of fields with one name, the first file's holds,
 * and the mesh's own yields. A restart file's fields lead, since SU2 finds them by their place.
 * Values on another mesh of the same domain are interpolated. Files of several time steps, such as
 * `restart_00019.dat` and `restart_00020.dat`, also give `Density@00019` and `Density@00020`.
 *
 * @example
 * const { mesh: solved, notes } = await readSolutionFiles(mesh, ['restart_flow.dat']);
 */
export async function readSolutionFiles(
  mesh: Mesh,
  paths: string[],
): Promise<{ mesh: Mesh; notes: string[] }> {
  const notes: string[] = [];
  const zones = zonesOf({ ...mesh, fields: {} }) ?? [];
  const all = new Map<string, Field>();
  const leading: string[] = [];
  const add = (fields: Fields, owner: string): void => {
    const repeated = Object.keys(fields).filter((name) => all.has(name));
    for (const [name, field] of Object.entries(fields)) if (!all.has(name)) all.set(name, field);
    if (repeated.length)
      notes.push(
        `${owner}: passed over ${listed(repeated.map(quoted))}, which a solution has given`,
      );
  };
  const solutions = filesOfSolutions(paths, zones.length);
  const steps = solutions.map(([path]) => parseStepName(path));
  for (const [k, files] of solutions.entries()) {
    const fields =
      files.length > 1
        ? await fromZoneFiles(files, zones, notes)
        : await fromFile(files[0], mesh, notes, zones);
    const { step, series } = steps[k];
    const isLevel = step && steps.some((other) => other.series === series && other.step !== step);
    const isFirst = steps.findIndex((other) => other.series === series) === k;
    const own = isLevel ? { ...(isFirst && fields), ...atTimeStep(fields, step) } : fields;
    add(own, files.join(', '));
    if (['csv', 'dat'].includes(splitName(files[0]).extension)) leading.push(...Object.keys(own));
  }
  add(mesh.fields ?? {}, 'the mesh');
  const entries = [...new Set([...leading, ...all.keys()])].map((name) => [name, all.get(name)]);
  return { mesh: { ...mesh, fields: Object.fromEntries(entries) }, notes };
}

/** One file for each solution, or one for each zone: all given, or named as SU2's settings name them. */
function filesOfSolutions(paths: string[], zoneCount: number): string[][] {
  const solutions = paths.map((path) => {
    const { zone, pathOf } = parseZoneName(path);
    const family = Array.from({ length: zoneCount }, (_, k) => pathOf(k));
    const isOfZones =
      zone === undefined
        ? zoneCount > 0 && !existsSync(path) && existsSync(family[0])
        : zone < zoneCount && family.every((member) => paths.includes(member));
    return isOfZones ? family : [path];
  });
  return [...new Map(solutions.map((files) => [files[0], files])).values()];
}

async function fromZoneFiles(paths: string[], zones: Zone[], notes: string[]): Promise<Fields> {
  const parts: ZoneSolution[] = [];
  for (const [zone, path] of paths.entries()) {
    const { mesh, nodes } = zones[zone];
    parts.push({ path, nodes, fields: await fromFile(path, mesh, notes) });
  }
  return joinZoneFields(parts, notes);
}

async function fromFile(
  path: string,
  mesh: Mesh,
  notes: string[],
  zones: Zone[] = [],
): Promise<Fields> {
  const read = await (fileKindOf(path).kind === 'mesh' || isIndexName(path)
    ? readMeshFile(path)
    : readFieldsFile(path));
  const own = Object.values(('mesh' in read ? read.mesh.fields : read.fields) ?? {});
  if (!own.length) throw new CavitasError('bad-file', `${path}: it holds no fields`);
  refuseIfOfOneZone(path, own[0], zones);
  const { fields, notes: changes } = await namingFiles(
    { 'invalid-mesh': path, unsupported: path },
    () => ('mesh' in read ? fieldsOnto(mesh, read.mesh) : fieldsAtNodes(mesh, read)),
  );
  for (const [name, field] of Object.entries(fields))
    refuseIfUnfit(field, mesh, `${path}: the field "${name}"`);
  notes.push(...[...read.notes, ...changes].map((note) => `${path}: ${note}`));
  return fields;
}

function refuseIfOfOneZone(path: string, { at, components, values }: Field, zones: Zone[]): void {
  if (at !== 'nodes' || !zones.some(({ nodes }) => values.length === components * nodes.length))
    return;
  const { pathOf } = parseZoneName(path);
  const advice = `give --solution for each of ${listed(zones.map((_, zone) => pathOf(zone)))}`;
  const message = `${path}: it covers one of the mesh's ${zones.length} zones; ${advice}`;
  throw new CavitasError('bad-file', message);
}

function refuseIfUnfit({ at, components, values }: Field, mesh: Mesh, what: string): void {
  const [items, wanted] =
    at === 'nodes' ? ['vertices', nodeCount(mesh)] : ['cells', cellCount(mesh)];
  if (values.length === components * wanted) return;
  const message = `${what} has values at ${values.length / components} ${items}, but the mesh has ${wanted}`;
  throw new CavitasError('bad-file', message);
}
