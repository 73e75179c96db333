/**
 * The adapter that ran the kernels.
 *
 * @example
 * if (report.adapter?.software) console.log(`${report.adapter.name} is not a real GPU`);
 */
export interface AdapterDescription {
  name: string;
  software: boolean;
}

/** What crossed to the device and back. */
export interface Traffic {
  dispatches: number;
  readBacks: number;
  bytesUp: number;
  bytesDown: number;
}

/** How many edges the device's rounds of operations had, and how many vertices its colours of smoothing. */
export type Widths = Record<'rounds' | 'colours', { count: number; median: number; most: number }>;

/**
 * What the report of every job holds.
 *
 * @example
 * if (report.status === 'unmet') console.warn(report.notes.join('\n'));
 */
export interface JobReport<Status extends string = 'done' | 'unmet'> {
  /**
   * `converged`: the job has measured its mesh, and that is what was asked for. `done`: a job with
   * no such measure has finished. `unmet`: the result can be used, but falls short as the notes or
   * the figures say. `limited`: refinement stopped at `maxElements`. The set may grow.
   */
  status: Status;
  /** `gpu` only if WGSL did work, and the job did not have to leave its device. */
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  seconds: number;
  /** Time not spent waiting for the device. */
  hostSeconds: number;
  /** Null if the job had no device. */
  traffic: Traffic | null;
  /** If the device adapted a mesh that was not divided into parts. */
  widths?: Widths;
  /** What was mended or ignored, why the status is as it is, and any change of backend. */
  notes: string[];
}

/** Adds up counts of one kind, such as the traffic of several sessions. */
export function sumOfCounts<Key extends string>(all: Record<Key, number>[]): Record<Key, number> {
  const sums = { ...all[0] };
  for (const counts of all.slice(1))
    for (const key of Object.keys(sums) as Key[]) sums[key] += counts[key];
  return sums;
}
