import { defineConfig } from '@playwright/test';
import { findProgram } from './test/support/needs.js';

export default defineConfig({
  testDir: 'test',
  testMatch: '*.spec.js',
  workers: 1,
  reporter: 'list',
  use: {
    launchOptions: {
      executablePath: findProgram('chromium'),
      args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
    },
  },
});
