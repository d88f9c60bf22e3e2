#!/usr/bin/env node
// Node runs no TypeScript, and npm may run no script that would compile it, so tsx loads it.
import { require } from 'tsx/cjs/api';

require('../src/cli/main.ts', import.meta.url);
