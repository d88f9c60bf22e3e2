// Generates the C that copies what a recorded command points to, however deep.
import {
  type Field,
  elementSize,
  isStruct,
  layoutOf,
  lengthCode,
  scalarOf,
  table,
} from '../registry/model.ts';

const C_TYPES: Record<string, string> = {
  U8: 'uint8_t',
  U16: 'uint16_t',
  U32: 'uint32_t',
  I32: 'int32_t',
  Bool: 'uint32_t',
  F32: 'float',
};

/**
 * Pointers that the specification says are ignored, and so may dangle, unless the struct's
 * descriptorType matches. The registry does not have this fact.
 */
const FOLLOWED_FOR_DESCRIPTOR_TYPES: Record<string, RegExp> = {
  'VkWriteDescriptorSet.pImageInfo': /SAMPLER$|_IMAGE$|INPUT_ATTACHMENT/,
  'VkWriteDescriptorSet.pBufferInfo': /^(UNIFORM|STORAGE)_BUFFER/,
  'VkWriteDescriptorSet.pTexelBufferView': /TEXEL_BUFFER/,
};

export function cType(field: Field): string {
  return field.pointers ? 'uint64_t' : (C_TYPES[scalarOf(field) ?? ''] ?? 'uint64_t');
}

const extendersOf = (type: string): string[] =>
  Object.keys(table.structs).filter((name) => table.structs[name].extends?.includes(type));

const memberOf = (field: Field): string => `AT(${cType(field)}, copy + ${field.offset})`;

function hasPointers(type: string): boolean {
  return (
    isStruct(type) &&
    layoutOf(type).fields.some((field) => field.pointers || hasPointers(field.type))
  );
}

export class StructCopier {
  /** Structs with pointers, each of which gets a function that copies what they point to. */
  private readonly deep = new Set<string>();
  /** Structs that are kept when found in a pNext chain. Others are skipped. */
  private readonly chained = new Set<string>();

  /** An expression that copies what `pointer` points to, and gives the copy's address. */
  copy(field: Field, pointer: string, siblings: Field[], read: (of: Field) => string): string {
    if (field.pointers > 1 || (field.type === 'void' && !field.length)) {
      throw new Error(`The size of ${field.name} is unknown, so its command cannot be recorded`);
    }
    if (field.type === 'char' && !field.length) return `copy_string(stream, ${pointer})`;
    const count = `(size_t)(${lengthCode(field, siblings, read)})`;
    const size = elementSize(field);
    if (hasPointers(field.type)) {
      return `copy_structs(stream, ${pointer}, ${count}, ${size}, ${this.deepen(field.type)})`;
    }
    const stride = siblings.find(({ name }) => name === field.stride);
    const bytes = stride ? `${count} ? (${count} - 1) * ${read(stride)} + ${size} : 0` : undefined;
    return `stream_copy(stream, ${pointer}, ${bytes ?? `${count} * ${size}`})`;
  }

  /** The functions that the expressions from `copy` call. */
  functions(): string {
    // Visiting a struct may add more to the set.
    const bodies = new Map<string, string[]>();
    for (const type of this.deep) bodies.set(type, this.memberCopies(type));
    const header = (type: string): string =>
      `static void deepen_${type}(__attribute__((unused)) Stream *stream, uint64_t copy)`;
    const definitions = [...bodies].map(
      ([type, body]) => `${header(type)} {\n  ${[...this.nextCopy(type), ...body].join('\n  ')}\n}`,
    );
    return `static uint64_t copy_string(Stream *stream, uint64_t text) {
  return text ? stream_copy(stream, text, __builtin_strlen((const char *)text) + 1) : 0;
}

static uint64_t copy_structs(Stream *stream, uint64_t source, size_t count, size_t size,
                             void (*deepen)(Stream *, uint64_t)) {
  uint64_t copy = stream_copy(stream, source, count * size);
  for (size_t i = 0; copy && i < count; i++) deepen(stream, copy + i * size);
  return copy;
}

${[...this.deep].map((type) => `${header(type)};`).join('\n')}

static uint64_t copy_chain(Stream *stream, uint64_t next) {
  for (; next; next = AT(uint64_t, next + 8)) {
    switch (AT(int32_t, next)) {
${[...this.chained].map((type) => this.chainCase(type)).join('\n')}
    }
  }
  return 0;
}

${definitions.join('\n')}`;
  }

  private deepen(type: string): string {
    this.deep.add(type);
    return `deepen_${type}`;
  }

  private chainCase(type: string): string {
    const sType = table.enums.VkStructureType[table.structs[type].sType ?? ''];
    const copy = `copy_structs(stream, next, 1, ${layoutOf(type).size}, deepen_${type})`;
    return `      case ${sType}: return ${copy};`;
  }

  private nextCopy(type: string): string[] {
    if (!table.structs[type].sType) return [];
    const next = 'AT(uint64_t, copy + 8)';
    const followed = this.chained.has(type) || extendersOf(type).length > 0;
    return [`${next} = ${followed ? `copy_chain(stream, ${next})` : 0};`];
  }

  private memberCopies(type: string): string[] {
    for (const extender of extendersOf(type)) {
      this.chained.add(extender);
      this.deepen(extender);
    }
    const { fields } = layoutOf(type);
    return fields.flatMap((field) => {
      if (field.name === 'pNext') return [];
      if (field.pointers) return [this.pointerCopy(type, field, fields)];
      if (!hasPointers(field.type)) return [];
      return [`${this.deepen(field.type)}(stream, copy + ${field.offset});`];
    });
  }

  private pointerCopy(type: string, field: Field, fields: Field[]): string {
    const pointer = memberOf(field);
    const copy = this.copy(field, pointer, fields, memberOf);
    const pattern = FOLLOWED_FOR_DESCRIPTOR_TYPES[`${type}.${field.name}`];
    const selector = fields.find(({ name }) => name === 'descriptorType');
    if (!pattern || !selector) return `${pointer} = ${copy};`;
    const tests = Object.entries(table.enums.VkDescriptorType)
      .filter(([name]) => pattern.test(name))
      .map(([, value]) => `${memberOf(selector)} == ${value}`);
    return `${pointer} = ${tests.join(' || ')} ? ${copy} : 0;`;
  }
}
