import { MESH_FOLDER } from './case-paths.js';
import { FoamWriter, type CaseFile } from './foam-writer.js';
import type { PolyMesh } from './poly-mesh.js';

export function writePolyMesh(mesh: PolyMesh, isBinary: boolean): CaseFile[] {
  const { points, offsets, corners, owners, neighbours, cellCount, patches, zones } = mesh;
  const files: FoamWriter[] = [];
  const open = (name: string, className: string, note?: string): FoamWriter => {
    // People edit `boundary`, and it holds no list of numbers.
    files.push(
      new FoamWriter(`${MESH_FOLDER}/${name}`, className, isBinary && name !== 'boundary', note),
    );
    return files.at(-1)!;
  };
  open('points', 'vectorField').rows(points, 3);
  if (isBinary) {
    const faces = open('faces', 'faceCompactList');
    faces.labels(offsets);
    faces.labels(corners);
  } else {
    open('faces', 'faceList').labelLists(offsets, corners);
  }
  const counts = `nPoints:${points.length / 3} nCells:${cellCount} nFaces:${owners.length} nInternalFaces:${neighbours.length}`;
  open('owner', 'labelList', counts).labels(owners);
  open('neighbour', 'labelList', counts).labels(neighbours);

  writeNamedList(open('boundary', 'polyBoundaryMesh'), patches, (out, patch) => {
    out.text(`        type            ${patch.type};\n${patch.entries}`);
    out.line(`        nFaces          ${patch.count};\n        startFace       ${patch.start};`);
  });
  if (zones.length) {
    writeNamedList(open('cellZones', 'regIOobject'), zones, (out, { cells }) => {
      out.line('        type            cellZone;\n        cellLabels      List<label>');
      out.labels(cells);
      out.line(';');
    });
  }
  return files.map((out) => out.file());
}

function writeNamedList<Item extends { name: string }>(
  out: FoamWriter,
  items: Item[],
  writeEntries: (out: FoamWriter, item: Item) => void,
): void {
  out.line(`${items.length}\n(`);
  for (const item of items) {
    out.line(`    ${item.name}\n    {`);
    writeEntries(out, item);
    out.line('    }');
  }
  out.line(')');
}
