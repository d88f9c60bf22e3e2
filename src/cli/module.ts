// What `import … from 'scoria'` gives. package/index.d.ts describes it.
import { ensureBuilt } from './installation.ts';

export { environment } from './environment.ts';
export { manifestPath } from './installation.ts';

ensureBuilt();
