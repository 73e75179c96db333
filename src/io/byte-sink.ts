const FIRST_CHUNK_BYTES = 1 << 12;
const LARGEST_CHUNK_BYTES = 1 << 20;
const MINUS = 45;
const ZERO = 48;

/** Collects a file in chunks, so that it is never copied to make room. */
export class ByteSink {
  private readonly full: Uint8Array[] = [];
  private fullBytes = 0;
  private chunk = new Uint8Array(FIRST_CHUNK_BYTES);
  private view = new DataView(this.chunk.buffer);
  private at = 0;

  get length(): number {
    return this.fullBytes + this.at;
  }

  chunks(): Uint8Array[] {
    return [...this.full, this.chunk.subarray(0, this.at)];
  }

  private reserve(bytes: number): void {
    if (this.at + bytes <= this.chunk.length) return;
    this.full.push(this.chunk.subarray(0, this.at));
    this.fullBytes += this.at;
    const doubled = Math.min(2 * this.chunk.length, LARGEST_CHUNK_BYTES);
    this.chunk = new Uint8Array(Math.max(bytes, doubled));
    this.view = new DataView(this.chunk.buffer);
    this.at = 0;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    const { chunk, at } = this;
    for (let k = 0; k < text.length; k++) chunk[at + k] = text.charCodeAt(k);
    this.at = at + text.length;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.chunk.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** The next so many bytes, for the caller to fill. */
  take(bytes: number): DataView {
    this.reserve(bytes);
    this.at += bytes;
    return new DataView(this.chunk.buffer, this.at - bytes, bytes);
  }

  /** A whole number of at most 32 bits in decimal, then the byte `after`. */
  decimalInteger(value: number, after: number): void {
    this.reserve(12);
    const { chunk } = this;
    let { at } = this;
    if (value < 0) chunk[at++] = MINUS;
    let rest = Math.abs(value) >>> 0;
    const start = at;
    at += rest < 1e4 ? digitsBelow1e4(rest) : rest < 1e8 ? 4 + digitsBelow1e4(rest / 1e4) : 9;
    if (rest >= 1e9) at++;
    chunk[at] = after;
    this.at = at + 1;
    while (at > start) {
      const tens = (rest / 10) >>> 0;
      chunk[--at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
  }

  /** The shortest decimal that reads back as the same double, then the byte `after`. */
  decimalReal(value: number, after: number): void {
    if (Object.is(value, value | 0)) return this.decimalInteger(value, after);
    this.ascii(Object.is(value, -0) ? '-0' : String(value));
    this.reserve(1);
    this.chunk[this.at++] = after;
  }

  binaryInteger(value: number, bytes: 4 | 8, isLittle: boolean): void {
    this.reserve(bytes);
    if (bytes === 4) {
      this.view.setInt32(this.at, value, isLittle);
    } else {
      this.view.setInt32(this.at + (isLittle ? 0 : 4), value, isLittle);
      this.view.setInt32(this.at + (isLittle ? 4 : 0), Math.floor(value / 2 ** 32), isLittle);
    }
    this.at += bytes;
  }

  binaryReal(value: number, bytes: 4 | 8, isLittle: boolean): void {
    this.reserve(bytes);
    if (bytes === 4) this.view.setFloat32(this.at, value, isLittle);
    else this.view.setFloat64(this.at, value, isLittle);
    this.at += bytes;
  }
}

function digitsBelow1e4(value: number): number {
  return value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
}
