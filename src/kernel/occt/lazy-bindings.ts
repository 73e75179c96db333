import type { Occt } from './instance.js';

type Register = (...args: number[]) => void;
type Bound = Record<string, unknown> & { prototype: Record<string, unknown> };

/** The names that the pinned build's wasm imports Embind's registration functions by. */
const IMPORT_OF_KIND = {
  class: 'i',
  enum: 'Q',
  constructor: 'k',
  method: 'd',
  staticMethod: 'm',
  property: 'R',
  enumValue: 'P',
} as const;

type BindingKind = keyof typeof IMPORT_OF_KIND;

interface Registration {
  kind: BindingKind;
  args: number[];
}

/**
 * OpenCascade announces 24,000 classes and 90,000 methods as it starts, and wrapping them all is
 * most of its start-up time and memory. This holds the announcements back, and replays each one
 * when its class or method is first used.
 *
 * Embind gives a returned object its most derived class only if that class is bound, so code that
 * relies on this must first mention the class.
 */
export class LazyBindings {
  private readonly register = {} as Record<BindingKind, Register>;
  /** By type id. A class has three: for its values, its pointers and its const pointers. */
  private readonly waitingTypes = new Map<number, Registration>();
  private readonly membersOfType = new Map<number, Registration[]>();
  private readonly typeOfName = new Map<string, number>();

  constructor(private readonly module: Occt) {}

  intercept(imports: WebAssembly.ModuleImports): void {
    for (const [kind, key] of Object.entries(IMPORT_OF_KIND) as [BindingKind, string][]) {
      this.register[kind] = imports[key] as Register;
      imports[key] = (...args: number[]): void => this.hold({ kind, args });
    }
  }

  expose(): Occt {
    return new Proxy(this.module, {
      get: (module, name: string) => {
        if (!(name in module)) this.bindType(this.typeOfName.get(name) ?? 0);
        return module[name as keyof Occt];
      },
    });
  }

  private hold(registration: Registration): void {
    const { kind, args } = registration;
    if (kind === 'class' || kind === 'enum') {
      for (const id of idsOf(registration)) this.waitingTypes.set(id, registration);
      this.typeOfName.set(this.nameOf(registration), args[0]);
    } else {
      const members = this.membersOfType.get(args[0]);
      if (members) members.push(registration);
      else this.membersOfType.set(args[0], [registration]);
    }
  }

  private bindType(id: number): void {
    const type = this.waitingTypes.get(id);
    if (!type) return;
    for (const alias of idsOf(type)) this.waitingTypes.delete(alias);
    if (type.kind === 'class') this.bindType(type.args[3]);
    this.register[type.kind](...type.args);
    const bound = this.module[this.nameOf(type) as keyof Occt] as unknown as Bound;
    for (const member of this.membersOfType.get(type.args[0]) ?? []) {
      if (member.kind === 'method') this.bindOnCall(bound.prototype, member);
      else if (member.kind === 'staticMethod') this.bindOnCall(bound, member);
      else this.bindMember(member);
    }
  }

  private bindOnCall(owner: Record<string, unknown>, method: Registration): void {
    const name = this.nameOf(method);
    const bind = (): ((...args: unknown[]) => unknown) => {
      // Embind would take the stand-in, or an inherited method, for another overload.
      owner[name] = undefined;
      this.bindMember(method);
      return owner[name] as (...args: unknown[]) => unknown;
    };
    let bound: ReturnType<typeof bind> | undefined;
    owner[name] = function (this: unknown, ...args: unknown[]): unknown {
      return (bound ??= bind()).apply(this, args);
    };
  }

  private bindMember({ kind, args }: Registration): void {
    if (kind === 'property') {
      this.bindType(args[2]);
    } else if (kind !== 'enumValue') {
      const [count, address] = args.slice(kind === 'constructor' ? 1 : 2);
      const types = this.module.HEAPU32.subarray(address / 4, address / 4 + count);
      for (const id of types) this.bindType(id);
    }
    this.register[kind](...args);
  }

  private nameOf({ kind, args }: Registration): string {
    const heap = this.module.HEAPU8;
    let name = '';
    for (let at = args[kind === 'class' ? 10 : 1]; heap[at]; at++) {
      name += String.fromCharCode(heap[at]);
    }
    return name;
  }
}

function idsOf({ kind, args }: Registration): number[] {
  return args.slice(0, kind === 'class' ? 3 : 1);
}
