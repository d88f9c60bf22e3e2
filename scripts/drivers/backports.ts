// Unpacks packages of Debian's backports without root, and without touching apt's sources.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildFolder, run } from '../build/shell.ts';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** The backports of this release, on the mirror that the system already uses. */
function sourceLine(): string {
  const release = /^VERSION_CODENAME=(.*)$/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  const query = ['apt-get', 'indextargets', '--no-release-info', '--format', '$(REPO_URI)'];
  const [mirror] = run([...query, `Release: ${release}`]).split('\n');
  if (!mirror) throw new Error(`apt has no source for ${release}`);
  return `deb [signed-by=${KEYRING}] ${mirror} ${release}-backports main\n`;
}

export function unpackBackports(names: string[], folder: string): void {
  console.log(`Fetching ${names.join(' ')} from backports`);
  const cwd = join(buildFolder, 'backports');
  const options = [
    `Dir::Etc::SourceList=${cwd}/sources.list`,
    'Dir::Etc::SourceParts=-',
    `Dir::State::Lists=${cwd}/lists`,
    'Dir::State::Status=/dev/null',
    `Dir::Cache=${cwd}`,
  ].flatMap((option) => ['-o', option]);
  try {
    mkdirSync(join(cwd, 'lists/partial'), { recursive: true });
    writeFileSync(join(cwd, 'sources.list'), sourceLine());
    run(['apt-get', ...options, 'update']);
    run(['apt-get', ...options, 'download', ...names], { cwd });
    for (const archive of readdirSync(cwd).filter((file) => file.endsWith('.deb'))) {
      run(['dpkg-deb', '-x', archive, folder], { cwd });
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
