import type { MetricRecipe } from '../../metric/metric.js';
import type { MetricModule } from './metric-module.js';
import type { ThreadFunction } from './serve.js';
import type { Thread, WorkerOptions } from './thread.js';

/** With a module wherever a metric may be, or hold, a function. */
type Sendable<Value> = Value extends ThreadFunction
  ? MetricModule
  : Value extends readonly (infer Item)[]
    ? readonly Sendable<Item>[]
    : Value extends MetricRecipe
      ? { [Name in keyof Value]: Sendable<Value[Name]> }
      : Value;

type SendableOptions<Options> = WorkerOptions & {
  [Name in keyof Options as Exclude<Name, 'device'>]: Name extends 'metric' | 'design'
    ? Sendable<Options[Name]>
    : Options[Name];
};

/** How many arguments come before a job's options. */
type InputCount = 0 | 1 | 2;

type Inputs<Args extends unknown[], Count extends InputCount> = [
  [],
  [input: Args[0]],
  [input: Args[0], second: Sendable<Args[1]>],
][Count];

type LastArgument<Options> = [Options] extends [undefined]
  ? [options?: WorkerOptions]
  : undefined extends Options
    ? [options?: SendableOptions<NonNullable<Options>>]
    : [options: SendableOptions<Options>];

/** A job as it is called from another thread. */
export type RemoteJob<Local extends ThreadFunction, Count extends InputCount> = (
  ...args: [...Inputs<Parameters<Local>, Count>, ...LastArgument<Parameters<Local>[Count]>]
) => Promise<Awaited<ReturnType<Local>>>;

/** Gives the function that makes a stand-in for a job of the thread's table. */
export function remoteJobs<Table extends Record<string, ThreadFunction>>(thread: Thread) {
  return <Name extends keyof Table & string, Count extends InputCount>(
    name: Name,
    inputCount: Count,
  ): RemoteJob<Table[Name], Count> => {
    const job = (...args: unknown[]): Promise<unknown> => {
      const inputs = Array.from({ length: inputCount }, (_, k) => args[k]);
      return thread.run(name, inputs, args[inputCount] ?? {});
    };
    return job as RemoteJob<Table[Name], Count>;
  };
}
