import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The instructions as objdump reads them, in Intel syntax, without operand sizes or comments. */
export function disassemble(code: Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-code-'));
  try {
    writeFileSync(join(folder, 'code'), code);
    const options = [
      '-D',
      '-b',
      'binary',
      '-m',
      'i386:x86-64',
      '-M',
      'intel',
      '--no-show-raw-insn',
    ];
    const listing = execFileSync('objdump', [...options, join(folder, 'code')], {
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    return [...listing.matchAll(/^ *([0-9a-f]+):\t([^#\n]*)/gm)].map(([, address, text]) => ({
      address: parseInt(address, 16),
      text: text
        .replace(/\w+ PTR /g, '')
        .replace(/ +/g, ' ')
        .trim(),
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
