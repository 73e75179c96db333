import { MARCHING, VALIDATING_SWEEPS, type Front } from '../cpu/march.js';
import { Frame } from './frame.js';
import { Program } from './program.js';
import type { Session } from './session.js';

const [COLUMNS, FANS, LAST_STEPS, STEPS, AIMS, NORMALS] = [1, 2, 3, 4, 5, 6];
/** The size of `Column` in `march.wgsl`. */
const COLUMN_WORDS = 16;
/** The most that any of the kernels does for one facet at a vertex. */
const FACET_OPERATIONS = 2000;

type Setting = keyof typeof MARCHING;
/** Each kernel's overrides. A pipeline may be given no others. */
const KERNELS = {
  aimColumns: ['PLAINLY_VISIBLE', 'LEAST_COSINE', 'SEARCHES'],
  smoothColumns: ['REACH', 'SMOOTHING_SWEEPS', 'LEAST_SMOOTHED', 'SEARCHES'],
  sizeColumns: ['LONGEST_CONCAVE', 'LONGEST_CONVEX', 'EVENING', 'TALLEST'],
  validateColumns: ['LEAST_SHARE', 'LEAST_AREA', 'STEEPEST'],
} satisfies Record<string, Setting[]>;

/** `march`, on the device. */
export async function marchOnDevice(session: Session, front: Front): Promise<void> {
  const { fanStart, fans, steps } = front;
  const count = fanStart.length - 1;
  const frame = Frame.around(front.points, 3);
  const widest = fanStart.reduce((most, end, v) => Math.max(most, end - (fanStart[v - 1] ?? 0)));
  const programs = Object.entries(KERNELS).map(([entryPoint, names]) => {
    const constants = Object.fromEntries(names.map((name) => [name, MARCHING[name]]));
    const operations = FACET_OPERATIONS * widest;
    return new Program(
      session,
      ['space-3', 'position', 'march'],
      entryPoint,
      operations,
      constants,
    );
  });
  const [aim, smooth, size, validate] = programs;
  try {
    const bound = {
      [COLUMNS]: aim.buffer('columns', packed(front, frame)),
      [FANS]: aim.buffer('fans', fans),
      [LAST_STEPS]: aim.buffer('last steps', steps.length),
      [STEPS]: aim.buffer('steps', Float32Array.from(steps)),
      [AIMS]: aim.buffer('aims', steps.length),
      [NORMALS]: aim.buffer('normals', 2 * fans.length),
    };
    const sweep = (program: Program, ...numbers: number[]): void => {
      [bound[LAST_STEPS], bound[STEPS]] = [bound[STEPS], bound[LAST_STEPS]];
      program.run(count, bound, numbers);
    };
    sweep(aim);
    for (let k = 0; k < MARCHING.SMOOTHING_SWEEPS; k++) sweep(smooth);
    sweep(size);
    for (let k = 1; k <= VALIDATING_SWEEPS; k++) sweep(validate, k < VALIDATING_SWEEPS ? 0.5 : 0);
    steps.set(await aim.floatsOf(bound[STEPS], steps.length));
    for (let at = 3; at < steps.length; at += 4) steps[at] *= frame.size;
  } finally {
    for (const program of programs) program.dispose();
  }
}

function packed({ points, fanStart, guides, wishes }: Front, frame: Frame): Int32Array {
  const words = new Int32Array(COLUMN_WORDS * (fanStart.length - 1));
  const floats = new Float32Array(words.buffer);
  for (let v = 0, at = 0; at < words.length; v++, at += COLUMN_WORDS) {
    frame.encode(points, 3 * v, words, at, at + 4);
    words[at + 3] = fanStart[v];
    words[at + 7] = fanStart[v + 1];
    for (let k = 0; k < 4; k++) {
      floats[at + 8 + k] = guides[4 * v + k];
      floats[at + 12 + k] = wishes[4 * v + k] / frame.size;
    }
  }
  return words;
}
