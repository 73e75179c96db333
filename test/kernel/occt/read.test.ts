import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildSurrogate, healCad, readCad, writeCad } from '../../../src/cad.js';
import type { CadFormat, CadModel } from '../../../src/cad.js';
import { scaled } from '../../../src/kernel/occt/sizes.js';
import { networkOf } from '../../../src/kernel/surrogate/surrogate.js';
import { surrogateToMesh } from '../../../src/kernel/surrogate/surrogate-mesh.js';
import { assemblyStep } from '../../support/assembly.js';
import { brepOf, cubeCylinder } from '../../support/modeller.js';
import { measureNetwork, samplesOf } from '../../support/network-checks.js';

const FORMATS: CadFormat[] = ['step', 'iges', 'brep'];
const VOLUME = 1 - Math.PI / 16;

const volumeOf = async (model: CadModel) => (await healCad(model)).report.volume;
const read = (text: string, encoding: BufferEncoding = 'utf8') =>
  readCad(Buffer.from(text, encoding), { name: 'part.cad' });

/** The cube less a cylinder, one inch wide, in each format. */
const texts = {} as Record<CadFormat, string>;
let assembly: string;

beforeAll(async () => {
  const { model } = await readCad(await brepOf(cubeCylinder), { unit: 'in' });
  for (const format of FORMATS)
    texts[format] = Buffer.from((await writeCad(model, { format })).bytes).toString();
  assembly = await assemblyStep();
});

describe('units', () => {
  test.each(['step', 'iges'] as const)(
    '%s stays in its own unit unless another is named',
    async (format) => {
      const own = await read(texts[format]);
      expect(own).toMatchObject({ model: { unit: 'in' }, notes: [] });
      expect(await volumeOf(own.model)).toBeCloseTo(VOLUME, 6);

      const { model } = await readCad(Buffer.from(texts[format]), { unit: 'mm' });
      expect((await volumeOf(model)) / 25.4 ** 3).toBeCloseTo(VOLUME, 6);
      const { surrogate } = await buildSurrogate(model);
      expect(surrogate.unit).toBe('mm');
      expect(Math.max(...networkOf(surrogate).points)).toBeCloseTo(25.4, 9);
    },
  );

  test.each(FORMATS)('a converted model is written to %s in its new unit', async (format) => {
    const { model } = await readCad(Buffer.from(texts.step), { unit: 'm' });
    const again = await readCad((await writeCad(model, { format })).bytes);
    expect(again.model.unit).toBe(format === 'brep' ? undefined : 'm');
    expect((await volumeOf(again.model)) / 0.0254 ** 3).toBeCloseTo(VOLUME, 6);
  });

  test('a file with no unit is taken to be in the one named', async () => {
    const { model } = await readCad(Buffer.from(texts.brep), { unit: 'km' });
    expect(model.unit).toBe('km');
    expect(await volumeOf(model)).toBeCloseTo(VOLUME, 9);
  });

  test.each([1e-4, 1e7])('a model %d across gives the like result', async (size) => {
    const { model } = await readCad(
      await brepOf((make) => scaled(make.oc, cubeCylinder(make), size)),
    );
    const healed = await healCad(model);
    expect(healed.report.found).toEqual([]);
    const { volume } = measureNetwork(networkOf((await buildSurrogate(healed.model)).surrogate));
    expect(volume / size ** 3).toBeCloseTo(VOLUME, 5);
  });

  test('an unknown unit is refused', async () => {
    await expect(readCad(Buffer.from(texts.step), { unit: 'furlong' as never })).rejects.toThrow(
      /unit must be one of .*, not "furlong"/,
    );
  });
});

describe('assemblies and names', () => {
  test('nested placements are applied, and each copy is a named body', async () => {
    const { model } = await read(assembly);
    expect(model.faces).toHaveLength(6 + 4 * 3);
    const { surrogate } = await buildSurrogate(model);
    const network = networkOf(surrogate);
    expect(network.bodyNames).toEqual(['plate', 'pin', 'pin', 'pin', 'pin']);
    expect(surrogateToMesh(surrogate).tagNames).toEqual([{ dimension: 2, tag: 1, name: 'inlet' }]);

    const sums = network.bodyNames!.map(() => [0, 0, 0, 0]);
    for (const { patch, weight, point, normal } of samplesOf(network)) {
      const sum = sums[network.faces[network.faceOfPatch[patch]].body - 1];
      [...point, 1].forEach((x, k) => (sum[k] += x * weight * Math.hypot(...normal)));
    }
    const centres = sums.map((sum) => sum.slice(0, 3).map((x) => Number((x / sum[3]).toFixed(4))));
    expect(centres).toEqual([
      [5, 5, 0.5],
      [2, 2, 2],
      [5, 2, 2],
      [8, 5, 2],
      [8, 8, 2],
    ]);
  });

  test.each(['step', 'iges'] as const)(
    'names, places and face numbers survive %s',
    async (format) => {
      const { model } = await read(assembly);
      const written = await writeCad(model, { format });
      const again = await readCad(written.bytes);
      const keepsFaceNames = format === 'step';
      expect(written.notes).toEqual(
        keepsFaceNames ? [] : ['The names of faces are not written to IGES.'],
      );
      expect(again.model.faces).toEqual(
        keepsFaceNames ? model.faces : model.faces.map(({ bodyName }) => ({ bodyName })),
      );
      const { report } = await healCad(again.model);
      expect(report).toMatchObject({ solids: 5, found: [] });
      expect(report.volume).toBeCloseTo(100 + 8 * Math.PI, 5);
    },
  );

  test('BREP says what it drops', async () => {
    const { notes } = await writeCad((await read(assembly)).model, { format: 'brep' });
    expect(notes).toEqual([
      expect.stringMatching(/no unit.*mm/),
      expect.stringMatching(/no names/),
    ]);
  });

  test.each<[string, string, BufferEncoding]>([
    ['Düse 翼', 'D\\X\\FCse \\X2\\7FFC\\X0\\', 'utf8'],
    ['Düse 翼', 'Düse 翼', 'utf8'],
    ['Düse', 'Düse', 'latin1'],
    ["<b>pilot's</b>", "<b>pilot''s</b>", 'utf8'],
  ])('the name %s is read from %s, and written back', async (name, saved, encoding) => {
    const { model } = await read(assembly.replace(/'(inlet|plate)'/g, `'${saved}'`), encoding);
    expect(model.faces[0]).toEqual({ name, bodyName: name });
    const again = await readCad((await writeCad(model, { format: 'step' })).bytes);
    expect(again.model.faces[0]).toEqual({ name, bodyName: name });
  });
});

