// What survives every pair of formats, and that each loss is reported.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFieldsFile, readMeshFile, writeMeshFile } from '../../src/index.node.js';
import type { Layout } from '../../src/io/format.js';
import { cellDimension, type ElementType, type Field, type Mesh } from '../../src/mesh/mesh.js';
import { elementsOf, placesOf } from '../support/census.js';
import { furnished, latticeElement } from '../support/exchange.js';
import { scratchFolder } from '../support/scratch.js';

/** By the dimensions of elements, where c is that of the cells and b that of their boundary. */
interface Holds {
  elements: string;
  tags: string;
  names: string;
  /** `nodes` and `cells` count the files beside the mesh too. */
  others: string;
  highestOrder: number;
}

const holds = (elements: string, tags: string, names: string, others: string, highestOrder = 1) =>
  ({ elements, tags, names, others, highestOrder }) satisfies Holds;
const MEDIT = holds('bc', 'bc', '', 'nodes cells periodic required', 4);
const GMSH = holds('bc', 'bc', 'bc', 'nodes cells labels periodic', 10);
const VTK = holds('bc', 'bc', 'bc', 'nodes cells labels periodic required', 10);
const SU2 = holds('bc', 'b', 'b', 'nodes labels');
const CGNS = holds('bc', 'bc', 'bc', 'nodes cells labels periodic', 4);
const UGRID = holds('23', '23', '2', 'nodes cells');

const FORMATS: Record<string, [Layout, Holds]> = {
  'a.mesh': [{}, MEDIT],
  'a.meshb.gz': [{}, MEDIT],
  'a.msh': [{}, GMSH],
  'binary.msh': [{ encoding: 'binary' }, GMSH],
  'old.msh': [{ version: 2.2 }, GMSH],
  'a.vtu': [{ zlib: true }, VTK],
  'a.vtk': [{ version: 5.1 }, VTK],
  'a.su2': [{}, SU2],
  'text.su2': [{ encoding: 'text' }, SU2],
  'a.ugrid': [{}, UGRID],
  'a.lb8.ugrid': [{}, UGRID],
  'a.cgns': [{}, CGNS],
  'a.stl': [{}, holds('2', '2', '2', '')],
  'binary.stl': [{ encoding: 'binary' }, holds('2', '', '', '')],
  'a.obj': [{}, holds('12', '12', '12', '')],
};
const NAMES = Object.keys(FORMATS);

/** Saves a mesh and reads it back, with the fields that went beside it. */
async function through(name: string, mesh: Mesh) {
  const { paths, notes } = await writeMeshFile(join(scratchFolder(), name), mesh, FORMATS[name][0]);
  const back = (await readMeshFile(paths[0])).mesh;
  const beside = paths.slice(1).find((path) => !path.endsWith('.mapbc'));
  if (beside) back.fields = (await readFieldsFile(beside)).fields;
  return { mesh: back, notes: notes.join('\n') };
}

interface Trait {
  name: string;
  isHeld(format: Holds): boolean;
  /** Empty if the mesh has none of it. */
  of(mesh: Mesh): string[];
  /** What reports its loss. */
  note: RegExp;
}

function elementTraits(dimension: number, letter: string): Trait[] {
  const trait = (key: 'elements' | 'tags' | 'names', note: string): Trait => ({
    name: `${key} in ${dimension}D`,
    isHeld: (format) => format[key].includes(letter) || format[key].includes(`${dimension}`),
    of: (mesh) =>
      elementsOf(mesh)
        .filter((element) => element.dimension === dimension && (key !== 'names' || element.name))
        .map(
          ({ places, tag, name }) => `${places} ${{ elements: '', tags: tag, names: name }[key]}`,
        ),
    note: new RegExp(note),
  });
  const dropped = `left out \\d+ ${['line', 'triangle', 'tetrahedr'][dimension - 1]}`;
  return [
    trait('elements', dropped),
    trait('tags', `${dropped}|left out the tags|regions as one zone`),
    trait('names', 'left out the names'),
  ];
}

/** A zero that pads a 2D vector is no change. */
function valuesAt(at: Field['at'], mesh: Mesh): string[] {
  const cells = elementsOf(mesh).filter(({ dimension }) => dimension === cellDimension(mesh));
  const owners = at === 'nodes' ? placesOf(mesh) : cells.map(({ places }) => places);
  return Object.values(mesh.fields ?? {})
    .filter((field) => field.at === at)
    .flatMap(({ kind, components, values }, field) =>
      owners.map((owner, row) => {
        const own = [...values.subarray(components * row, components * (row + 1))];
        return `${field} ${kind} ${owner} ${own.join().replace(/,0$/, '')}`;
      }),
    );
}

