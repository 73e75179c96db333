import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test("the built declarations carry each option's help and default", () => {
  const declarations = readFileSync(new URL('../../dist/engine/options.d.ts', import.meta.url));
  expect(String(declarations)).toMatch(/\/\*\* Best takes [^*]* Default: "normal"\. \*\/ effort:/);
});
