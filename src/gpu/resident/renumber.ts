import type { Span } from '../session.js';
import { constantsOf, COUNTER, PLAN, RANGE } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';
import { SIMPLEX_TABLES, VERTEX_TABLES, type Table } from './row-codec.js';

const PHASE = constantsOf(
  'renumber',
  'COUNT_LIVING',
  'LIST_LIVING',
  'COUNT_DIGITS',
  'PLACE_DIGITS',
  'NUMBER_VERTICES',
  'RENAME_NODES',
  'COUNT_OWNED',
  'LIST_OWNED',
  'NUMBER_SLOTS',
  'SIZE_BALLS',
  'COPY_BALLS',
  'DIGIT_COUNT',
);

/** Drops what has been removed, and puts the rest in curve order. The host's counts must be current. */
export function renumberOnDevice(mesh: DeviceMesh): void {
  const { commands, codec, vertexCount, slotCount } = mesh;
  const { VERTICES, SIMPLICES, LISTED, DIGITS, BLOCK } = RANGE;
  const { words } = codec;
  const poolWords = mesh.poolFor(vertexCount, slotCount);
  commands.beginStage('renumber');
  const { countsAt, first, second, rowsAt } = mesh.layOutLists({
    countsAt: vertexCount + BLOCK,
    first: vertexCount,
    second: Math.max(vertexCount, slotCount),
    rowsAt: Math.max(
      Math.max(words.vertices, words.extras) * vertexCount,
      words.simplices * slotCount,
      poolWords,
    ),
  });
  let lists = { countsAt, itemsAt: first, otherAt: second, channels: 1 };
  const run = (range: number, phase: number): void =>
    commands.run('renumber', range, {
      ...lists,
      phase,
      proposalsAt: rowsAt,
      count: mesh.ballSlack,
    });

  run(VERTICES, PHASE.COUNT_LIVING);
  commands.sum(VERTICES, lists);
  run(VERTICES, PHASE.LIST_LIVING);
  commands.plan(PLAN.AFTER_SUMMING);
  // There is an even number of digits, so the sorted list ends where it began.
  for (let turn = 0; turn < PHASE.DIGIT_COUNT; turn++) {
    commands.run('renumber', LISTED, { ...lists, turn, phase: PHASE.COUNT_DIGITS }, true);
    commands.sum(DIGITS, lists);
    commands.run('renumber', LISTED, { ...lists, turn, phase: PHASE.PLACE_DIGITS }, true);
    lists = { ...lists, itemsAt: lists.otherAt, otherAt: lists.itemsAt };
  }
  run(LISTED, PHASE.NUMBER_VERTICES);
  run(SIMPLICES, PHASE.RENAME_NODES);
  run(LISTED, PHASE.COUNT_OWNED);
  commands.sum(LISTED, lists);
  run(LISTED, PHASE.LIST_OWNED);
  commands.plan(PLAN.KEEP_TOTAL, { count: COUNTER.LIVING_SLOTS });
  run(SIMPLICES, PHASE.NUMBER_SLOTS);
  run(LISTED, PHASE.SIZE_BALLS);
  commands.sum(LISTED, lists);
  run(LISTED, PHASE.COPY_BALLS);
  commands.plan(PLAN.AFTER_RENUMBERING);

  const copyBack = ({ buffer, from, words: size }: Span): void =>
    commands.submit((encoder) =>
      encoder.copyBufferToBuffer(commands.buffers.lists, 4 * rowsAt, buffer, 4 * from, 4 * size),
    );
  const permute = (table: Table, itemsAt: number, count: number): void => {
    mesh.copyRows(table, 'gather', count, { itemsAt, otherAt: rowsAt });
    copyBack(mesh.spanOf(table, count));
  };
  copyBack({ buffer: commands.buffers.pool, from: 0, words: poolWords });
  for (const table of VERTEX_TABLES) permute(table, first, vertexCount);
  for (const table of SIMPLEX_TABLES) permute(table, second, slotCount);
}
