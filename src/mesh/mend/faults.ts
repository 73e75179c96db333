import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';

/** Enough to see a pattern. A badly broken mesh has millions. */
const MOST_DESCRIBED = 10;

/** Counts what is wrong with a mesh, and describes the first few. */
export class Faults {
  count = 0;
  private readonly described: string[] = [];

  add(describe: () => string): void {
    if (this.count++ < MOST_DESCRIBED) this.described.push(describe());
  }

  list(): string[] {
    const rest = this.count - this.described.length;
    return rest ? [...this.described, `and ${counted(rest, 'more fault')}`] : this.described;
  }

  toError(): CavitasError {
    const rest = this.count > 1 ? ` (and ${counted(this.count - 1, 'more fault')})` : '';
    return new CavitasError('invalid-mesh', this.described[0] + rest);
  }
}
