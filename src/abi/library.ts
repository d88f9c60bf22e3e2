// C libraries, opened when first needed.
import { native } from './native.ts';

/** Takes integers and pointers. The result is rax, which the declared type cuts to size. */
export type CFunction = (...values: number[]) => number;
export type ReturnKind = 'void' | 'int' | 'uint' | 'pointer';
export type Library<Signatures> = { readonly [Name in keyof Signatures]: CFunction };

const CONVERSIONS: Record<ReturnKind, (rax: bigint) => bigint> = {
  void: () => 0n,
  int: (rax) => BigInt.asIntN(32, rax),
  uint: (rax) => BigInt.asUintN(32, rax),
  pointer: (rax) => BigInt.asIntN(64, rax),
};

function open<Signatures extends Record<string, ReturnKind>>(
  file: string | null,
  signatures: Signatures,
): Library<Signatures> | undefined {
  const handle = file === null ? 0 : native.dlopen(file);
  if (file !== null && handle === 0) return undefined;
  const functions: Record<string, CFunction> = {};
  for (const [name, kind] of Object.entries(signatures)) {
    const address = native.dlsym(handle, name);
    if (address === 0) return undefined;
    functions[name] = (...values) => Number(CONVERSIONS[kind](native.call(address, ...values)));
  }
  return functions as Library<Signatures>;
}

/**
 * Gives a getter of the library's functions, or of undefined if it or one of them is missing.
 * A null file is the host's global scope. Every call releases the lock.
 */
export function lazyLibrary<Signatures extends Record<string, ReturnKind>>(
  file: string | null,
  signatures: Signatures,
): () => Library<Signatures> | undefined {
  let library: Library<Signatures> | undefined;
  return () => (library ??= open(file, signatures));
}
