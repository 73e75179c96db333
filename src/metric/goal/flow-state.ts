// A flow and its adjoint at a mesh's nodes, from fields that are named as SU2 names them.
import { CavitasError } from '../../core/error.js';
import { largestOf } from '../../math/numbers.js';
import { gatherRows } from '../../mesh/blocks.js';
import { cellDimension, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { finderOf } from '../flow-fields.js';
import { fieldNamed, valuesAtInputNodes } from '../nodal-fields.js';
import { DEFAULT_GAMMA } from '../options.js';

/** Every column has a value for each node. */
export interface FlowState {
  density: Float64Array;
  pressure: Float64Array;
  velocity: Float64Array[];
  /** Of sound, or in an incompressible flow of the solver's artificial waves. */
  waveSpeed: Float64Array;
  /** The laminar viscosity, and the turbulent one. Both are 0 in an inviscid flow. */
  viscosity: Float64Array;
  eddyViscosity: Float64Array;
  /** For each equation, what a unit of volume carries along, in the order of `adjoint`. */
  carried: Float64Array[];
  /** Of mass, of each momentum, of energy if the flow is compressible, and of the turbulence. */
  adjoint: Float64Array[];
  isCompressible: boolean;
  gamma: number;
}

/** The turbulence models' variables. The equations of k and omega are for them times the density. */
const TURBULENCE = ['Nu_Tilde', 'Turb_Kin_Energy', 'Omega'];
/** The constant cv1 of the Spalart-Allmaras model, cubed. */
const DAMPING = 7.1 ** 3;
/** SU2's default for the square of the artificial waves' speed, over that of the fastest flow. */
const ARTIFICIAL_COMPRESSIBILITY = 4.1;
/** The Prandtl numbers of air, and of its turbulence. */
const [PRANDTL, TURBULENT_PRANDTL] = [0.72, 0.9];

export function flowStateOf(
  mesh: Mesh,
  { gamma = DEFAULT_GAMMA, viscosity: given }: { gamma?: number; viscosity?: number },
  notes: string[],
): FlowState {
  const n = cellDimension(mesh);
  const find = finderOf(mesh.fields);
  const columnsOf = (field: Field): Float64Array[] => {
    const values = valuesAtInputNodes(mesh, field);
    const { components } = field;
    return Array.from({ length: Math.min(components, n) }, (_, k) =>
      new Float64Array(nodeCount(mesh)).map((_, node) => values[components * node + k]),
    );
  };
  const scalar = (name: string): Float64Array => columnsOf(fieldNamed(mesh.fields, name, gamma))[0];
  const vector = (name: string): Float64Array[] => {
    const columns = columnsOf(fieldNamed(mesh.fields, name, gamma));
    if (columns.length === n) return columns;
    throw new CavitasError('invalid-metric', `the field "${name}" must have ${n} components.`);
  };
  const uniform = (value: number): Float64Array => new Float64Array(nodeCount(mesh)).fill(value);
  const optional = (name: string): Float64Array | undefined => find(name) && scalar(name);

  const isCompressible = !find('Adjoint_Pressure');
  if (isCompressible && !find('Adjoint_Density')) {
    const message =
      'a goal needs its adjoint: the fields "Adjoint_Density", "Adjoint_Momentum" and "Adjoint_Energy", or "Adjoint_Pressure" and "Adjoint_Velocity".';
    throw new CavitasError('invalid-metric', message);
  }
  const density = isCompressible ? scalar('Density') : (optional('Density') ?? uniform(1));
  const [pressure, velocity] = [scalar('Pressure'), vector('Velocity')];
  const timesDensity = (column: Float64Array): Float64Array =>
    column.map((x, node) => x * density[node]);
  const carried = [density, ...velocity.map(timesDensity)];
  const adjoint = isCompressible
    ? [scalar('Adjoint_Density'), ...vector('Adjoint_Momentum'), scalar('Adjoint_Energy')]
    : [scalar('Adjoint_Pressure'), ...vector('Adjoint_Velocity')];
  if (isCompressible) carried.push(scalar('Energy').map((energy, node) => energy + pressure[node]));
  for (const name of TURBULENCE.filter((one) => find(one) && find(`Adjoint_${one}`))) {
    carried.push(name === 'Nu_Tilde' ? scalar(name) : timesDensity(scalar(name)));
    adjoint.push(scalar(`Adjoint_${name}`));
  }

  const laminar = given === undefined ? optional('Laminar_Viscosity') : uniform(given);
  const viscosity = laminar ?? uniform(0);
  const [nuTilde, k, omega] = TURBULENCE.map(optional);
  if (!laminar && (nuTilde || k))
    notes.push(
      'the goal leaves out the laminar viscosity, which neither a field nor an option gives',
    );
  const modelled = (rho: number, node: number): number => {
    if (!nuTilde) return k && omega ? (rho * k[node]) / omega[node] : 0;
    const undamped = rho * Math.max(nuTilde[node], 0);
    return undamped / (1 + DAMPING * (viscosity[node] / undamped) ** 3) || 0;
  };
  const eddyViscosity = optional('Eddy_Viscosity') ?? density.map(modelled);
  const waveSpeed = isCompressible
    ? pressure.map((p, node) => Math.sqrt(Math.abs((gamma * p) / density[node])))
    : uniform(Math.sqrt(ARTIFICIAL_COMPRESSIBILITY) * largestOf(scalar('Speed'), Number));
  const columns = { density, pressure, velocity, waveSpeed, viscosity, eddyViscosity };
  return { ...columns, carried, adjoint, isCompressible, gamma };
}

/** The state at some of its nodes. */
export function stateAt(state: FlowState, nodes: Uint32Array | null): FlowState {
  const gathered = (held: unknown): unknown => {
    if (Array.isArray(held)) return held.map(gathered);
    return nodes && held instanceof Float64Array ? gatherRows(held, 1, nodes) : held;
  };
  const entries = Object.entries(state).map(([name, held]) => [name, gathered(held)]);
  return Object.fromEntries(entries) as FlowState;
}

/** The heat flux for a unit gradient of the internal energy. */
export function conductionAt({ gamma, viscosity, eddyViscosity }: FlowState, node: number): number {
  return gamma * (viscosity[node] / PRANDTL + eddyViscosity[node] / TURBULENT_PRANDTL);
}
