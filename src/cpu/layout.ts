// How a mesh lies in memory. AssemblyScript compiles this file too, so it holds only numbers.

/** Pads the nodes of a simplex that is smaller than a cell, and fills those of a removed one. */
export const NONE = -1;

/** A vertex's record: x, y, z, then √det M, then M's factor. One record is read at a time. */
export const STRIDE = 10;
export const DENSITY = 3;
export const FACTOR = 4;
/** In space-time, t follows z. */
export const STRIDE_4 = 15;
export const DENSITY_4 = 4;
export const FACTOR_4 = 5;

/** Work that may be due at a vertex, because something near it has changed since it was tried. */
export const COLLAPSE = 1;
export const SPLIT = 2;
export const SWAP = 4;
export const SMOOTH = 8;
export const ALL_WORK = 15;

/** In `isShared`: some of its ball lies outside this window or excerpt of a mesh. */
export const CUT = 2;

/** What is known of the gathered cavity: its count of simplices, its carrier, and whether it is frozen. */
export const CAVITY_SIZE = 0;
export const CAVITY_CARRIER = 1;
export const CAVITY_IS_FROZEN = 2;

/** A vertex's energy as a quadratic in up to four axes: a packed Hessian, a gradient, the value. */
export const GRADIENT = 10;
export const ENERGY = 14;
/** The greatest distortion among its cells, and the greatest area penalty among its triangles. */
export const WORST = 15;
export const WORST_TILT = 16;
export const MODEL_LENGTH = 18;