describe.each(FORMATS)('%s as people save it', (format) => {
  test.each<[string, (text: string) => Buffer]>([
    ['with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['with CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['with blank lines around it', (text) => Buffer.from(`\n\n${text}\n\n`)],
    ['with spaces at the ends of lines', (text) => Buffer.from(text.replaceAll('\n', '  \n'))],
    ['with no last line end', (text) => Buffer.from(text.trimEnd())],
  ])('reads the same %s', async (_, save) => {
    expect(await readCad(save(texts[format]), { name: 'part.cad' })).toEqual(
      await read(texts[format]),
    );
  });

  test.each([0.3, 0.6, 0.9, 0.995])('cut off at %d is an error', async (share) => {
    const text = texts[format];
    await expect(read(text.slice(0, share * text.length))).rejects.toMatchObject({
      code: 'bad-file',
      message: expect.stringMatching(/^part\.cad, line \d+: the file is cut off/),
    });
  });
});

describe('bad input', () => {
  test('a file with curves and no faces is an error', async () => {
    const bytes = await brepOf((make) =>
      make.polygon([
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ]),
    );
    await expect(readCad(bytes, { name: 'curves.brep' })).rejects.toMatchObject({
      code: 'invalid-geometry',
      message: expect.stringMatching(/^curves\.brep: the file holds no faces/),
    });
    await expect(
      read(
        texts.step.replace(
          /DATA;[^]*ENDSEC;/,
          "DATA;\n#1=CARTESIAN_POINT('',(0.,0.,0.));\nENDSEC;",
        ),
      ),
    ).rejects.toThrow(/holds no faces/);
  });

  test('other files are named for what they are', async () => {
    await expect(read('')).rejects.toThrow('part.cad: the file is empty.');
    await expect(read('solid cube\nendsolid\n')).rejects.toMatchObject({ code: 'unknown-format' });
    await expect(readCad(gzipSync(texts.step))).rejects.toThrow(/compressed/);
    await expect(readCad(new Uint8Array(2 ** 28 + 1))).rejects.toMatchObject({ code: 'too-large' });
  });

  test('a syntax error in STEP gives its line', async () => {
    const lines = texts.step.split('\n');
    const at = lines.findIndex((line) => line.includes('VERTEX_POINT'));
    await expect(read(lines.with(at, lines[at].replace('(', '((=')).join('\n'))).rejects.toThrow(
      `part.cad, line ${at + 1}: the syntax is wrong`,
    );
  });

  test('a missing STEP entity is an error', async () => {
    await expect(read(texts.step.replace(/#\d+ = CYLINDRICAL_SURFACE[^;]*;/, ''))).rejects.toThrow(
      /^part\.cad, line \d+: \w+ refers to #\d+, which the file does not hold/,
    );
  });

  test('a face that cannot be made is noted, not passed over', async () => {
    const { model, notes } = await read(
      texts.step.replace(/(CYLINDRICAL_SURFACE\('',#\d+,)/, '$1-'),
    );
    expect(model.faces).toHaveLength(6);
    expect(notes).toEqual([
      expect.stringMatching(/^part\.cad: \d+ faults? in the file.*entity #\d+/),
    ]);
  });

  test('a shifted IGES record gives its line, and no-break spaces are spaces', async () => {
    const lines = texts.iges.split('\n');
    await expect(read(lines.with(9, lines[9].slice(1)).join('\n'))).rejects.toThrow(
      'part.cad, line 10: the record',
    );
    expect(await read(texts.iges.replaceAll('  ', '\u00a0 '))).toEqual(await read(texts.iges));
  });

  test('a word among the numbers of a BREP file is an error', async () => {
    await expect(read(texts.brep.replace(/(\nSurfaces \d+\n1 )\S+/, '$1oops'))).rejects.toThrow(
      /^part\.cad, line \d+: "oops" is not a number/,
    );
  });
});
