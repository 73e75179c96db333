// Where a job's parts lie between the machines: in a shared folder, or in Redis.
import { createHash, randomBytes } from 'node:crypto';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { CavitasError } from '../../core/error.js';
import type { Store } from '../../engine/parts/executor.js';
import { accessError, replaceFiles } from '../../io/disk.node.js';
import { concatenate } from '../../mesh/blocks.js';
import { deserialise, serialise } from './container.js';

/** No one command holds Redis up for long. */
const CHUNK_BYTES = 1 << 20;
/** What a job that is never taken up again leaves in Redis goes after a week. */
export const KEPT_SECONDS = 7 * 24 * 3600;

export function jobIdOf(identity: object): string {
  const hash = createHash('sha256');
  // Its keys include the names of the user's fields, which stay as they are.
  for (const bytes of serialise(identity, {})) hash.update(bytes);
  return hash.digest('hex').slice(0, 32);
}

export function nonce(): string {
  return randomBytes(6).toString('hex');
}

/** Names come from the queue, so they must not lead out of the job's own place. */
export function checkedKey(key: unknown): string {
  if (typeof key === 'string' && /^[a-z0-9-]{1,100}$/.test(key)) return key;
  throw new CavitasError('bad-file', 'a key must be lower-case letters, digits and hyphens.');
}

export class FolderStore implements Store {
  private readonly jobFolder: string;

  constructor(folder: string, job: string) {
    this.jobFolder = join(folder, `cavitas-${checkedKey(job)}`);
  }

  /** Only the coordinator does this, so a late worker cannot bring back a job that is gone. */
  async create(): Promise<this> {
    await mkdir(this.jobFolder).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw accessError(this.jobFolder, 'written', error);
    });
    return this;
  }

  put(key: string, value: object): Promise<void> {
    return replaceFiles([{ path: this.pathOf(key), chunks: serialise(value) }]);
  }

  async get<Value extends object>(key: string): Promise<Value | undefined> {
    const path = this.pathOf(key);
    const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw accessError(path, 'read', error);
    });
    return bytes ? (deserialise(bytes, path) as Value) : undefined;
  }

  async remove(keys: string[]): Promise<void> {
    for (const key of keys) await rm(this.pathOf(key), { force: true });
  }

  clear(): Promise<void> {
    return rm(this.jobFolder, { recursive: true, force: true, maxRetries: 3 });
  }

  private pathOf(key: string): string {
    return join(this.jobFolder, `${checkedKey(key)}.part`);
  }
}

/** Each value is a list of chunks. It gets its name last, so none is ever seen in half. */
export class RedisStore implements Store {
  private readonly prefix: string;

  constructor(
    private readonly redis: Redis,
    job: string,
  ) {
    this.prefix = `cavitas:${checkedKey(job)}:`;
  }

  async put(key: string, value: object): Promise<void> {
    const bytes = Buffer.concat(serialise(value));
    const draft = this.nameOf(`draft-${nonce()}`);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      await this.redis.rpush(draft, bytes.subarray(at, at + CHUNK_BYTES));
      if (at === 0) await this.redis.expire(draft, KEPT_SECONDS);
    }
    await this.redis.rename(draft, this.nameOf(key));
  }

  async get<Value extends object>(key: string): Promise<Value | undefined> {
    const chunks: Uint8Array[] = [new Uint8Array(0)];
    for (let chunk; (chunk = await this.redis.lindexBuffer(this.nameOf(key), chunks.length - 1));)
      chunks.push(chunk);
    return chunks.length > 1
      ? (deserialise(concatenate(chunks), `"${key}" in Redis`) as Value)
      : undefined;
  }

  async remove(keys: string[]): Promise<void> {
    if (keys.length > 0) await this.redis.unlink(keys.map((key) => this.nameOf(key)));
  }

  async clear(): Promise<void> {
    for await (const names of this.redis.scanStream({ match: `${this.prefix}*`, count: 1000 })) {
      if (names.length > 0) await this.redis.unlink(names);
    }
  }

  private nameOf(key: string): string {
    return this.prefix + checkedKey(key);
  }
}
