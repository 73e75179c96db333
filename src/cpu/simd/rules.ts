// The rules of the stage at hand, which `../rules.ts` describes.
export let collapseBelow: f64;
export let isGreedy: bool;
export let longestAfterCollapse: f64;
export let splitAbove: f64;
export let shortestAfterSplit: f64;
export let tolerableDistortion: f64;
export let swapAbove: f64;
export let widestShell: i32;
export let poorDistortion: f64;
export let leastGain: f64;
export let harmlessDistortion: f64;
export let lengthPenaltyWeight: f64;
export let areaPenaltyWeight: f64;
export let valenceWeight: f64;
export let usualDistortion: f64;
export let lift: f64;
export let restingMove: f64;
