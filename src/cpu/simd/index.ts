// What the host calls. `../simd.ts` declares the same.
export { listNeighbours } from './balls.js';
export { admits, gather, listCavityVertices } from './cavity.js';
export { chooseCollapse, scoreCollapse } from './collapse.js';
export { addTriangle } from './gradients.js';
export { markEdges, rankOf } from './mark.js';
export { distortion, edgeLength } from './measures.js';
export { buildModel, isBetter } from './smooth.js';
export { propose, scoreSplit } from './split.js';
export { scoreSwap, valenceGain } from './swap.js';
export { distortionSum, tallyAfter, tallyBefore, worstDistortion } from './tally.js';
export { alignment, staysAligned } from './wall-alignment.js';

export { frozenRole, innerFreedom, isPlanar, recordBytes, triangleCount, width } from './mesh.js';
export { ballSize, ballStart, nodes, patchIds, pool, roles } from './mesh.js';
export { directions, freedom, isCurved, isPoor, isShared, marks, records } from './mesh.js';
export * from './rules.js';
export * from './scratch.js';