const other = (name: string, note: RegExp, of: Trait['of']): Trait => ({
  name,
  isHeld: ({ others }) => others.includes(name),
  of,
  note,
});
const OTHER_TRAITS = [
  other('nodes', /left out the field/, (mesh) => valuesAt('nodes', mesh)),
  other('cells', /left out the field|no fields on cells/, (mesh) => valuesAt('cells', mesh)),
  other('labels', /left out the field|with no name/, ({ fields = {} }) =>
    Object.keys(fields).filter((name) => name in SAMPLES[0].fields! && name !== 'density'),
  ),
  other('periodic', /periodic pair/, (mesh) =>
    Array.from(mesh.periodic?.[0] ?? [], (node, k) => `${k % 2} ${placesOf(mesh)[node]}`),
  ),
  other('required', /required marks|left out \d+ (line|tetra)/, ({ elements }) =>
    elements.flatMap(({ required }) => [...(required ?? [])].filter(Boolean).map(String)),
  ),
];

/** Where a format has names and no numbers, a reader numbers them from 1, as these are. */
const SAMPLES = ([2, 3] as const).map((dimension): Mesh => {
  const mesh = furnished(dimension);
  const [sides, cells] = mesh.elements;
  const rows = dimension === 2 ? [0, 3] : [0, 3, 6, 9];
  return {
    ...mesh,
    elements: [
      { ...sides, required: Uint8Array.from(sides.tags, (tag) => Number(tag === 2)) },
      { ...cells, tags: cells.tags.map((tag) => (tag === 12 ? 1 : tag)) },
    ],
    tagNames: mesh.tagNames!.map((entry) => (entry.tag === 12 ? { ...entry, tag: 1 } : entry)),
    periodic: [Uint32Array.from(rows.flatMap((node) => [node + 2, node]))],
  };
});

describe.each(SAMPLES)('a mesh in $dimension dimensions', (sample) => {
  const { dimension } = sample;
  const traits = [
    ...elementTraits(dimension - 1, 'b'),
    ...elementTraits(dimension, 'c'),
    ...OTHER_TRAITS,
  ];
  const seen = (trait: Trait, mesh: Mesh) => trait.of(mesh).sort();

  test.each(NAMES)('keeps or reports each trait from %s to every format', async (first) => {
    const saved = await through(first, sample);
    const kept = traits.filter((trait) => trait.isHeld(FORMATS[first][1]));
    for (const trait of traits) {
      expect(seen(trait, sample), trait.name).not.toEqual([]);
      if (kept.includes(trait)) continue;
      expect(seen(trait, saved.mesh), trait.name).not.toEqual(seen(trait, sample));
      expect(saved.notes, trait.name).toMatch(trait.note);
    }
    for (const second of NAMES) {
      if (second.endsWith('su2') && cellDimension(saved.mesh) < dimension) {
        await expect(through(second, saved.mesh)).rejects.toThrow('has only a surface');
        continue;
      }
      const { mesh, notes } = await through(second, saved.mesh);
      // CGNS holds only ASCII.
      const spelled = (text: string) =>
        [first, second].includes('a.cgns') ? text.replace('é', 'e') : text;
      for (const trait of kept) {
        const what = `${trait.name} in ${second}`;
        if (trait.isHeld(FORMATS[second][1]))
          expect(seen(trait, mesh), what).toEqual(seen(trait, sample).map(spelled));
        else expect(notes, what).toMatch(trait.note);
      }
    }
  });
});

test.each(['a.mesh', 'a.ugrid'])("%s reports that a lone field's name is lost", async (name) => {
  const { pressure } = SAMPLES[1].fields!;
  const { notes } = await through(name, { ...SAMPLES[1], fields: { pressure } });
  expect(notes).toContain('wrote the field "pressure" with no name');
});

describe.each<[ElementType, number]>([
  ...[2, 3, 4, 5].map((order): [ElementType, number] => ['triangle', order]),
  ...[2, 3, 4].map((order): [ElementType, number] => ['tetrahedron', order]),
  ['quadrilateral', 2],
  ['prism', 2],
  ['hexahedron', 2],
])('a %s of order %i', (type, order) => {
  const element = latticeElement(type, order);
  const holders = NAMES.filter((name) => FORMATS[name][1].highestOrder >= order);

  test('keeps the order of its nodes in every pair of formats that hold it', async () => {
    for (const first of holders) {
      const saved = await through(first, element);
      for (const second of holders) {
        const { mesh } = await through(second, saved.mesh);
        expect(elementsOf(mesh), `${first} to ${second}`).toEqual(elementsOf(element));
      }
    }
  });

  test('is cut to its corners with a note, or refused, by the others', async () => {
    for (const name of NAMES.filter((one) => !holders.includes(one))) {
      const isSolidAsSurface = /stl|obj/.test(name) && cellDimension(element) === 3;
      if (isSolidAsSurface || name.includes('.mesh')) {
        await expect(through(name, element), name).rejects.toMatchObject({ code: 'unsupported' });
        continue;
      }
      const { mesh, notes } = await through(name, element);
      expect(notes, name).toContain(`wrote only the corners of 1 ${type} of order ${order}`);
      const corners = placesOf(element).slice(0, placesOf(latticeElement(type, 1)).length);
      expect(placesOf(mesh).sort(), name).toEqual(corners.sort());
    }
  });
});
