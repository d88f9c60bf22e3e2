// Unpacks Debian packages without root, and without touching the system's package lists.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

function run(command: string, args: string[], cwd?: string): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** A source line for this release, or one of its companion suites, on the system's mirror. */
function sourceLine(suiteSuffix: string): string {
  const release = /^VERSION_CODENAME=(.*)$/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  const query = ['indextargets', '--no-release-info', '--format', '$(REPO_URI)'];
  const [mirror] = run('apt-get', [...query, `Release: ${release}`]).split('\n');
  if (!mirror) throw new Error(`apt has no source for ${release}`);
  return `deb [signed-by=${KEYRING}] ${mirror} ${release}${suiteSuffix} main\n`;
}

export function unpackPackage(name: string, suiteSuffix: string, destination: string): void {
  console.error(`Downloading ${name}…`);
  const scratch = mkdtempSync(join(tmpdir(), 'scoria-peer-'));
  try {
    mkdirSync(join(scratch, 'lists/partial'), { recursive: true });
    writeFileSync(join(scratch, 'sources.list'), sourceLine(suiteSuffix));
    const options = [
      `Dir::Etc::SourceList=${scratch}/sources.list`,
      'Dir::Etc::SourceParts=-',
      `Dir::State::Lists=${scratch}/lists`,
      'Dir::State::Status=/dev/null',
      `Dir::Cache=${scratch}`,
    ].flatMap((option) => ['-o', option]);
    run('apt-get', [...options, 'update']);
    run('apt-get', [...options, 'download', name], scratch);

    const archive = readdirSync(scratch).find((file) => file.endsWith('.deb'))!;
    mkdirSync(destination, { recursive: true });
    run('dpkg', ['-x', join(scratch, archive), destination]);
  } catch (cause) {
    throw new Error(
      `Cannot get the package ${name}: ${(cause as Error).message}\n` +
        'Choose the drivers that you have with --drivers.',
      { cause },
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
