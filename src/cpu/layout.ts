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
/** And the point that it is to be joined to. */
export const CHOSEN_POINT = 3;

/** A topology's counters. */
export const SLOT_COUNT = 0;
export const CELL_COUNT = 1;
export const FIRST_FREE = 2;
export const FREE_COUNT = 3;

/** Vertices lie in blocks, whose numbers are their paths in a binary tree of cuts. This level is above all. */
export const WHOLE_MESH = 8;

/** The outcomes of an attempt. Those from 1 to `WHOLE_MESH` are the level of the region that must make it. */
export const REFUSED = 0;
export const DONE = 9;
/** It is fit, and the host must certify and make it. */
export const FOR_HOST = 10;
export const LACKS_SLOTS = 11;
export const LACKS_POOL = 12;

/** No operation in a region gives a ball more room than this, or takes more entries of their pool. */
export const USUAL_WIDEST_BALL = 4096;
export const MOST_POOL_ENTRIES = 1 << 20;

/** The marks of a vertex that has moved, and of one that has moved far enough to wake its neighbours. */
export const AWAY = 1;
export const RESTLESS = 2;

/** A vertex's energy as a quadratic in up to four axes: a packed Hessian, a gradient, the value. */
export const GRADIENT = 10;
export const ENERGY = 14;
/** The greatest distortion among its cells, and the greatest area penalty among its triangles. */
export const WORST = 15;
export const WORST_TILT = 16;
export const MODEL_LENGTH = 17;
/** After the model: its Hessian's factor, its step, and the normal or the tangent that guides that. */
export const HESSIAN_FACTOR = 17;
export const STEP = 27;
export const GUIDE = 31;
