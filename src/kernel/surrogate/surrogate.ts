import { CavitasError } from '../../core/error.js';
import { millimetresIn, type LengthUnit } from '../../core/units.js';
import type { Network, NetworkEntity } from './network.js';
import { scaleNurbs, type Nurbs } from './nurbs.js';

declare const opaque: unique symbol;

/**
 * A geometry as a watertight network of cubic Bézier triangles and curves. What it holds is
 * private, but it is plain data, so it crosses `postMessage`.
 *
 * @example
 * const geometry: Surrogate = readSurrogate(bytes, { name: 'wing.surrogate' });
 * const { mesh: adapted } = await adapt(mesh, { metric: 0.1, geometry });
 */
export interface Surrogate {
  readonly [opaque]: true;
  /** The unit of its coordinates, where its source had one. */
  readonly unit?: LengthUnit;
  /** The greatest measured distance to the CAD, in that unit; 0 for a mesh's boundary. */
  readonly error: number;
}

export interface SurrogateFacts {
  unit?: LengthUnit;
  error?: number;
  /** The CAD's own curved shapes. They are not saved with a surrogate. */
  exact?: Nurbs[];
  /** Where bodies touch or overlap: the model with one face for each place where two meet. */
  glued?: Network;
}

type Contents = Surrogate & SurrogateFacts & { readonly network: Network };

export function surrogateOf(
  network: Network,
  { unit, error = 0, exact, glued }: SurrogateFacts = {},
): Surrogate {
  return {
    network,
    error,
    ...(unit && { unit }),
    ...(exact && { exact }),
    ...(glued && { glued }),
  } as Contents;
}

export function gluedNetworkOf(surrogate: Surrogate): Network | undefined {
  return (surrogate as Contents | undefined)?.glued;
}

export function withNetwork(surrogate: Surrogate, network: Network): Surrogate {
  return surrogateOf(network, surrogate as Contents);
}

export function exactShapesOf(surrogate: Surrogate): Nurbs[] | undefined {
  return (surrogate as Contents).exact;
}

export function networkOf(surrogate: Surrogate): Network {
  const network = (surrogate as Contents | undefined)?.network;
  if (!network?.patchVertices) {
    throw new CavitasError(
      'invalid-geometry',
      'The geometry is not a Surrogate. Make one from CAD with buildSurrogate, or open a saved ' +
        'one with readSurrogate.',
    );
  }
  return network;
}

export function scaleNetwork(network: Network, factor: number): Network {
  if (factor === 1) return network;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * factor);
  const scaledEntity = <Entity extends NetworkEntity>(entity: Entity): Entity => ({
    ...entity,
    tolerance: entity.tolerance * factor,
  });
  return {
    ...network,
    points: scaled(network.points),
    patchControls: scaled(network.patchControls),
    segmentControls: scaled(network.segmentControls),
    faces: network.faces.map(scaledEntity),
    curves: network.curves.map(scaledEntity),
  };
}

/** A surrogate with no unit is taken to be in this one already. */
export function surrogateInUnit(surrogate: Surrogate, unit: LengthUnit | undefined): Surrogate {
  if (!unit) return surrogate;
  const factor = millimetresIn(surrogate.unit ?? unit) / millimetresIn(unit);
  const network = scaleNetwork(networkOf(surrogate), factor);
  const exact = exactShapesOf(surrogate)?.map((nurbs) => scaleNurbs(nurbs, factor));
  const glued = gluedNetworkOf(surrogate);
  const error = surrogate.error * factor;
  return surrogateOf(network, { unit, error, exact, glued: glued && scaleNetwork(glued, factor) });
}
