// The module `scoria`. index.d.ts describes it.
import { require } from 'tsx/cjs/api';

export const { manifestPath, environment } = require('../src/cli/module.ts', import.meta.url);
