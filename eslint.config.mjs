import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';
import layers from './scripts/eslint-layers.mjs';

const nodeGlobals = Object.getOwnPropertyNames(globalThis).map((name) => [name, 'readonly']);

export default defineConfig(
  globalIgnores(['**/dist/', '**/*.generated.ts']),
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.mjs'], languageOptions: { globals: Object.fromEntries(nodeGlobals) } },
  {
    files: ['src/**/*.ts'],
    plugins: { cavitas: { rules: { layers } } },
    rules: {
      'cavitas/layers': 'error',
      eqeqeq: 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    // The host sets these modules' exported variables, as WebAssembly globals.
    files: ['src/cpu/simd/**'],
    rules: { 'no-unassigned-vars': 'off', 'prefer-const': 'off' },
  },
  {
    files: ['demo/src/**', 'examples/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(\\.\\./)+(dist|src)/',
              message: "Import an entry point, such as 'cavitas'.",
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**', 'src/**/*.node.ts'],
    rules: { 'no-console': 'error', 'no-restricted-globals': ['error', 'process', 'Buffer'] },
  },
);
