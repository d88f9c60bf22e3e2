// TypeScript that reads and writes one field, shared by struct views and command decoders.
import {
  type Field,
  elementSize,
  isStruct,
  lengthCode,
  scalarOf,
  table,
} from '../registry/model.ts';

export interface Accessor {
  type: string;
  read: string;
  /** A statement that stores `value`. */
  write: string;
}

export function enumName(type: string): string {
  const short = type.replace('FlagBits', '');
  return isStruct(short) ? type.replace('FlagBits', 'Flags') : short;
}

function elementType(field: Field): string {
  if (isStruct(field.type)) return field.type;
  if (field.type in table.enums) return enumName(field.type);
  const scalar = scalarOf(field);
  if (scalar === 'Bool') return 'boolean';
  return scalar === 'BigU64' ? 'bigint' : 'number';
}

const at = (base: string, { offset }: Field): string => (offset ? `${base} + ${offset}` : base);

function inlineAccessor(field: Field, address: string): Accessor {
  const { type, elements } = field;
  const scalar = scalarOf(field);
  const size = elementSize(field);
  if (type === 'char') {
    const write = `s.writeText(${address}, ${elements}, value)`;
    return { type: 'string', read: `m.readString(${address})`, write };
  }
  if (elements && scalar) {
    return {
      type: `${elementType(field)}[]`,
      read: `s.readArray(m.read${scalar}, ${address}, ${elements}, ${size})`,
      write: `s.writeArray(m.write${scalar}, ${address}, ${elements}, ${size}, value)`,
    };
  }
  if (elements) {
    return {
      type: `${type}[]`,
      read: `s.viewArray(${type}, ${address}, ${elements})`,
      write: `s.writeStructs(${type}, ${address}, ${elements}, value)`,
    };
  }
  if (!scalar) {
    const read = `new ${type}(${address})`;
    return { type, read, write: `s.writeStruct(${type}, ${address}, value)` };
  }
  const write = `m.write${scalar}(${address}, value)`;
  return { type: elementType(field), read: `m.read${scalar}(${address})`, write };
}

function arrayAccessor(field: Field, siblings: Field[], base: string): Accessor {
  const address = at(base, field);
  const target = `m.readU64(${address})`;
  const read = (sibling: Field): string => `m.read${scalarOf(sibling)}(${at(base, sibling)})`;
  const exact = lengthCode(field, siblings, read);
  const count = exact.includes('/') ? `Math.floor(${exact})` : exact;
  const counter = siblings.find(({ name }) => name === field.length);
  const setCount = counter
    ? `; if (s.hasElements(value)) m.write${scalarOf(counter)}(${at(base, counter)}, value.length)`
    : '';
  const scalar = scalarOf(field);
  if (field.name === 'pCode') {
    const write = `s.pointToArray(m.writeU32, ${address}, 4, value)`;
    return { type: 'Uint32Array', read: `m.wordsAt(${target}, ${count})`, write };
  }
  if (!scalar) {
    const stride = siblings.find(({ name }) => name === field.stride);
    return {
      type: `${field.type}[]`,
      read: `s.viewArray(${field.type}, ${target}, ${count}${stride ? `, ${read(stride)}` : ''})`,
      write: `s.pointToStructs(${field.type}, ${address}, value)${setCount}`,
    };
  }
  const strings = field.type === 'char';
  const reader = strings ? 's.readStringPointer' : `m.read${scalar}`;
  const writer = strings ? 's.pointToString' : `m.write${scalar}`;
  return {
    type: `${strings ? 'string' : elementType(field)}[]`,
    read: `s.readArray(${reader}, ${target}, ${count}, ${elementSize(field)})`,
    write: `s.pointToArray(${writer}, ${address}, ${elementSize(field)}, value)${setCount}`,
  };
}

export function accessorOf(field: Field, siblings: Field[], base: string): Accessor {
  const address = at(base, field);
  const { type, pointers, constant, length } = field;
  if (!pointers) return inlineAccessor(field, address);
  if (type === 'char' && pointers === 1 && constant) {
    const write = `s.pointToString(${address}, value)`;
    return { type: 'string', read: `s.readStringPointer(${address})`, write };
  }
  if (isStruct(type) && pointers === 1 && !length && field.name !== 'pNext') {
    return {
      type: field.optional ? `${type} | null` : type,
      read: `s.viewAt(${type}, m.readU64(${address}))${field.optional ? '' : '!'}`,
      write: `s.pointToStruct(${type}, ${address}, value)`,
    };
  }
  if (length && constant && type !== 'void' && (pointers === 1 || type === 'char')) {
    return arrayAccessor(field, siblings, base);
  }
  return { type: 'number', read: `m.readU64(${address})`, write: `s.pointTo(${address}, value)` };
}
