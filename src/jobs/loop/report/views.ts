// What each picture of a mesh shows, and from where.
import { columnExtent } from '../../../math/numbers.js';
import { dot3, plusScaled, scale, type Vector } from '../../../math/vector.js';
import { elementsWhere, flagged } from '../../../mesh/blocks.js';
import { blocksOfDimension, cellDimension, nodeCount } from '../../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../../mesh/mesh.js';
import { VisibleFaces } from '../../../mesh/surface/visible-faces.js';
import { AXES, bodyAxes, nearestAxis, normalTowards } from './body-axes.js';
import type { Camera } from './camera.js';

export interface View extends Camera {
  description: string;
  /** The faces to draw, in groups that each get an outline. */
  parts: ElementBlock[][];
  /** The nodes that must be in the picture. */
  framed: Uint32Array;
}

/** `walls` and `symmetry` are tags of boundary facets. A mesh with no faces has no views. */
export function viewsOf(mesh: Mesh, walls: number[], symmetry: number[]): View[] {
  if (cellDimension(mesh) < 2) return [];
  const isPlanar = mesh.dimension === 2 || columnExtent(mesh.coordinates, 3, 2) === 0;
  if (isPlanar) return planarViews(mesh, tagged(mesh, 1, walls));
  return solidViews(mesh, tagged(mesh, 2, walls), tagged(mesh, 2, symmetry));
}

function planarViews(mesh: Mesh, walls: ElementBlock[]): View[] {
  const cells = blocksOfDimension(mesh.elements, 2);
  const framed = nodesOf(mesh, walls.length ? walls : cells);
  const shared = { toViewer: AXES[2], up: AXES[1], parts: [cells], framed };
  if (!walls.length) return [{ ...shared, margin: 0.02, description: 'The whole mesh' }];
  return [
    { ...shared, margin: 1, description: 'The mesh around the body' },
    { ...shared, margin: 0.1, description: 'Close view of the body' },
  ];
}

function solidViews(mesh: Mesh, walls: ElementBlock[], symmetry: ElementBlock[]): View[] {
  const body = walls.length ? walls : boundaryOf(mesh);
  // The whole boundary already holds the symmetry plane.
  const planes = walls.length ? symmetry : [];
  const framed = nodesOf(mesh, body);
  const { centre, chord, span, up } = bodyAxes(mesh, framed, symmetry);
  const subject = walls.length ? 'The walls' : 'The boundary';
  const shown = planes.length ? `${subject} and the symmetry plane` : subject;

  const view = (words: string, toViewer: Vector, top: Vector, margin: number): View => {
    // A second plane, as at the far end of a wing section, would hide the body.
    const behind = planes.map((block) =>
      elementsWhere(block, (k) => dot3(normalTowards(mesh, block, k, centre), toViewer) > 0),
    );
    const description = `${shown} ${words}, with ${directionName(top)} up`;
    return { description, toViewer, up: top, margin, parts: [body, behind], framed };
  };
  const oblique = plusScaled(plusScaled(scale(span, 0.5), 0.75, up), -0.5, chord);
  return [
    view('seen obliquely from above', oblique, up, planes.length ? 0.15 : 0.04),
    symmetry.length
      ? view('seen normal to the plane', span, up, planes.length ? 0.35 : 0.04)
      : view('seen from above', up, scale(chord, -1), 0.04),
  ];
}

function directionName(direction: Vector): string {
  const axis = nearestAxis(direction);
  return (direction[axis] < 0 ? '−' : '') + 'xyz'[axis];
}

function tagged(mesh: Mesh, dimension: number, tags: number[]): ElementBlock[] {
  const wanted = new Set(tags);
  return blocksOfDimension(mesh.elements, dimension)
    .map((block) => elementsWhere(block, (element) => wanted.has(block.tags[element])))
    .filter((block) => block.tags.length > 0);
}

/** Found from the cells, since a mesh need not list its boundary. */
function boundaryOf(mesh: Mesh): ElementBlock[] {
  return new VisibleFaces(mesh).faces().map(({ type, order, nodes, cells }) => ({
    type,
    order,
    nodes: Uint32Array.from(nodes),
    tags: new Int32Array(cells.length),
  }));
}

function nodesOf(mesh: Mesh, blocks: ElementBlock[]): Uint32Array {
  const isUsed = new Uint8Array(nodeCount(mesh));
  for (const { nodes } of blocks) for (let k = 0; k < nodes.length; k++) isUsed[nodes[k]] = 1;
  return flagged(isUsed);
}
