// What the host calls, which `../simd.ts` declares; and then the globals that it sets or reads.
export { attempt } from './attempt.js';
export { carrierOf, listNeighbours } from './balls.js';
export { admits, gather, listCavityVertices } from './cavity.js';
export { scoreCollapse } from './collapse.js';
export { addTriangle } from './gradients.js';
export { commit, join, link, remove, replace } from './join.js';
export { markEdges, rankOf } from './mark.js';
export { distortion, edgeLength } from './measures.js';
export { survey, verdict } from './region.js';
export { firstInDoubt, isBallSurelyValid } from './signs.js';
export { move, visit } from './smooth.js';
export { propose, scoreSplit } from './split.js';
export { measureSpread } from './spread.js';
export { scoreSwap, valenceGain } from './swap.js';
export { tallyAfter, tallyBefore } from './tally.js';
export { alignment, staysAligned } from './wall-alignment.js';

export { frozenRole, innerFreedom, isPlanar, recordBytes, triangleCount, width } from './mesh.js';
export { counters, nodes, patchIds, roles, slotCapacity, tags } from './mesh.js';
export { ballRoom, ballSize, ballStart, pool, poolEnd, poolLength } from './mesh.js';
export { blocks, colours, freedom, isPoor, isShared, marks, pending } from './mesh.js';
export { directions, isCurved, records, saved } from './mesh.js';
export { poolMargin, regionHome, regionLevel } from './region.js';
export { poolNeeded, slotsNeeded, widestNeeded } from './region.js';
export * from './rules.js';
export * from './scratch.js';
export { distortionSum, worstDistortion } from './tally.js';
