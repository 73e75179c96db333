// The files that the examples read. The shapes are small, since the examples ask for real sizes.
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buildCad, buildSurrogate, writeCad, type Solid } from '../../src/cad.js';
import { box, generate, writeSurrogate, type Mesh } from '../../src/index.js';
import { readMeshFile, writeFieldsFile, writeMeshFile } from '../../src/index.node.js';
import { textOf, tube, UP } from '../support/contours.js';
import { block, COARSE, cut, rod } from '../support/designs.js';
import { withFields } from '../support/fields.js';
import { withFlow } from '../support/flows.js';
import { together } from '../support/meshed.js';
import { mapped, quarterRing, sphere, withRegions } from '../support/shapes.js';
import { voxels } from '../support/voxels.js';
import { EXAMPLES, fileNameOf, type Example } from './examples.js';

type Source<Value> = (folder: string) => Value | Promise<Value>;
type Sample = (path: string) => Promise<unknown>;

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

const sampleBy =
  <Value>(write: (path: string, value: Value) => Promise<unknown>) =>
  (source: Source<Value>): Sample =>
  async (path) =>
    write(path, await source(dirname(path)));
const plain = sampleBy<string | Uint8Array>(writeFile);
const mesh = sampleBy<Mesh>(writeMeshFile);
const fields = sampleBy<Mesh>(writeFieldsFile);
const cad = (solid: Solid, format: 'step' | 'iges' = 'step') =>
  plain(once(async () => (await writeCad(await buildCad(solid), { format })).bytes));
const fromDocs = (isIt: (example: Example) => boolean) => plain(() => EXAMPLES.find(isIt)!.text);

/** A wedge, since curvature would ask for a hundred times the cells. */
const WING: Solid = {
  shape: 'extrusion',
  outline: [
    [0, 0, 0],
    [0.02, -0.01, 0],
    [0.02, 0.01, 0],
  ],
  along: [0, 0, 0.02],
};
const wingSurrogate = once(async () => (await buildSurrogate(await buildCad(WING))).surrogate);
const wing = once(async () => (await generate(await wingSurrogate(), COARSE)).mesh);
const wingSizes = async () => withFields(await wing(), { sizes: () => 0.005 });

/** In the plane, where the examples' complexity costs least. */
const SECTION = { ...quarterRing(8, 8), tagNames: [{ dimension: 1, tag: 1, name: 'airfoil' }] };
const wave = (x: number, y: number) => 2 + Math.sin(x) * Math.cos(y);
const flow = (mesh: Mesh) => ({ ...mesh, ...withFields(mesh, { Density: wave, Mach: wave }) });
const CONSERVED = withFlow(SECTION, wave, (x, y) => [-y, x], wave);
const STAGE = withRegions(
  together(
    box(4, 4),
    mapped(box(4, 4), (x, y) => [x + 2, y]),
  ),
  (x) => (x < 1.5 ? 1 : 2),
);

const PART = ({ bore }: { bore: number }): Solid => ({
  shape: 'cut',
  of: [
    { shape: 'box', from: [0, 0, 0], to: [12, 8, 0.5] },
    { shape: 'cylinder', from: [8, 4, -1], to: [8, 4, 2], radius: bore },
  ],
});
const BORE = { bore: 2 };
const SMALL_CUBE = mapped(box(4, 4, 4), (...point) => point.map((x) => x / 5));

const rounded = (of: Solid, x: number, size: number): Solid => ({
  shape: 'fillet',
  of,
  edges: { nearest: [x, x, 2] },
  size,
});
const ANGLE = cut(block([12, 8, 4]), block([13, 9, 5], [2, 2, -1]));
const BRACKET = cut(rounded(rounded(ANGLE, 2, 1), 0, 3), rod([8, -1, 2], [8, 3, 2], 1));

