import js from '@eslint/js';
import typescript from 'typescript-eslint';

/** The folders of src/ that each folder may import. Imports point one way. */
const layers = {
  abi: [],
  ir: [],
  x64: ['ir'],
  shader: ['ir'],
  kernels: ['abi', 'ir', 'shader'],
  queue: ['abi', 'ir', 'x64', 'shader', 'kernels'],
  wsi: ['abi'],
  api: ['abi', 'ir', 'shader', 'kernels', 'queue', 'wsi'],
};

const layering = Object.entries(layers).map(([folder, allowed]) => {
  const forbidden = Object.keys(layers).filter((name) => ![folder, ...allowed].includes(name));
  const pattern = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
  };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

export default typescript.config(
  { ignores: ['build', 'src/abi/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  ...layering,
);
