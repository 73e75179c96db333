// What a page and its thread say to each other. Both ways share one channel, which keeps their order.
import type { ErrorCode } from '../../core/error.js';
import type { Mesh } from '../../mesh/mesh.js';

export interface Request {
  job: string;
  inputs: unknown[];
  /** As plain data. */
  options: Record<string, unknown>;
  /** The options that were functions, such as `onProgress`. */
  callbacks: string[];
}

/** Cloning an error would lose its class, its code and its mesh. */
export type Outcome =
  | { value: unknown }
  | { error: unknown; code?: ErrorCode; mesh?: Mesh; options?: readonly string[] };

export interface ThreadSide {
  run(request: Request): Promise<Outcome>;
  abort(): void;
}

export interface CallerSide {
  call(callback: string, value: unknown): void;
}
