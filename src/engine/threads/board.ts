// The tasks of a batch in shared memory, from which each thread takes the next.

/** Whole numbers, and perhaps a list. */
export interface Task {
  items?: Int32Array;
}

/** A board holds the ticket, the count of tasks, where each starts and the last ends, and then the tasks. */
const TICKET = 0;
const COUNT = 1;
const STARTS = 2;
/** A ticket is a batch's serial, then the next task's index in these bits. So a late helper takes nothing. */
const INDEX_BITS = 12;

export function keysOf(task: Task): string[] {
  return Object.keys(task).filter((key) => key !== 'items');
}

export function wordsFor(tasks: Task[], keys: string[]): number {
  const lists = tasks.reduce((sum, { items }) => sum + (items?.length ?? 0), 0);
  return STARTS + 1 + (1 + keys.length) * tasks.length + lists;
}

export function post(board: Int32Array, serial: number, tasks: Task[], keys: string[]): void {
  let at = STARTS + tasks.length + 1;
  Atomics.store(board, TICKET, 0);
  tasks.forEach((task, index) => {
    board[STARTS + index] = at;
    for (const key of keys) board[at++] = Reflect.get(task, key);
    board.set(task.items ?? [], at);
    at += task.items?.length ?? 0;
  });
  board[STARTS + tasks.length] = at;
  Atomics.store(board, COUNT, tasks.length);
  Atomics.store(board, TICKET, serial << INDEX_BITS);
}

/** The index of a task that no other thread has, or -1. */
export function take(board: Int32Array, serial: number): number {
  for (;;) {
    const ticket = Atomics.load(board, TICKET);
    const index = ticket - (serial << INDEX_BITS);
    if (index < 0 || index >= Atomics.load(board, COUNT)) return -1;
    if (Atomics.compareExchange(board, TICKET, ticket, ticket + 1) === ticket) return index;
  }
}

export function taskAt(board: Int32Array, index: number, keys: string[]): Task {
  const start = board[STARTS + index];
  const numbers = Object.fromEntries(keys.map((key, k) => [key, board[start + k]]));
  return { ...numbers, items: board.subarray(start + keys.length, board[STARTS + index + 1]) };
}
