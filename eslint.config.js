import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const LOWER = ['hal', 'devices', 'params', 'mapping', 'kcs', 'audio'];
const PURE = ['params', 'mapping', 'kcs'];
const FOLDERS = [...LOWER, 'rig', 'box', 'cli', 'panel'];

/** What each folder of `src` may import, besides `shared`. */
const DIRECTIONS = {
  shared: {},
  hal: {},
  devices: { code: ['hal'] },
  params: {},
  mapping: { code: ['params'] },
  kcs: {},
  audio: { code: ['params', 'kcs'] },
  rig: { types: LOWER },
  box: { code: [...LOWER, 'rig'] },
  cli: { code: PURE, api: true },
  panel: { code: PURE, api: true },
};

function importRule(folder, { code = [], types = [], api = false }) {
  const patterns = FOLDERS.filter((other) => other !== folder && !code.includes(other)).map(
    (other) => ({
      regex: `^(\\.\\./)+${other}/${other === 'box' && api ? '(?!api/)' : ''}`,
      allowTypeImports: types.includes(other),
      message: `See the import directions in docs/development.md.`,
    }),
  );
  if (PURE.includes(folder)) patterns.push({ regex: '^node:', message: `src/${folder} is pure.` });
  return {
    files: [`src/${folder}/**/*.{ts,tsx}`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts', '*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['{src,bench,scripts}/**/*.{ts,tsx}'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  Object.entries(DIRECTIONS).map(([folder, allowed]) => importRule(folder, allowed)),
);
