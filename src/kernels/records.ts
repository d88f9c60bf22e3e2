import { writeF32, writeF64, writeU32, writeU64 } from '../abi/memory.ts';
import type { Layout } from '../ir/layout.ts';
import { elementBytes, Type } from '../ir/types.ts';

function writeScalar(type: Type, address: number, value: number): void {
  if (type === Type.I32) writeU32(address, value);
  else if (type === Type.I64) writeU64(address, value);
  else if (type === Type.F32) writeF32(address, value);
  else writeF64(address, value);
}

/** Fills in fields of the record at `address`. Code that runs for every draw uses offsets instead. */
export function writeRecord<Name extends string>(
  layout: Layout<Name>,
  address: number,
  values: Partial<Record<Name, number | readonly number[]>>,
): number {
  for (const name in values) {
    const value: number | readonly number[] | undefined = values[name];
    const type = layout.type[name];
    const start = address + layout.offset[name];
    if (typeof value === 'number') writeScalar(type, start, value);
    else
      value?.forEach((item, index) => writeScalar(type, start + index * elementBytes(type), item));
  }
  return address;
}
