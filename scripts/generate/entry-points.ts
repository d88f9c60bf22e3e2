// Generates the C function behind each command. Structs are known by their offsets alone.
import { type Command, type Field, commands, scalarOf, table } from '../registry/model.ts';
import { StructCopier, cType } from './struct-copies.ts';

const RETURN_TYPES: Record<string, string> = { void: 'void', VkResult: 'int32_t' };
const { ERROR_DEVICE_LOST, ERROR_INITIALIZATION_FAILED } = table.enums.VkResult;

function signature({ name, returns, parameters }: Command): string {
  const list = parameters.map((field) => `${cType(field)} ${field.name}`);
  return `static ${RETURN_TYPES[returns] ?? 'uint64_t'} entry_${name}(${list.join(', ')})`;
}

function slotValue(field: Field): string {
  return !field.pointers && scalarOf(field) === 'F32' ? `float_bits(${field.name})` : field.name;
}

/** What a command gives when TypeScript cannot be entered, as in the child of a fork. */
function fallback({ returns, parameters }: Command): number {
  if (returns !== 'VkResult') return 0;
  const hasDevice = /^Vk(Device|Queue|CommandBuffer)$/.test(parameters[0].type);
  return hasDevice ? ERROR_DEVICE_LOST : ERROR_INITIALIZATION_FAILED;
}

function directBody(command: Command): string[] {
  const call = `scoria_call(${command.id}, slots, ${fallback(command)});`;
  return [
    `uint64_t slots[] = {${command.parameters.map(slotValue).join(', ')}};`,
    command.returns === 'void' ? call : `return ${call}`,
  ];
}

function recordedBody({ id, parameters }: Command, copier: StructCopier): string[] {
  const stores = parameters.slice(1).map((field, index) => {
    const value = field.pointers
      ? copier.copy(field, field.name, parameters, ({ name }) => name)
      : slotValue(field);
    return `record[${index + 1}] = ${value};`;
  });
  return [
    'Stream *stream = (Stream *)commandBuffer;',
    `uint64_t *record = stream_append(stream, ${id}, ${parameters.length});`,
    'if (!record) return;',
    ...stores,
  ];
}

export function generateEntryPoints(): string {
  const copier = new StructCopier();
  const functions = commands.map((command) => {
    const body = command.recorded ? recordedBody(command, copier) : directBody(command);
    return `${signature(command)} {\n  ${body.join('\n  ')}\n}`;
  });
  return `#include "entry.h"
#include "stream.h"

#define AT(type, address) (*(type *)(address))

static inline uint32_t float_bits(float value) { return AT(uint32_t, &value); }

${copier.functions()}
${functions.join('\n')}

void *const scoria_entry_points[] = {
${commands.map(({ name }) => `  entry_${name},`).join('\n')}
};`;
}
