import js from '@eslint/js';
import typescript from 'typescript-eslint';

/** Imports run one way: models ← simulators ← validation ← spec, reports ← cli. */
const mayNotImport = {
  models: ['simulators', 'validation', 'spec', 'reports', 'cli', 'bench'],
  simulators: ['validation', 'spec', 'reports', 'cli', 'bench'],
  validation: ['spec', 'reports', 'cli', 'bench'],
  spec: ['reports', 'cli', 'bench'],
  reports: ['models', 'simulators', 'spec', 'cli', 'bench'],
  cli: ['bench'],
};

/** A simulator is a second opinion: it shares numerics and distributions with the models, never a recursion. */
const filters = {
  regex: '/models/(volatility|tail-risk|estimation|forecasting|realized)/',
  message: 'A simulator is written from the paper and never calls a model.',
};

const tests = ['**/*.spec.ts', 'spec/support/**'];

export default typescript.config(
  { ignores: ['dist', 'volcheck-report', '.stryker-tmp', '.mutation'] },
  js.configs.recommended,
  typescript.configs.strict,
  { rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: tests,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  Object.entries(mayNotImport).map(([folder, others]) => {
    const regex = `^(\\.\\./)+(${others.join('|')})/`;
    const message = `${folder}/ may not import from ${others.join(', ')}.`;
    return {
      files: [`${folder}/**/*.ts`],
      ignores: tests,
      rules: {
        'no-restricted-imports': [
          'error',
          { patterns: [{ regex, message }, ...(folder === 'simulators' ? [filters] : [])] },
        ],
        'no-restricted-syntax': [
          'error',
          { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`, message },
        ],
      },
    };
  }),
);
