import type { Mesh } from '../../mesh/mesh.js';
import type { GmshWriter } from './gmsh-writer.js';
import type { Entity, GmshModel } from './model.js';
import { rigidMap } from './rigid-map.js';

/** One link for each periodicity, between the first entities on its two sides. */
export function writePeriodic(out: GmshWriter, mesh: Mesh, model: GmshModel): void {
  const links = (mesh.periodic ?? []).flatMap((pairs, index) => {
    if (!pairs.length) return [];
    const [image, source] = [2 * index, 2 * index + 1].map(
      (side) => model.entities.find((entity) => entity.side === side) as Entity,
    );
    return [{ image, source, pairs, affine: rigidMap(mesh, pairs) }];
  });
  if (!links.length) return;

  out.section('Periodic', [], () => {
    // Version 2 keeps this section in text, even in a binary file.
    if (out.version === 2.2) out.binary = null;
    out.integers(links.length);
    for (const { image, source, pairs, affine } of links) {
      out.word(image.dimension);
      out.word(image.tag);
      out.word(source.tag, true);
      if (out.version === 4.1) out.integer(affine.length, !affine.length);
      else if (affine.length) out.sink.ascii('Affine ');
      affine.forEach((entry, k) => out.real(entry, k === affine.length - 1));
      out.integers(pairs.length / 2);
      pairs.forEach((node, at) => out.integer(node + 1, at % 2 === 1));
    }
  });
}
