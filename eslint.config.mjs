import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const SERVICES = ['machine', 'devices', 'boot'];

const noService = (name) => ({
  regex: `(^|/)services/${name}/|^(\\.\\./)+${name}/`,
  message: 'Services share only proto/ and common/.',
});
const noOtherService = (own) => SERVICES.filter((name) => name !== own).map(noService);
const noSdk = { regex: '(^|/)sdk/', message: 'Only the orchestrator may use the SDK.' };
const noTransport = {
  regex: '^@nestjs/|^@grpc/|/common/(service|rpc|generated)/',
  message: 'Hardware models know neither NestJS nor gRPC.',
};
const forbid = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const shellOf = (name) => [`services/${name}/service/**`, `services/${name}/main.ts`];

export default defineConfig(
  globalIgnores(['dist', 'common/generated', '.cache', '.coylab']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // tsc checks these files' names; they run before any TypeScript is built.
    files: ['**/*.{js,cjs}'],
    rules: { 'no-undef': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
  forbid(['common/**'], [...SERVICES.map(noService), noSdk]),
  forbid(['services/boot/**'], noOtherService('boot')),
  ...['machine', 'devices'].flatMap((name) => [
    forbid(shellOf(name), [...noOtherService(name), noSdk]),
    forbid([`services/${name}/**`], [...noOtherService(name), noSdk, noTransport], shellOf(name)),
  ]),
);
