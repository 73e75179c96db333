// The inviscid flows that the loop is measured on.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, surrogateOfMesh } from '../../dist/index.js';
import { writeMeshFile } from '../../dist/index.node.js';

const NUMERICS = `SOLVER= EULER
REF_DIMENSIONALIZATION= FREESTREAM_PRESS_EQ_ONE
MARKER_FAR= ( farfield )
NUM_METHOD_GRAD= GREEN_GAUSS
CONV_NUM_METHOD_FLOW= JST
JST_SENSOR_COEFF= ( 0.5, 0.02 )
CFL_NUMBER= 10
CFL_ADAPT= YES
CFL_ADAPT_PARAM= ( 0.5, 1.3, 5, 1000 )
LINEAR_SOLVER_PREC= ILU
LINEAR_SOLVER_ERROR= 0.05
LINEAR_SOLVER_ITER= 10
ITER= 1500
CONV_FIELD= RMS_DENSITY
CONV_RESIDUAL_MINVAL= -8
MESH_FILENAME= start.su2
OUTPUT_FILES= ( RESTART )
HISTORY_OUTPUT= ( ITER, RMS_RES, AERO_COEFF )
`;

function writeCase(folder, wall, flow) {
  const markers = `MARKER_EULER= ( ${wall} )\nMARKER_MONITORING= ( ${wall} )`;
  writeFileSync(join(folder, 'case.cfg'), `${NUMERICS}${markers}\n${flow}\n`);
  return join(folder, 'case.cfg');
}

export function writeWingCase(folder) {
  const flow = 'MACH_NUMBER= 0.8395\nAOA= 3.06\nREF_AREA= 1.15315\nMARKER_SYM= ( symmetry )';
  return writeCase(folder, 'wing', flow);
}

/** Vassberg and Jameson's NACA 0012, which goes on to where it closes and is then scaled to a chord of 1. */
export function halfThickness(x) {
  const CLOSES_AT = 1.008930411365;
  const s = CLOSES_AT * x;
  const sum =
    0.2969 * Math.sqrt(s) - 0.126 * s - 0.3516 * s ** 2 + 0.2843 * s ** 3 - 0.1015 * s ** 4;
  return (0.6 * sum) / CLOSES_AT;
}

/** Gives the case's path, its coarse first mesh, and the exact geometry. */
export async function writeAerofoilCase(folder) {
  const count = 800;
  const points = Array.from({ length: count }, (_, k) => {
    const x = (1 + Math.cos((2 * Math.PI * k) / count)) / 2;
    return [x, k === 0 ? 0 : Math.sign(count / 2 - k) * halfThickness(x)];
  });
  const nodes = Uint32Array.from(points.flatMap((_, k) => [k, (k + 1) % count]));
  const outline = {
    dimension: 2,
    coordinates: Float64Array.from(points.flat()),
    elements: [{ type: 'line', order: 1, nodes, tags: new Int32Array(count).fill(1) }],
    tagNames: [{ dimension: 1, tag: 1, name: 'wall' }],
  };
  const options = { farfield: { shape: 'sphere', size: 500 }, gradation: 1.4, backend: 'cpu' };
  const { mesh } = await generate(outline, options);
  const fine = await generate(outline, { ...options, tolerance: 2e-5 });
  await writeMeshFile(join(folder, 'start.su2'), mesh);
  const path = writeCase(folder, 'wall', 'MACH_NUMBER= 0.8\nAOA= 1.25\nREF_AREA= 1.0');
  return { path, mesh, geometry: surrogateOfMesh(fine.mesh) };
}
