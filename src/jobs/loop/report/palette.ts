// 256 colours, so that a pixel is one byte: sixteen hues, each in sixteen steps of darkness.
import { clamp } from '../../../math/numbers.js';
import { lerp, type Vector } from '../../../math/vector.js';

const DARKNESS_STEPS = 16;
/** The first two hues are not on the colour map. */
export const BACKGROUND_HUE = 0;
export const NO_VALUE_HUE = 1;
const FIRST_BAND = 2;
const BANDS = 14;

const WHITE: Vector = [255, 255, 255];
const GREY: Vector = [226, 231, 238];
const DARKEST: Vector = [16, 22, 34];
/** Blue, yellow and red, all light enough for dark edges to show on them. */
const COLOUR_MAP: Vector[] = [
  [104, 158, 240],
  [168, 222, 240],
  [255, 252, 200],
  [255, 196, 116],
  [248, 116, 100],
];

function colourOfBand(band: number): Vector {
  const place = (band / (BANDS - 1)) * (COLOUR_MAP.length - 1);
  const below = Math.min(Math.floor(place), COLOUR_MAP.length - 2);
  return lerp(COLOUR_MAP[below], COLOUR_MAP[below + 1], place - below);
}

/** Red, green and blue of each entry. */
export function palette(): Uint8Array {
  const hues = [WHITE, GREY, ...Array.from({ length: BANDS }, (_, band) => colourOfBand(band))];
  const steps = Array.from({ length: DARKNESS_STEPS }, (_, step) => step / (DARKNESS_STEPS - 1));
  const colours = hues.flatMap((hue) => steps.flatMap((step) => lerp(hue, DARKEST, step)));
  return Uint8Array.from(colours, Math.round);
}

/** The hue a share of the way along the colour map. */
export function hueAt(share: number): number {
  return FIRST_BAND + clamp(Math.floor(share * BANDS), 0, BANDS - 1);
}

/** `darkness` is from 0 to 1. */
export function paletteIndex(hue: number, darkness: number): number {
  return hue * DARKNESS_STEPS + Math.round(darkness * (DARKNESS_STEPS - 1));
}
