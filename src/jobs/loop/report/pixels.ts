// From a raster's samples to pixels of the palette.
import { HEIGHT, WIDTH } from './camera.js';
import { BACKGROUND_HUE, hueAt, NO_VALUE_HUE, paletteIndex } from './palette.js';
import { COLUMNS, SAMPLES, type Raster } from './raster.js';

/** Where two parts meet, or a part and the background. It sets a wing off from the plane behind. */
const OUTLINE_DARKNESS = 0.9;

/** The least and greatest finite value that can be seen, if there is one. */
export function visibleRange({ values }: Raster): [number, number] | undefined {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
  }
  return least <= most ? [least, most] : undefined;
}

/** The colour map spans `range`. A range of one value takes the middle colour. */
export function pixelsOf(raster: Raster, [least, most]: [number, number] = [0, 0]): Uint8Array {
  const { parts, values } = raster;
  return new Uint8Array(WIDTH * HEIGHT).map((_, pixel) => {
    const first = SAMPLES * (Math.floor(pixel / WIDTH) * COLUMNS + (pixel % WIDTH));
    let darkness = 0;
    let covered = -1;
    for (let k = 0; k < SAMPLES ** 2; k++) {
      const at = first + Math.floor(k / SAMPLES) * COLUMNS + (k % SAMPLES);
      darkness += isOnOutline(parts, at) ? OUTLINE_DARKNESS : raster.darkness[at];
      if (parts[at]) covered = at;
    }
    let hue = covered < 0 ? BACKGROUND_HUE : NO_VALUE_HUE;
    if (covered >= 0 && Number.isFinite(values[covered]))
      hue = hueAt(most > least ? (values[covered] - least) / (most - least) : 0.5);
    return paletteIndex(hue, darkness / SAMPLES ** 2);
  });
}

function isOnOutline(parts: Uint8Array, at: number): boolean {
  const column = at % COLUMNS;
  return (
    (column > 0 && parts[at - 1] !== parts[at]) ||
    (column < COLUMNS - 1 && parts[at + 1] !== parts[at]) ||
    (at >= COLUMNS && parts[at - COLUMNS] !== parts[at]) ||
    (at + COLUMNS < parts.length && parts[at + COLUMNS] !== parts[at])
  );
}
