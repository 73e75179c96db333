import { measuresOf } from './element-measures.js';
import { cellBlocks, cellDimension, type Mesh } from './mesh.js';

/** The cells that share a tag. */
export interface RegionMeasure {
  tag: number;
  cells: number;
  /** A length, an area, or a volume in three or four dimensions. */
  measure: number;
}

/** Sorted by tag. Curved simplices count with their true shapes. */
export function regionMeasures(mesh: Mesh): RegionMeasure[] {
  const regions = new Map<number, RegionMeasure>();
  for (const block of cellBlocks(mesh)) {
    const measures = measuresOf(mesh, block);
    for (let cell = 0; cell < measures.length;) {
      const tag = block.tags[cell];
      let region = regions.get(tag);
      if (!region) regions.set(tag, (region = { tag, cells: 0, measure: 0 }));
      cell = addRun(region, block.tags, measures, cell);
    }
  }
  return [...regions.values()].sort((one, other) => one.tag - other.tag);
}

/** Adds the cells from `first` on, up to one of another region, which it returns. */
function addRun(
  region: RegionMeasure,
  tags: Int32Array,
  measures: Float64Array,
  first: number,
): number {
  const { tag } = region;
  let { measure } = region;
  let cell = first;
  for (; cell < tags.length && tags[cell] === tag; cell++) measure += measures[cell];
  region.cells += cell - first;
  region.measure = measure;
  return cell;
}

/** With the names that the mesh gives them. */
export function namedRegions(mesh: Mesh): (RegionMeasure & { name?: string })[] {
  const dimension = cellDimension(mesh);
  const names = mesh.tagNames?.filter((entry) => entry.dimension === dimension);
  return regionMeasures(mesh).map(({ tag, ...sums }) => {
    const name = names?.find((entry) => entry.tag === tag)?.name;
    return { tag, ...(name && { name }), ...sums };
  });
}