const SAMPLES: Record<string, Sample> = {
  'wing.step': cad(WING),
  'wing.igs': cad(WING, 'iges'),
  'wing.surrogate': plain(async () => writeSurrogate(await wingSurrogate())),
  'wing.meshb': mesh(wing),
  'wing.msh': mesh(wing),
  'wing.ugrid': mesh(wing),
  'wing.solb': fields(wingSizes),
  'sizes.sol': fields(wingSizes),
  'layer.mjs': fromDocs((example) => fileNameOf(example) === 'layer.mjs'),

  'wing.su2': mesh(() => SECTION),
  'flow.vtu': mesh(() => flow(SECTION)),
  'flow.cgns': mesh(() => flow(SECTION)),
  'solved.msh': mesh(() => flow(SECTION)),
  'restart_flow.dat': fields(() => withFields(SECTION, { Density: wave })),
  'flow_00010.vtu': mesh(() => flow(SECTION)),
  'flow_00020.vtu': mesh(() => withFields(SECTION, { Mach: (x, y) => wave(y, x) })),
  'restart_00019.dat': fields(() => CONSERVED),
  'restart_00020.dat': fields(() => CONSERVED),
  'compact.dat': fields(() => CONSERVED),
  'compact_adj_cd.dat': fields(() =>
    withFields(SECTION, {
      Adjoint_Density: wave,
      Adjoint_Momentum: (x, y) => [x * y, x],
      Adjoint_Energy: wave,
    }),
  ),
  'other.su2': mesh(() => quarterRing(5, 12)),
  'moves.sol': fields(() => withFields(SECTION, { moves: (x) => [0, 0.05 * x] })),
  'stage.su2': mesh(() => STAGE),
  // One file for each zone, beside a mesh that no example reads.
  'restart.dat': (path) => writeMeshFile(path.replace(/dat$/, 'su2'), flow(STAGE)),
  // A solver would write it, on the mesh that the command before has made.
  'viscous.vtu': mesh(async (folder) =>
    flow((await readMeshFile(join(folder, 'viscous.su2'))).mesh),
  ),
  'ball.stl': mesh(() => ({ ...sphere(4), tagNames: [{ dimension: 2, tag: 1, name: 'ball' }] })),

  'part.step': cad(PART(BORE)),
  'next.step': cad(PART({ bore: 2.02 })),
  'drilled.step': cad(cut(PART(BORE), block([3, 5, 2], [1, 3, -1]))),
  'part.mjs': plain(
    () => `export const parameters = ${JSON.stringify(BORE)};\nexport default ${PART};`,
  ),
  'part.json': fromDocs(({ kind, text }) => kind === 'json' && text.includes('"rules"')),
  'part.stl': mesh(() => mapped(box(1, 1, 1), (...point) => point.map((x) => 4 * x))),
  'part.mesh': mesh(() => SMALL_CUBE),
  'density.sol': fields(() => withFields(SMALL_CUBE, { density: (x) => x - 0.08 })),
  'bracket.step': cad(BRACKET),

  'tank.vtu': mesh(() => withFields(box(4, 4, 4), { phi: (_x, _y, z) => z - 0.4 })),
  'aorta.csv': plain(() => textOf(tube([0, 0, 0], UP, 2, [0, 3, 6])).replaceAll(' ', ',')),
  'optimised.vtu': mesh(() =>
    voxels([20, 8, 8], 1, (x, y, z) => +(Math.abs(x - 10) < 9 && Math.hypot(y - 4, z - 4) < 2.5)),
  ),

  'room.mesh': mesh(() => box(4, 4)),
  'wave.mjs': plain(() => 'export default (x, y, t) => 0.15 + 0.2 * Math.abs(x - t);'),
  // A solver would write it, on the mesh that the command before has made.
  'flow.sol': fields(async (folder) =>
    withFields((await readMeshFile(join(folder, 'next.mesh'))).mesh, { pressure: wave }),
  ),
};

/** Writes those of `names` that are samples, unless an earlier example has made them. */
export async function supplySamples(folder: string, names: string[]): Promise<void> {
  for (const name of names) {
    const path = join(folder, name);
    if (Object.hasOwn(SAMPLES, name) && !existsSync(path)) await SAMPLES[name](path);
  }
}
