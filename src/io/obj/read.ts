import { counted, quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import { BlockLists } from '../block-lists.js';
import { GrowingList } from '../growing-list.js';
import { MOST_POLYGON_CORNERS, triangulate } from '../polygon.js';
import { Groups } from '../surface/groups.js';
import { Statements } from './statements.js';

/** Statements on looks, and on free-form shapes, which are no part of a mesh. */
const PASSED_OVER = new Set(
  `vt vn vp s mg usemtl mtllib usemap maplib bevel c_interp d_interp lod shadow_obj trace_obj
   cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con ctech stech call csh`.split(
    /\s+/,
  ),
);
const FEWEST_VERTICES: Record<string, number> = { f: 3, l: 2, p: 1 };
const FIRST_PLACES = [0, 1, 2, 3, 4].map((size) => Array.from({ length: size }, (_, k) => k));

export function readObj(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file: Statements = new Statements(bytes, name);
  const { scanner, notes } = file;
  const points = new GrowingList(Float64Array);
  const corners = new GrowingList(Uint32Array);
  const lists = new BlockLists();
  const groups = new Groups();
  const polygons: { corners: Uint32Array; place: number }[] = [];
  const passedOver = new Set<string>();
  // An element may name a vertex that comes later.
  const highest = { vertex: 0, at: 0 };
  let object = '';
  let place = groups.placeOf('');

  const readElement = (keyword: string): void => {
    for (corners.length = 0; scanner.hasTokenOnLine();) {
      const index = file.index();
      const vertex = index > 0 ? index : points.length / 3 + 1 + index;
      if (vertex < 1) file.fail(`vertex ${index} lies before the first`);
      if (vertex > highest.vertex) Object.assign(highest, { vertex, at: scanner.at });
      corners.push(vertex - 1);
    }
    const { length, values } = corners;
    if (length < FEWEST_VERTICES[keyword])
      file.fail(`"${keyword}" has only ${counted(length, 'vertex')}`);
    if (keyword !== 'f') {
      const places = FIRST_PLACES[FEWEST_VERTICES[keyword]];
      const list = lists.of(keyword === 'l' ? 'line' : 'point');
      for (let k = 0; k + places.length <= length; k++) list.add(values, k, places, place);
    } else if (length <= 4) {
      const type = length === 3 ? 'triangle' : 'quadrilateral';
      lists.of(type).add(values, 0, FIRST_PLACES[length], place);
    } else {
      if (length > MOST_POLYGON_CORNERS) file.fail(`a face has ${length} corners`, 'too-large');
      polygons.push({ corners: corners.toArray(), place });
    }
  };

  for (; scanner.hasToken(); scanner.skipLine()) {
    const keyword = file.keyword();
    if (keyword === 'v') {
      file.section = 'a vertex';
      for (let k = 0; k < 3; k++) {
        if (!scanner.hasTokenOnLine()) file.refuse('three coordinates');
        points.push(file.coordinate());
      }
      if (scanner.hasTokenOnLine()) passedOver.add('the weights or colours of vertices');
    } else if (keyword === 'f' || keyword === 'l' || keyword === 'p') {
      file.section = 'an element';
      readElement(keyword);
    } else if (keyword === 'g' || keyword === 'o') {
      const label = file.label();
      if (keyword === 'o') object = label;
      place = groups.placeOf(label || object);
    } else if (PASSED_OVER.has(keyword)) {
      passedOver.add(keyword);
    } else {
      file.fail(`${quoted(scanner.token())} is not a statement of OBJ`);
    }
  }

  const coordinates = points.toArray();
  if (!coordinates.length && !highest.vertex) file.fail('there are no vertices');
  if (3 * highest.vertex > coordinates.length) {
    scanner.seek(highest.at);
    file.fail(`there is no vertex ${highest.vertex}: the file has ${coordinates.length / 3}`);
  }
  for (const polygon of polygons) {
    for (const places of triangulate(coordinates, polygon.corners)) {
      lists.of('triangle').add(polygon.corners, 0, places, polygon.place);
    }
  }
  if (polygons.length) notes.push(`cut ${counted(polygons.length, 'polygon')} into triangles`);
  if (passedOver.size) notes.push(`passed over ${[...passedOver].join(', ')}`);
  return { mesh: { dimension: 3, coordinates, ...groups.applyTo(lists.blocks()) }, notes };
}
