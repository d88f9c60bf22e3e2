/** Registers 0 to 15 are the general ones, in encoding order, and 16 to 31 are ymm0 to ymm15. */
export enum Register {
  None = -1,
  Rax,
  Rcx,
  Rdx,
  Rbx,
  Rsp,
  Rbp,
  Rsi,
  Rdi,
  R8,
  R9,
  R10,
  R11,
  R12,
  R13,
  R14,
  R15,
  Ymm0,
}

export const REGISTER_COUNT = 32;

/** Sets of registers are bit masks. */
export const GENERAL_REGISTERS = 0xffff & ~(1 << Register.Rsp);
export const VECTOR_REGISTERS = 0xffff << Register.Ymm0;
export const CALLEE_SAVED = (1 << Register.Rbx) | (1 << Register.Rbp) | (0xf << Register.R12);
export const CALLER_SAVED = (GENERAL_REGISTERS | VECTOR_REGISTERS) & ~CALLEE_SAVED;

export const ARGUMENT_REGISTERS: readonly Register[] = [
  Register.Rdi,
  Register.Rsi,
  Register.Rdx,
  Register.Rcx,
  Register.R8,
  Register.R9,
];

/** `None` for the empty set. */
export function lowestRegister(set: number): Register {
  return 31 - Math.clz32(set & -set);
}

export function countRegisters(set: number): number {
  let count = 0;
  for (let rest = set; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The condition codes, by their encoding. Flipping the low bit negates one. */
export enum Condition {
  Below = 2,
  AboveOrEqual,
  Equal,
  NotEqual,
  BelowOrEqual,
  Above,
  Less = 12,
  GreaterOrEqual,
  LessOrEqual,
  Greater,
}
