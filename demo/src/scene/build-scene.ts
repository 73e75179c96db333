import type { Mesh } from 'cavitas';
import { concatenate, tessellate, tessellateLines, type FaceSet } from 'cavitas/frontend';
import type { Colouring } from './colouring.js';
import { gridAround, onGrid } from './grid.js';
import { tagKey, type Model } from './model.js';
import { MARKED, MARKED_SHADE, NO_SHADE, PIECES_SHIFT, type Look, type Scene } from './scene.js';

/** Curved faces are cut as finely as this many triangles allow. */
const TRIANGLE_BUDGET = 300_000;
const [FEWEST_DIVISIONS, MOST_DIVISIONS] = [2, 8];
const ALL_SIDES = 0b111;

export function buildScene(model: Model, look: Look, colouring: Colouring): Scene {
  const sets = model.visible.faces(look.cut && model.keptBy(look.cut));
  const faceCount = sets.reduce((sum, { cells }) => sum + cells.length, 0);
  const affordable = Math.floor(Math.sqrt(TRIANGLE_BUDGET / faceCount));
  const divisions = Math.max(FEWEST_DIVISIONS, Math.min(MOST_DIVISIONS, affordable));

  const allSets = [...sets, ...(look.marksWorst ? facesOfWorst(model) : [])];
  const { points, ...faces } = drawFaces(model, allSets, faceCount, divisions, look, colouring);
  const lines = drawLines(model, divisions, look, colouring, points.length / 3);
  const fault = drawFault(look.fault, (points.length + lines.points.length) / 3);
  const triangles = concatenate([faces.triangles, fault.triangles]);
  const shades = new Float32Array((3 * triangles.length) / 4);
  shades.set(faces.shades);
  const outline = [...outlineOfMarked(triangles), ...fault.segments];
  const positions = concatenate([points, lines.points, fault.points]);
  const grid = gridAround(model.summary.box);
  return {
    positions,
    triangles,
    shades,
    segments: Uint32Array.from([...lines.segments, ...outline]),
    segmentShades: Float32Array.from([
      ...lines.shades,
      ...Array(outline.length / 2).fill(MARKED_SHADE),
    ]),
    grid,
    gridPoints: onGrid(positions, grid),
  };
}

/** The marked triangles are the last. */
function outlineOfMarked(triangles: Uint32Array): number[] {
  const ends: number[] = [];
  for (let at = triangles.length - 4; at >= 0 && triangles[at + 3] & MARKED; at -= 4) {
    for (const k of [0, 1, 2]) {
      if (triangles[at + 3] & (1 << k)) ends.push(triangles[at + k], triangles[at + ((k + 1) % 3)]);
    }
  }
  return ends;
}

function drawFault(
  fault: Mesh | undefined,
  firstVertex: number,
): { points: Float64Array; triangles: Uint32Array; segments: number[] } {
  const cornersOf = (wanted: string): number[] =>
    (fault?.elements ?? [])
      .filter(({ type }) => type === wanted)
      .flatMap(({ nodes }) => Array.from(nodes, (node) => firstVertex + node));
  const triangles = cornersOf('triangle').flatMap((vertex, at) =>
    at % 3 === 2 ? [vertex, MARKED | ALL_SIDES] : [vertex],
  );
  return {
    points: fault?.coordinates ?? new Float64Array(0),
    triangles: Uint32Array.from(triangles),
    segments: cornersOf('line'),
  };
}

function facesOfWorst({ summary: { worst }, cellTags, visible }: Model): FaceSet[] {
  if (!worst) return [];
  const isShown = new Uint8Array(cellTags.length);
  isShown[worst.cell] = 1;
  return visible.faces(isShown);
}

function drawFaces(
  { mesh, exhibit, cellTags }: Model,
  sets: FaceSet[],
  firstMarked: number,
  divisions: number,
  look: Look,
  colouring: Colouring,
): Pick<Scene, 'triangles' | 'shades'> & { points: Float64Array } {
  const { indices, faces, borders, interpolate } = tessellate(mesh, sets, divisions);
  const cellOfFace = sets.flatMap(({ cells }) => cells);
  const tagOfFace = sets.flatMap(({ tags }) => tags);
  const field = mesh.fields?.[look.colouring];
  const atVertices = field?.at === 'nodes' ? interpolate(field.values, 1) : null;
  const pieces = sets.some(({ order }) => order > 1) ? (divisions - 1) << PIECES_SHIFT : 0;
  const hidden = new Set(look.hidden);
  const needsTags = hidden.size > 0 || colouring.ofTag.size > 0;

  const triangles = new Uint32Array(4 * faces.length);
  const shades = new Float32Array(3 * faces.length);
  let count = 0;
  faces.forEach((face, piece) => {
    const [cell, tag] = [cellOfFace[face], tagOfFace[face]];
    const key = !needsTags ? '' : tag === null ? tagKey(3, cellTags[cell]) : tagKey(2, tag);
    const isMarked = face >= firstMarked;
    if (hidden.has(key) && !isMarked) return;
    const shade = field ? colouring.ofValue(field.values[cell]) : colouring.ofTag.get(key);
    for (let corner = 0; corner < 3; corner++) {
      const vertex = (triangles[4 * count + corner] = indices[3 * piece + corner]);
      shades[3 * count + corner] = atVertices
        ? colouring.ofValue(atVertices[vertex])
        : (shade ?? NO_SHADE);
    }
    triangles[4 * count++ + 3] =
      (exhibit.isGeometry ? 0 : borders[piece]) | (isMarked ? MARKED : 0) | pieces;
  });
  return {
    points: interpolate(mesh.coordinates, mesh.dimension, 3),
    triangles: triangles.subarray(0, 4 * count),
    shades: shades.subarray(0, 3 * count),
  };
}

/** A plane's boundary, or a surface's curves. A solid's ridges show by its shading. */
function drawLines(
  { mesh, exhibit, visible }: Model,
  divisions: number,
  { cut, hidden, colouring: name }: Look,
  colouring: Colouring,
  firstVertex: number,
): { points: Float64Array; segments: number[]; shades: number[] } {
  const blocks = visible.isSolid ? [] : mesh.elements.filter(({ type }) => type === 'line');
  const { ends, tags } = tessellateLines(mesh, blocks, divisions);
  const gapOfEdge = new Map(exhibit.gaps?.map(({ edge, gap }) => [edge, gap]));
  const segments: number[] = [];
  const shades: number[] = [];
  tags.forEach((tag, k) => {
    const key = tagKey(1, tag);
    const middle = cut ? (ends[6 * k + cut.axis] + ends[6 * k + 3 + cut.axis]) / 2 : 0;
    if (hidden.includes(key) || (cut && cut.side * (middle - cut.position) > 0)) return;
    segments.push(firstVertex + 2 * k, firstVertex + 2 * k + 1);
    const gap = name === 'gap' ? gapOfEdge.get(tag) : undefined;
    shades.push(
      gap === undefined ? (colouring.ofTag.get(key) ?? NO_SHADE) : colouring.ofValue(gap),
    );
  });
  return { points: ends, segments, shades };
}
