// What the routines ask of the geometry. `../geometry-calls.ts` describes and answers them.
export declare function findGuide(vertex: i32, patch: i32): void;
export declare function snap(vertex: i32, patch: i32): bool;
export declare function confineStep(flat: i32): void;
