// Writes a million cells to a file in each format and encoding, and reads them back.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { box } from 'cavitas';
import { cellCount } from 'cavitas/frontend';
import { readMeshFile, writeMeshFile } from 'cavitas/node';
import * as report from './report.mjs';

const OPTIONS = {
  cells: { type: 'string', default: '1000000' },
  json: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:formats -- [extensions] [options]

  --cells N    at least so many (default: ${OPTIONS.cells.default})
  --json FILE  also write the figures there`;

const TEXT = { encoding: 'text' };
const BINARY = { encoding: 'binary' };
const CASES = [
  ['mesh', 'text', TEXT],
  ['meshb', 'binary', BINARY],
  ['msh', '4.1 text', { ...TEXT, version: 4.1 }],
  ['msh', '4.1 binary', { ...BINARY, version: 4.1 }],
  ['msh', '2.2 text', { ...TEXT, version: 2.2 }],
  ['msh', '2.2 binary', { ...BINARY, version: 2.2 }],
  ['su2', 'text', TEXT],
  ['cgns', 'HDF5', BINARY],
  ['ugrid', 'text', TEXT],
  ['lb8.ugrid', 'binary', BINARY],
  ['vtu', 'text', TEXT],
  ['vtu', 'base64', BINARY],
  ['vtu', 'appended', { ...BINARY, appended: true }],
  ['vtu', 'base64, zlib', { ...BINARY, zlib: true }],
  ['vtk', 'text', TEXT],
  ['vtk', 'binary', BINARY],
  ['vtk', '5.1 binary', { ...BINARY, version: 5.1 }],
  ['stl', 'text', TEXT],
  ['stl', 'binary', BINARY],
  ['obj', 'text', TEXT],
  ['mesh.gz', 'text, gzip', TEXT],
  ['meshb.gz', 'binary, gzip', BINARY],
];
/** For writing, and again for reading. */
const SECONDS_ALLOWED = { text: 5, binary: 2 };

const COLUMNS = {
  extension: (row) => row.extension,
  layout: (row) => row.layout,
  MB: (row) => report.fixed(row.bytes / 1e6, 0),
  'write s': (row) => report.fixed(row.writeSeconds, 2),
  'read s': (row) => report.fixed(row.readSeconds, 2),
  'write CPU s': (row) => report.fixed(row.writeCpuSeconds, 2),
  'read CPU s': (row) => report.fixed(row.readCpuSeconds, 2),
};

// Both meshes are bent, so that their coordinates have all 17 digits, as a real mesh's have.

function solid(cells) {
  const steps = Math.ceil(Math.cbrt(cells / 6));
  const mesh = box(steps, steps, steps);
  const bend = (x, at, all) => x + 0.05 * Math.sin(all.at(at - (at % 3)) + 2 * all.at(at - 1) + 1);
  return { ...mesh, coordinates: mesh.coordinates.map(bend) };
}

function surface(cells) {
  const steps = Math.ceil(Math.sqrt(cells / 2));
  const { coordinates: flat, elements } = box(steps, steps);
  const coordinates = new Float64Array(1.5 * flat.length);
  for (let v = 0; 2 * v < flat.length; v++) {
    const [x, y] = flat.subarray(2 * v, 2 * v + 2);
    coordinates.set([x + 0.1 * Math.sin(y), y + 0.1 * Math.sin(x), Math.sin(x + 2 * y)], 3 * v);
  }
  return { dimension: 3, coordinates, elements: elements.slice(1) };
}

/** On a busy machine, only the CPU's time says much. */
async function timed(work) {
  const [started, usage] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(usage);
  return { result, seconds: (performance.now() - started) / 1000, cpu: (user + system) / 1e6 };
}

async function measure(mesh, path, options) {
  const write = await timed(() => writeMeshFile(path, mesh, options));
  const read = await timed(() => readMeshFile(path));
  const back = read.result.mesh;
  if (cellCount(back) !== cellCount(mesh) || back.coordinates.length !== mesh.coordinates.length) {
    throw new Error(`${path} came back with other counts.`);
  }
  const { size: bytes } = statSync(path);
  rmSync(path);
  return {
    bytes,
    writeSeconds: write.seconds,
    readSeconds: read.seconds,
    writeCpuSeconds: write.cpu,
    readCpuSeconds: read.cpu,
  };
}

await report.runBenchmark(async () => {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (flags.help) return console.log(USAGE);
  const unknown = positionals.find((word) => !CASES.some(([extension]) => extension === word));
  if (unknown) throw new Error(`there is no case for "${unknown}".`);
  const cells = report.parseCount('cells', flags.cells);
  const [tetrahedra, triangles] = [solid(cells), surface(cells)];
  const folder = mkdtempSync(join(tmpdir(), 'cavitas-bench-'));
  const rows = [];
  try {
    for (const [extension, layout, options] of CASES) {
      if (positionals.length && !positionals.includes(extension)) continue;
      const mesh = ['stl', 'obj'].includes(extension) ? triangles : tetrahedra;
      const figures = await measure(mesh, join(folder, `mesh.${extension}`), options);
      rows.push({ extension, layout, allowed: SECONDS_ALLOWED[options.encoding], ...figures });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }

  const machine = report.machineWith(null);
  const counts = [tetrahedra, triangles].map((mesh) => report.whole(cellCount(mesh)));
  console.log(report.describeMachine(machine).join('\n'));
  console.log(`${counts[0]} tetrahedra; for STL and OBJ, ${counts[1]} triangles\n`);
  console.log(report.table(rows, COLUMNS));
  report.saveJson(flags.json, { machine, rows });
  const millions = Math.max(1, cells / 1e6);
  const slow = rows.filter(
    (row) => Math.max(row.writeSeconds, row.readSeconds) > row.allowed * millions,
  );
  if (slow.length) {
    throw new Error(`too slow: ${slow.map((row) => `${row.extension} ${row.layout}`).join('; ')}.`);
  }
});
