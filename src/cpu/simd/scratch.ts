// One thread's own memory. `../scratch.ts` says what each array holds.
export let cavityFacts: usize;
export let cavitySimplices: usize;
export let cavityCorners: usize;
export let listed: usize;
export let labels: usize;
export let places: usize;
export let model: usize;
export let temporaries: usize;
