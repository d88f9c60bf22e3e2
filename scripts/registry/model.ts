// The registry's table, parsed, with the x86-64 System V layout of every struct.
import { readFileSync } from 'node:fs';
import type { Table } from './table.ts';

export const table: Table = JSON.parse(
  readFileSync(new URL('vulkan.json', import.meta.url), 'utf8'),
);

const lookupByName = {
  returns: 'PFN_vkVoidFunction',
  parameters: ['VkInstance instance', 'const char* pName'],
  needs: [],
};

// The loader's interface is not in the registry. icd/start.h expects these first, in this order.
table.commands = {
  vk_icdNegotiateLoaderICDInterfaceVersion: {
    returns: 'VkResult',
    parameters: ['uint32_t* pSupportedVersion'],
    needs: [],
  },
  vk_icdGetInstanceProcAddr: lookupByName,
  vk_icdGetPhysicalDeviceProcAddr: lookupByName,
  ...table.commands,
};

/** A struct member or a command parameter. */
export interface Field {
  name: string;
  type: string;
  pointers: number;
  constant: boolean;
  optional: boolean;
  /** Elements of a fixed array, or 0. */
  elements: number;
  /** A C expression over the other fields that counts what a pointer points to. */
  length?: string;
  stride?: string;
  offset: number;
}

export interface Layout {
  size: number;
  alignment: number;
  fields: Field[];
}

export interface Command {
  id: number;
  name: string;
  returns: string;
  /** Each parameter has an 8-byte slot, whose place is its offset. */
  parameters: Field[];
  /** Copied into the command buffer's stream, not handled at once. */
  recorded: boolean;
}

export type Scalar = 'U8' | 'U16' | 'U32' | 'I32' | 'F32' | 'F64' | 'U64' | 'BigU64' | 'Bool';

const PRIMITIVES: Record<string, Scalar> = {
  void: 'U8',
  char: 'U8',
  uint8_t: 'U8',
  uint16_t: 'U16',
  uint32_t: 'U32',
  int: 'I32',
  int32_t: 'I32',
  float: 'F32',
  double: 'F64',
  uint64_t: 'U64',
  int64_t: 'BigU64',
  size_t: 'U64',
  handle: 'U64',
  VkBool32: 'Bool',
  Window: 'U64',
  VisualID: 'U64',
  xcb_window_t: 'U32',
  xcb_visualid_t: 'U32',
};

/** Timeline values, timeouts and private data need all 64 bits. */
const NEEDS_ALL_BITS =
  /^(timeout|presentId|pPresentIds|data|pData|value|initialValue|p\w*Values?|maxTimelineSemaphore\w*)$/;

/** Commands whose data only the driver's own objects can measure. */
const NOT_RECORDED = /PushDescriptorSet|EmbeddedSamplers/;

export const isStruct = (type: string): boolean => type in table.structs;

/** How one element of the field is stored; undefined for a struct or an opaque type. */
export function scalarOf({ type, name }: Field): Scalar | undefined {
  if (type === 'uint64_t' && NEEDS_ALL_BITS.test(name)) return 'BigU64';
  if (type in table.enums) {
    if (!type.includes('FlagBits')) return 'I32';
    return /FlagBits\d/.test(type) ? 'U64' : 'U32';
  }
  return PRIMITIVES[type] ?? PRIMITIVES[table.scalars[type]];
}

export function elementSize(field: Field): number {
  if (field.pointers > 1) return 8;
  if (isStruct(field.type)) return layoutOf(field.type).size;
  const scalar = scalarOf(field);
  if (!scalar) throw new Error(`The size of ${field.type} is unknown`);
  return scalar === 'Bool' ? 4 : Number(scalar.replace(/\D/g, '')) / 8;
}

function parseField(text: string): Field {
  const [declaration, ...facts] = text.split('; ');
  const parts = /^(const )?(\w+)(.*?)(\w+)((?:\[\w+\])*)$/.exec(declaration);
  if (!parts) throw new Error(`Cannot read the declaration "${declaration}"`);
  const [, constant, type, stars, name, brackets] = parts;
  const bounds = (brackets.match(/\w+/g) ?? []).map((size) => table.constants[size] ?? +size);
  const fact = (key: string): string | undefined =>
    facts.find((entry) => entry.startsWith(`${key}=`))?.slice(key.length + 1);
  return {
    name,
    type,
    pointers: stars.split('*').length - 1,
    constant: Boolean(constant),
    optional: facts.includes('optional'),
    elements: bounds.length ? bounds.reduce((product, bound) => product * bound) : 0,
    length: fact('length')?.replace(/VK_\w+/, (key) => String(table.constants[key])),
    stride: fact('stride'),
    offset: 0,
  };
}

const alignUp = (value: number, alignment: number): number =>
  Math.ceil(value / alignment) * alignment;

function alignmentOf(field: Field): number {
  if (field.pointers) return 8;
  return isStruct(field.type) ? layoutOf(field.type).alignment : elementSize(field);
}

export function layoutOf(name: string): Layout {
  const { members, union } = table.structs[name];
  const fields = members.map(parseField);
  let end = 0;
  for (const field of fields) {
    field.offset = union ? 0 : alignUp(end, alignmentOf(field));
    const size = field.pointers ? 8 : elementSize(field) * (field.elements || 1);
    end = Math.max(end, field.offset + size);
  }
  const alignment = Math.max(...fields.map(alignmentOf));
  return { size: alignUp(end, alignment), alignment, fields };
}

function parseParameter(text: string, index: number): Field {
  const field = { ...parseField(text), offset: index * 8 };
  // An array parameter is a pointer in C.
  return field.elements
    ? { ...field, pointers: 1, length: `${field.elements}`, elements: 0 }
    : field;
}

/** Every command but the aliases. */
export const commands: Command[] = Object.entries(table.commands)
  .filter(([, entry]) => !entry.alias)
  .map(([name, { returns = 'void', parameters = [] }], id) => ({
    id,
    name,
    returns,
    parameters: parameters.map(parseParameter),
    recorded: name.startsWith('vkCmd') && !NOT_RECORDED.test(name),
  }));

/** Rewrites a field's `length` with each sibling's name replaced by code that reads it. */
export function lengthCode(field: Field, siblings: Field[], read: (of: Field) => string): string {
  return (field.length ?? '1').replace(/[a-zA-Z]\w*/g, (name) => {
    const sibling = siblings.find((candidate) => candidate.name === name);
    if (!sibling) throw new Error(`The length of ${field.name} names the unknown ${name}`);
    return read(sibling);
  });
}
