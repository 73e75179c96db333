import { describe, expect, it } from 'vitest';
import { link } from '../../src/gpu/linker.js';

const OVERRIDES = 'override A: u32; override B: u32 = 1; override C: u32 = 2;';

/** The names that `main` keeps, of A, B and C. */
function keptBy(code: string): string {
  return Object.keys(link([OVERRIDES, code], 'main', { A: 1, B: 2, C: 3 }).constants).join('');
}

describe('link', () => {
  it('leaves out the declarations that the entry point does not reach', () => {
    const sources = [
      '@group(0) @binding(1) var<uniform> u: S; struct S { a: u32 }',
      'fn f() {} @compute fn main() { _ = u; }',
    ];
    expect(link(sources, 'main', {}).code.replace(/\s+/g, ' ').trim()).toBe(
      '@compute fn main() { _ = u; } @group(0) @binding(1) var<uniform> u: S; struct S { a: u32 }',
    );
  });

  it('keeps the values, for each entry point of one source', () => {
    const code = `${OVERRIDES} fn one() { _ = A; } fn two() { _ = B + C; }`;
    const constants = { A: 0, B: 2, C: 3, UNDECLARED: 4 };
    expect(link([code], 'one', constants).constants).toEqual({ A: 0 });
    expect(link([code], 'two', constants).constants).toEqual({ B: 2, C: 3 });
  });

  it.each([
    ['functions, in any order', 'fn main() { f(); } fn g() { _ = A; } fn f() { g(); }'],
    ['an initialiser', 'override D = 2 * A; override E = B; fn main() { _ = D; }'],
    ["a variable's type", 'var<workgroup> w: array<f32, A>; fn main() { w[0] = 1; }'],
    ["a variable's value", 'var<private> p = A; var<private> q = B; fn main() { p++; }'],
    ['an alias', 'alias Row = array<f32, A>; var<workgroup> w: Row; fn main() { w[0] = 1; }'],
    ['an attribute', '@workgroup_size(B) fn f() {} @compute @workgroup_size(A) fn main() {}'],
    ['a branch never taken', 'fn main() { if (false) { _ = A; } }'],
    ["a case's body", 'fn main() { switch (1u) { case 1u, default: { _ = A; } } }'],
    ['a number that ends in a point', 'fn main() { _ = 1. * f32(A); }'],
    ['names beyond ASCII', 'fn é() { _ = A; } fn éB() { _ = B; } fn main() { é(); }'],
  ])('reaches through %s', (_, code) => expect(keptBy(code)).toBe('A'));

  it.each([
    ['line comments', 'fn main() { // B } /*\n _ = A; }'],
    ['nested comments', 'fn main() { /* B /* } */ C // */ _ = A; }'],
    ['longer names', 'const AB = 1; const B_2 = 2; fn main() { _ = A + AB + B_2 + 0xC; }'],
    ['members', 'struct S { B: u32, C: u32 } fn main() { var s: S; s.B = s . C + A; }'],
    ['parameters', 'fn f(B: u32, C: u32) { _ = B + C; } fn main() { f(A, 1); }'],
    ['locals', 'fn main() { let B = A; var<function> C: u32; { C = B; } }'],
    ["a loop's variable", 'fn main() { for (var B = 0u; B < A; B++) { _ = B; } }'],
    ['a function named as a builtin', 'fn id() { _ = B; } fn main(@builtin(id) i: u32) { _ = A; }'],
  ])('is not misled by %s', (_, code) => expect(keptBy(code)).toBe('A'));

  it.each([
    ['in its own initialiser', 'fn main() { let A = A + 1; }'],
    ['after its block', 'fn main() { { let A = 1; } _ = A; }'],
    ['after its loop', 'fn main() { for (var A = 0; A < 2; A++) {} _ = A; }'],
    ['in another function', 'fn f(A: u32) {} fn main() { f(A); }'],
  ])('sees past a local of the same name %s', (_, code) => expect(keptBy(code)).toBe('A'));
});
