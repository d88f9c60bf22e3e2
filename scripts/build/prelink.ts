// Binds an x86-64 ELF library to its own symbols, as linking it with -Bsymbolic would have.

const SECTION_SIZE = 64;
const SECTION_TYPE_RELA = 4;
const RELOCATION_SIZE = 24;
const SYMBOL_SIZE = 24;
/** Untyped symbols, objects and functions. Thread-local and indirect ones need the dynamic linker. */
const LAST_PLAIN_SYMBOL_TYPE = 2;
/** R_X86_64_64, R_X86_64_GLOB_DAT and R_X86_64_JUMP_SLOT, which store a symbol's address. */
const SYMBOLIC_RELOCATIONS = [1, 6, 7];
const RELATIVE_RELOCATION = 8n;

interface Section {
  type: number;
  offset: number;
  size: number;
  link: number;
}

function sectionsOf(elf: Buffer): Section[] {
  const read = (at: number): number => Number(elf.readBigUInt64LE(at));
  return Array.from({ length: elf.readUInt16LE(0x3c) }, (_, index) => {
    const header = read(0x28) + index * SECTION_SIZE;
    return {
      type: elf.readUInt32LE(header + 4),
      offset: read(header + 24),
      size: read(header + 32),
      link: elf.readUInt32LE(header + 40),
    };
  });
}

/** Spares every start the tens of thousands of look-ups, and no host can interpose on them. */
export function bindToOwnSymbols(elf: Buffer): void {
  const sections = sectionsOf(elf);
  for (const { type, offset, size, link } of sections) {
    if (type !== SECTION_TYPE_RELA) continue;
    for (let at = offset; at < offset + size; at += RELOCATION_SIZE) {
      if (!SYMBOLIC_RELOCATIONS.includes(elf.readUInt32LE(at + 8))) continue;
      const symbol = sections[link].offset + elf.readUInt32LE(at + 12) * SYMBOL_SIZE;
      const isDefined = elf.readUInt16LE(symbol + 6) !== 0;
      if (!isDefined || (elf[symbol + 4] & 0xf) > LAST_PLAIN_SYMBOL_TYPE) continue;
      elf.writeBigUInt64LE(RELATIVE_RELOCATION, at + 8);
      elf.writeBigInt64LE(elf.readBigInt64LE(symbol + 8) + elf.readBigInt64LE(at + 16), at + 16);
    }
  }
}
