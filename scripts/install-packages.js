// Installs the npm packages where any is missing. Plain JavaScript, since it runs before they exist.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { dependencies, devDependencies } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
const names = Object.keys({ ...dependencies, ...devDependencies });

if (!names.every((name) => existsSync(`${root}node_modules/${name}/package.json`))) {
  const command = ['ci', '--include=dev', '--no-audit', '--no-fund'];
  if (spawnSync('npm', command, { cwd: root, stdio: 'inherit' }).status !== 0) {
    console.error(`Cannot install the npm packages. Run \`npm ci\` in ${root}.`);
    process.exit(1);
  }
}
