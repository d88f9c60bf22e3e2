import { Cursor } from '../abi/memory.ts';
import type { Layout } from '../ir/layout.ts';
import { elementBytes, Type } from '../ir/types.ts';

const cursor = new Cursor();

function writeScalar(type: Type, offset: number, value: number): void {
  if (type === Type.I32) cursor.setWord(offset, value);
  else if (type === Type.I64) cursor.setLong(offset, value);
  else if (type === Type.F32) cursor.setFloat(offset, value);
  else cursor.setDouble(offset, value);
}

/** Fills in fields of the record at `address`. Code that runs for every draw uses offsets instead. */
export function writeRecord<Name extends string>(
  layout: Layout<Name>,
  address: number,
  values: Partial<Record<Name, number | readonly number[]>>,
): number {
  cursor.moveTo(address);
  for (const name in values) {
    const value: number | readonly number[] | undefined = values[name];
    if (value === undefined) continue;
    const { type, offset } = layout.fields.get(name)!;
    if (typeof value === 'number') {
      writeScalar(type, offset, value);
      continue;
    }
    const bytes = elementBytes(type);
    for (let i = 0; i < value.length; i++) writeScalar(type, offset + i * bytes, value[i]);
  }
  return address;
}
