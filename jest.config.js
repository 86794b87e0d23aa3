/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  // Generous, because a test waits for real processes on a machine that may be busy.
  testTimeout: 180_000,
  // A lab is three busy processes, so more workers than cores only slow each other down.
  maxWorkers: Math.min(4, require('node:os').availableParallelism()),
  workerIdleMemoryLimit: '1GB',
};
