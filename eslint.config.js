import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCircle } from './scripts/lint/noImportCircle.js';
import { withinFloor } from './scripts/lint/withinFloor.js';

const swallowing =
  'CallExpression[callee.property.name="catch"] > :function:matches([body.body.length=0], [body.type="Identifier"][body.name="undefined"])';

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/', 'test/fixtures/*.min.js'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser, ...globals.serviceworker } },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: {
      switchyard: { rules: { 'no-import-circle': noImportCircle, 'within-floor': withinFloor } },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'no-restricted-globals': ['error', 'process'],
      'no-cond-assign': ['error', 'always'],
      'no-restricted-syntax': [
        'error',
        { selector: 'SequenceExpression', message: 'Write statements, not the comma operator.' },
        { selector: swallowing, message: 'Use `ignore` from @switchyard/core/internal.' },
      ],
      'switchyard/no-import-circle': 'error',
      'switchyard/within-floor': 'error',
    },
  },
  {
    // These run in Node.
    files: ['packages/{build,check}/src/**/*.ts'],
    rules: { 'no-restricted-globals': 'off', 'switchyard/within-floor': 'off' },
  },
);
