import type { Instruction } from './instruction.ts';
import type { SpirvModule } from './module.ts';
import { Spv } from './opcodes.ts';

export function stringOf(module: SpirvModule, id: number): string {
  return module.annotations.get(id)?.string(1)[0] ?? '';
}

/** `file:line`, or the instruction's place in the module if that has no lines. */
export function sourceOf(module: SpirvModule, { line, position }: Instruction): string {
  if (!line) return `SPIR-V word ${position}`;
  const isCore = line.opcode === Spv.Line;
  const file = isCore ? line.word(0) : module.annotations.get(line.word(4))?.word(4);
  const number = isCore ? line.word(1) : module.globals.get(line.word(5))?.word(2);
  return `${stringOf(module, file ?? 0) || 'source'}:${number}`;
}
