// Pictures of a mesh, drawn in software so that their size does not grow with the mesh.
import { refuseOption } from '../../../core/error.js';
import { counted, figure, quoted } from '../../../core/words.js';
import { nodeCount, type Mesh } from '../../../mesh/mesh.js';
import { project, WIDTH } from './camera.js';
import { palette } from './palette.js';
import { pixelsOf, visibleRange } from './pixels.js';
import { encodePng } from './png.js';
import { Raster } from './raster.js';
import { viewsOf } from './views.js';

export interface Picture {
  caption: string;
  png: Uint8Array;
}

/**
 * Two views of the walls, or one of a whole planar mesh that has none. `walls` and `symmetry` are
 * tags of boundary facets, and `shading.values` has one number for each node.
 *
 * @example
 * const pictures = picturesOf(mesh, { walls: [1], shading: { name: 'Mach', values } });
 */
export function picturesOf(
  mesh: Mesh,
  view: { walls: number[]; shading?: { name: string; values: Float64Array }; symmetry?: number[] },
): Picture[] {
  const { walls, shading, symmetry = [] } = view;
  if (shading && shading.values.length !== nodeCount(mesh)) {
    const [has, needs] = [
      counted(shading.values.length, 'value'),
      counted(nodeCount(mesh), 'node'),
    ];
    refuseOption(`the shading ${quoted(shading.name)} has ${has}, but the mesh has ${needs}.`);
  }
  return viewsOf(mesh, walls, symmetry).map(({ description, parts, framed, ...camera }) => {
    const raster = new Raster(project(mesh, camera, framed), shading?.values);
    parts.forEach((blocks, part) => blocks.forEach((block) => raster.draw(block, part + 1)));
    const range = visibleRange(raster);
    return {
      caption: `${description}.${shading ? ` ${colourWords(shading.name, range)}` : ''}`,
      png: encodePng(pixelsOf(raster, range), WIDTH, palette()),
    };
  });
}

function colourWords(name: string, range?: [number, number]): string {
  if (!range) return `${name} has no finite value in this view.`;
  const [least, most] = range;
  if (least === most) return `${name} is ${figure(least)} everywhere in this view.`;
  // A small variation about a large value, as of pressure, needs more digits.
  let digits = 3;
  while (figure(least, digits) === figure(most, digits)) digits++;
  return `${name} runs from ${figure(least, digits)} (blue) through yellow to ${figure(most, digits)} (red).`;
}
