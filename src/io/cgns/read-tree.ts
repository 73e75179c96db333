// A CGNS file is a tree of nodes. In HDF5 each is a group, with its label as an attribute.
import type { Dataset, Group } from 'h5wasm';
import { CavitasError, type ErrorCode } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import { assertMayUnpack } from '../unpack-limit.js';
import { causeOf, DATA, withMemoryFile, type Hdf5 } from './hdf5.js';

export type Numbers = Int32Array | Float64Array;

interface OpenFile {
  name: string;
  size: number;
  /** Of the arrays that have been read, which HDF5 may hold compressed. */
  unpackedBytes: number;
}

/** HDF5's classes of types. */
const [INTEGER, FLOAT] = [0, 1];

/** A node whose children and value are read when they are asked for. */
export class StoredNode {
  private listed?: StoredNode[];

  constructor(
    private readonly file: OpenFile,
    private readonly group: Group,
    readonly path: string,
    readonly label: string,
  ) {}

  get name(): string {
    return this.path.slice(this.path.lastIndexOf('/') + 1);
  }

  fail(cause: string, code: ErrorCode = 'bad-file'): never {
    throw new CavitasError(code, `${this.place}: ${cause}`);
  }

  /** In the order of their making, if the file records that. */
  children(label?: string): StoredNode[] {
    this.listed ??= this.guarded(() =>
      this.group.keys().flatMap((key) => (key.startsWith(' ') ? [] : this.open(key))),
    );
    return this.listed.filter((child) => label === undefined || child.label === label);
  }

  child(name: string): StoredNode | undefined {
    return this.children().find((child) => child.name === name);
  }

  required(name: string): StoredNode {
    return this.child(name) ?? this.fail(`there is no ${name}`);
  }

  numbers(): Numbers {
    return this.value([INTEGER, FLOAT], 'numbers');
  }

  /** `count` is how many there must be. */
  integers(count?: number): Numbers {
    const values = this.value([INTEGER], 'integers');
    if (count === undefined || values.length === count) return values;
    return this.fail(`expected ${count} integers, but found ${values.length}`);
  }

  /** Fortran pads a text with spaces, and C with zeros. */
  text(): string {
    const text = new TextDecoder().decode(new Uint8Array(this.value([INTEGER], 'text')));
    return text.split('\0', 1)[0].trim();
  }

  private get place(): string {
    const { name } = this.file;
    return this.path ? `${name}, node ${this.path.replace(/\p{C}/gu, '?')}` : name;
  }

  /** Runs calls of the HDF5 library, whose errors mean that the file is damaged. */
  guarded<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      if (error instanceof CavitasError) throw error;
      return this.fail(`the HDF5 data are damaged (${causeOf(error)})`);
    }
  }

  private open(key: string): StoredNode[] {
    let group = this.group.get(key);
    if (!group) this.fail(`the child ${quoted(key)} is damaged, or its name is not UTF-8`);
    if (!isGroup(group) || !('label' in group.attrs)) return [];
    if (group.get_attribute('type', true) === 'LK') {
      // What lies in another file cannot be opened, so the link's target is not looked up.
      group = group.keys().includes(' file') ? null : group.get(' link');
      const remedy = 'copy its target in with: cgnsconvert -f -l -h in.cgns out.cgns';
      if (!isGroup(group))
        this.fail(`${quoted(key)} is a link that leads out of the file; ${remedy}`, 'unsupported');
    }
    const label = String(group.get_attribute('label', true)).trim();
    return [new StoredNode(this.file, group, `${this.path}/${key}`, label)];
  }

  private value(types: number[], noun: string): Numbers {
    return this.guarded(() => {
      const dataset = this.group.get(DATA) as Dataset | null;
      if (!dataset) return new Int32Array(0);
      const { type, size, shape } = dataset.metadata;
      if (!types.includes(type) || !shape) this.fail(`expected ${noun}`);
      this.file.unpackedBytes += shape.reduce((bytes, length) => bytes * length, size);
      assertMayUnpack(this.file.size, this.file.unpackedBytes, this.place);
      return shape.length ? asNumbers(dataset.value) : Float64Array.of(Number(dataset.value));
    });
  }
}

function isGroup(entity: unknown): entity is Group {
  return (entity as Group | null)?.type === 'Group';
}

function asNumbers(values: unknown): Numbers {
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    // By halves, since making a BigInt of each is slow.
    const halves = new Int32Array(values.buffer);
    const numbers = new Float64Array(values.length);
    for (let k = 0; k < numbers.length; k++)
      numbers[k] = (halves[2 * k] >>> 0) + 2 ** 32 * halves[2 * k + 1];
    return numbers;
  }
  const isUsual = values instanceof Int32Array || values instanceof Float64Array;
  return isUsual ? values : new Float64Array(values as ArrayLike<number>);
}

/** Gives `read` the root of a file, which is open until `read` returns. */
export function readTree<Result>(
  hdf5: Hdf5,
  bytes: Uint8Array,
  name: string,
  read: (root: StoredNode) => Result,
): Result {
  const head = String.fromCharCode(...bytes.subarray(0, 32));
  if (head.includes('ADF Database Version')) {
    const remedy = `convert it to HDF5 with: cgnsconvert -h ${commandArguments(name)}`;
    throw new CavitasError('unsupported', `${name}: this CGNS file is in ADF form; ${remedy}`);
  }
  return withMemoryFile(hdf5, bytes, (path) => {
    let file: InstanceType<Hdf5['File']>;
    try {
      file = new hdf5.File(path, 'r');
    } catch (error) {
      const cause = head.startsWith('\x89HDF')
        ? `the file is cut off or damaged (${causeOf(error)})`
        : 'this is not a CGNS file: it starts as neither HDF5 nor ADF does';
      throw new CavitasError('bad-file', `${name}: ${cause}`);
    }
    const root = new StoredNode({ name, size: bytes.length, unpackedBytes: 0 }, file, '', '');
    try {
      return read(root);
    } finally {
      root.guarded(() => file.close());
    }
  });
}

/** The file's own name, if a shell and `cgnsconvert` take it as it is. */
function commandArguments(name: string): string {
  const stem = /^(\w[\w./-]*|[./][\w./-]+)\.cgns$/i.exec(name)?.[1];
  return stem ? `${name} ${stem}-hdf5.cgns` : 'in.cgns out.cgns';
}
