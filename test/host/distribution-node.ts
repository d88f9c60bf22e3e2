// A `node` made as Debian makes its own, one line linked to libnode, beside whatever is installed.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dropExternalScripts, unpackLibnode } from '../../scripts/build/libnode.ts';
import { buildFolder, libraryFolder, run } from '../../scripts/build/shell.ts';

const MAIN = `
  namespace node { int Start(int, char **); }
  int main(int argc, char **argv) { return node::Start(argc, argv); }`;

export function distributionNode(): string {
  const folder = join(buildFolder, 'test-hosts/distribution-node');
  const program = join(folder, 'node');
  if (existsSync(program)) return program;
  mkdirSync(folder, { recursive: true });
  const { name, library } = unpackLibnode(folder);
  dropExternalScripts(library);
  writeFileSync(join(folder, name), library);
  const search = `-Wl,--disable-new-dtags,-rpath,${folder}:${libraryFolder}`;
  run(['c++', '-x', 'c++', '-', '-o', program, `-L${folder}`, `-l:${name}`, search], {
    input: MAIN,
  });
  return program;
}
