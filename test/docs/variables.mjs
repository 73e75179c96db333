// The variables that the examples use without declaring them.
import { readFile } from 'node:fs/promises';
import { readSurrogate } from 'cavitas';
import { healCad, readCad } from 'cavitas/cad';
import { readMeshFile } from 'cavitas/node';

const meshIn = async (name) => (await readMeshFile(name)).mesh;
const modelIn = async (name) => (await readCad(await readFile(name), { name })).model;
const surrogateIn = async (name) => readSurrogate(await readFile(name));
const blobOf = async (name) => new File([await readFile(name)], name);
const healedIn = async (name) => (await healCad(await modelIn(name))).model;
const rulesIn = async (name) => JSON.parse(await readFile(name, 'utf8')).rules;
const pickerOf = async (name) => ({ files: [await blobOf(name)] });
const pointsIn = async (name) => (await meshIn(name)).coordinates.slice(0, 30);

/** What an example that matches assumes: each variable, how to read it, and from which sample. */
const ASSUMED = [
  [/readCad\(bytes/, { bytes: [readFile, 'wing.igs'] }],
  [/readMesh\(bytes/, { bytes: [readFile, 'wing.meshb'] }],
  [/readSurrogate\(bytes/, { bytes: [readFile, 'wing.surrogate'] }],
  [/readFields\(solution/, { solution: [readFile, 'sizes.sol'] }],
  [/readMesh\(file/, { file: [blobOf, 'wing.meshb'] }],
  [/readMesh\(input\.files/, { input: [pickerOf, 'wing.meshb'] }],
  [/readContours\(file/, { file: [blobOf, 'aorta.csv'] }],
  [/\bxyz\b/, { xyz: [pointsIn, 'wing.meshb'] }],
  [/writeMesh(File)?\(('.*', )?mesh\b/, { mesh: [meshIn, 'wing.meshb'] }],
  [/'Mach'/, { mesh: [meshIn, 'solved.msh'] }],
  [/adaptToLevelSet\(mesh/, { mesh: [meshIn, 'tank.vtu'] }],
  [/reconstruct\(mesh/, { mesh: [meshIn, 'optimised.vtu'] }],
  [/extrude\(room/, { room: [meshIn, 'room.mesh'] }],
  [/generate\(surrogateOrMesh/, { surrogateOrMesh: [meshIn, 'part.stl'] }],
  [/findFeatures\(healed/, { healed: [healedIn, 'bracket.step'] }],
  [
    /curve\(straight/,
    { straight: [meshIn, 'wing.meshb'], geometry: [surrogateIn, 'wing.surrogate'] },
  ],
  [/withAttributes\(read/, { read: [modelIn, 'part.step'], rules: [rulesIn, 'part.json'] }],
  [/withAttributes\(revised/, { revised: [modelIn, 'next.step'] }],
];

const declares = (text, name) => new RegExp(`const [^=]*\\b${name}\\b(?!:)`).test(text);
const assumedBy = (text) =>
  ASSUMED.filter(([pattern]) => pattern.test(text))
    .flatMap(([, own]) => Object.entries(own))
    .filter(([name]) => !declares(text, name));

export const samplesAssumedBy = (text) => assumedBy(text).map(([, [, sample]]) => sample);

export async function variablesFor(text) {
  const controller = new AbortController();
  const variables = { controller, signal: controller.signal, bar: { value: 0 } };
  for (const [name, [read, sample]] of assumedBy(text)) variables[name] = await read(sample);
  return variables;
}
