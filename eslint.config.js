import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Forbids the files of `folder` to import from the `forbidden` folders, or from the library's index. */
const layer = (folder, forbidden) => ({
  files: [`${folder}/**/*.ts`],
  rules: {
    'no-restricted-syntax': [
      'error',
      ...['ImportDeclaration', 'ImportExpression', 'ExportNamedDeclaration', 'ExportAllDeclaration'].map(
        (node) => ({
          selector: `${node}[source.value=/^(\\.\\.\\x2f)+((${forbidden.join('|').replaceAll('/', '\\x2f')})\\x2f|index\\.js)/]`,
          message: `${folder}/ may not import from ${forbidden.join(', ')}.`,
        }),
      ),
    ],
  },
});

export default ts.config(
  { ignores: ['dist', 'results', '.tap', 'test-results'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  // AssemblyScript has its own types, which its compiler checks; and it inlines by decorator.
  { files: ['kernels/*.ts'], extends: [ts.configs.disableTypeChecked] },
  layer('schemas', ['harness', 'devices', 'oracles', 'reports', 'cli']),
  layer('harness', ['devices', 'oracles', 'reports', 'cli']),
  // Devices never see the truth, so nothing that they may import can reach it either.
  ...['coding', 'dsp', 'models', 'signals', 'formats', 'run'].map((folder) =>
    layer(`harness/${folder}`, ['world', 'devices', 'oracles', 'reports', 'cli']),
  ),
  layer('devices', ['harness/world', 'oracles', 'reports', 'cli']),
  layer('oracles', ['harness/world', 'devices', 'reports', 'cli']),
  layer('reports', ['harness/world', 'devices', 'oracles', 'cli']),
);
