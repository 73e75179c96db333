// The commands that rewrite a mesh in one step, with no geometry and no backend.
import { Option } from 'commander';
import { cellCount, nodeCount, OPTIONS } from '../../frontend.js';
import { extrude, mend, slice, type Mesh } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
import { layoutFlags, saveMesh } from '../outputs.js';

export const CONVERT: CommandDefinition = {
  usage: 'convert <input> <output>',
  description: "mend a mesh, and write it in the format that the output's extension names",
  arguments: ['the mesh to read', 'where to write it'],
  flags: [new Option('--no-mend', 'write the mesh as it was read'), solutionFlag(), layoutFlags()],
  examples: ['convert wing.mesh wing.meshb', 'convert wing.su2 wing.vtk.gz --encoding text'],
  run: (call, input) =>
    rewrite(call, input, call.flags.mend ? mend : (mesh) => ({ mesh, notes: [] })),
};

export const EXTRUDE: CommandDefinition = {
  usage: 'extrude <mesh>',
  description: 'make a space-time mesh, with time as its last coordinate',
  arguments: ['a mesh of triangles in a plane, or of tetrahedra'],
  flags: [outputFlag(), flagsOf(OPTIONS.extrude), solutionFlag(), layoutFlags()],
  examples: ['extrude room.mesh -o flow.mesh --to 0.5 --steps 4'],
  run: (call, input) =>
    rewrite(call, input, (mesh) => extrude(mesh, optionsFrom(OPTIONS.extrude, call.flags))),
};

export const SLICE: CommandDefinition = {
  usage: 'slice <mesh>',
  description: 'cut a space-time mesh at one time',
  arguments: ['a mesh of pentatopes or tetrahedra, whose last coordinate is time'],
  flags: [outputFlag(), flagsOf(OPTIONS.slice), solutionFlag(), layoutFlags()],
  examples: ['slice flow.mesh --solution flow.sol --time 0.25 -o now.vtu'],
  run: (call, input) =>
    rewrite(call, input, (mesh) => slice(mesh, optionsFrom(OPTIONS.slice, call.flags).time)),
};

/** Reads a mesh and its solutions, writes what a job makes of them, and reports that. */
async function rewrite(
  call: Invocation,
  input: string,
  job: (mesh: Mesh) => { mesh: Mesh; notes: string[] },
): Promise<void> {
  await assertWritable(call.flags.output, { holds: 'mesh' });
  const given = await openMesh(call, input);
  const { mesh, notes } = await onInput(call, input, () => job(given));
  const written = await saveMesh(call, mesh);
  const report = { vertices: nodeCount(mesh), cells: cellCount(mesh), notes };
  const counts = `${report.vertices} vertices, ${report.cells} cells`;
  call.print(report, [`wrote ${written.paths.join(', ')}: ${counts}`], written);
}
