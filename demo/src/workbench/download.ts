import type { FieldFormat, Mesh, MeshFormat, Written } from 'cavitas';
import type { CadFormat } from 'cavitas/cad';
import { writeFields, writeMesh, writeSurrogate } from 'cavitas/worker';
import { writeCad } from 'cavitas/worker/cad';
import { byId, element, save } from '../dom.js';
import { fileKindOf } from 'cavitas/frontend';
import type { Job } from '../status.js';
import { latestMesh, type Subject } from './subject.js';

interface Choice {
  key: string;
  label: string;
  extension: string;
  write(
    name: string,
    signal: AbortSignal,
  ): Promise<Partial<Omit<Written, 'bytes'>> & { bytes: Uint8Array }>;
}

const MESH_FORMATS: [program: string, extension: string, encoding?: 'text' | 'binary'][] = [
  ['Medit', 'mesh'],
  ['Medit binary', 'meshb'],
  ['Gmsh', 'msh', 'text'],
  ['Gmsh binary', 'msh', 'binary'],
  ['SU2', 'su2'],
  ['CGNS', 'cgns'],
  ['UGRID', 'ugrid', 'text'],
  ['UGRID binary', 'lb8.ugrid'],
  ['VTK XML', 'vtu'],
  ['VTK legacy', 'vtk'],
  ['STL', 'stl', 'text'],
  ['STL binary', 'stl', 'binary'],
  ['Wavefront', 'obj'],
];
const FIELD_FORMATS: [program: string, format: FieldFormat][] = [
  ['Medit solution', 'sol'],
  ['Medit binary solution', 'solb'],
  ['SU2 restart', 'csv'],
  ['SU2 binary restart', 'dat'],
];
const CAD_FORMATS: CadFormat[] = ['step', 'iges', 'brep'];

/** Offers all that the subject can be saved as. */
export function offerDownloads(subject: Subject): void {
  const select = byId<HTMLSelectElement>('format');
  const chosen = select.dataset.chosen;
  const groups = Object.entries(choicesFor(subject)).filter(([, choices]) => choices.length > 0);
  const optionOf = ({ key, label, extension }: Choice): HTMLOptionElement =>
    new Option(`${label} (.${extension})`, key, false, key === chosen);
  select.replaceChildren(
    ...groups.map(([label, choices]) => element('optgroup', { label }, ...choices.map(optionOf))),
  );
  select.onchange = () => (select.dataset.chosen = select.value);
}

/** Returns what the format could not hold. */
export async function download(
  subject: Subject,
  job: Job,
): Promise<{ names: string[]; notes: string[] }> {
  const { extension, write } = Object.values(choicesFor(subject))
    .flat()
    .find(({ key }) => key === byId<HTMLSelectElement>('format').value)!;
  const { stem: own } = fileKindOf(subject.name);
  // A UGRID file's second suffix gives its layout, which may be another now.
  const stem = `${own.replace(/\.l?[br][48]l?$/i, '')}${subject.result ? '-adapted' : ''}`;
  const name = `${stem}.${extension}`;
  job.report(`Writing ${name}`);
  const { bytes, sideFiles = [], notes = [] } = await write(name, job.signal);
  const files = [
    { name, bytes },
    ...sideFiles.map((side) => ({ name: stem + side.suffix, bytes: side.bytes })),
  ];
  for (const file of files) save(file.name, file.bytes);
  return { names: files.map((file) => file.name), notes: notes.map((note) => `${name}: ${note}`) };
}

function choicesFor(subject: Subject): Record<string, Choice[]> {
  const { input, result, geometry } = subject;
  const mesh = latestMesh(subject);
  const hasMesh = Boolean(result) || !input.exhibit.isGeometry;
  const metric = result?.metric;
  return {
    Mesh: hasMesh ? meshChoices(mesh) : [],
    'Fields alone': Object.keys(mesh.fields ?? {}).length > 0 ? fieldChoices(mesh) : [],
    'The metric': metric ? metricChoices({ ...mesh, fields: { metric } }) : [],
    Geometry: geometry ? geometryChoices(geometry) : [],
  };
}

function meshChoices(mesh: Mesh): Choice[] {
  return MESH_FORMATS.map(([label, extension, encoding]) => {
    const format = extension.split('.').at(-1) as MeshFormat;
    const key = encoding === 'binary' ? `${extension}-binary` : extension;
    return {
      key,
      label,
      extension,
      write: (name, signal) => writeMesh(mesh, { format, encoding, name, signal }),
    };
  });
}

function fieldChoices(mesh: Mesh): Choice[] {
  return FIELD_FORMATS.map(([label, format]) => ({
    key: format,
    label,
    extension: format,
    write: (_, signal) => writeFields(mesh, { format, signal }),
  }));
}

function metricChoices(mesh: Mesh): Choice[] {
  return fieldChoices(mesh)
    .filter(({ key }) => key.startsWith('sol'))
    .map((choice) => ({
      ...choice,
      key: `metric.${choice.key}`,
      label: 'Metric',
      extension: `metric.${choice.key}`,
    }));
}

function geometryChoices({ surrogate, cad }: NonNullable<Subject['geometry']>): Choice[] {
  const healed = (cad ? CAD_FORMATS : []).map((format): Choice => ({
    key: format,
    label: `Healed ${format.toUpperCase()}`,
    extension: format,
    write: (_, signal) => writeCad(cad!.model, { format, signal }),
  }));
  const write: Choice['write'] = async (_, signal) => ({
    bytes: await writeSurrogate(surrogate, { signal }),
  });
  return [...healed, { key: 'surrogate', label: 'Surrogate', extension: 'surrogate', write }];
}
