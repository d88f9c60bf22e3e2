// Generates client.ts: a typed function for each command, through which Node calls the loader.
import {
  type Command,
  type Field,
  commands,
  elementSize,
  isStruct,
  scalarOf,
  table,
} from '../registry/model.ts';
import { accessorOf, enumName } from './fields.ts';

const NATIVE_RESULTS: Record<string, [native: string, type: string]> = {
  void: ['void', 'void'],
  VkResult: ['result', 'v.VkResult'],
  VkBool32: ['uint32', 'number'],
};

/** The part of a function that makes the call and gives back what the command wrote. */
interface Ending {
  fields: Field[];
  parameter?: string;
  type: string;
  code: string;
}

const slotOf = (field: Field): string => `a + ${field.offset}`;

function isOutput({ type, pointers, constant, length }: Field): boolean {
  if (!pointers || constant) return false;
  if (type === 'void') return pointers === 2 || length !== undefined;
  return isStruct(type) || type in table.enums || /^(Vk|u?int|size_t)/.test(type);
}

/** The type of one output element, and a function that reads it from an address. */
function elementOf(field: Field): { type: string; reader: string; size: number } {
  const element = { ...field, pointers: field.pointers - 1, length: undefined, offset: 0 };
  const { type, read } = accessorOf(element, [], 'at');
  const reader = isStruct(field.type) ? `(at) => c.keep(${type}, at)` : `(at) => ${read}`;
  return { type, reader, size: elementSize(field) };
}

function outputEnding(output: Field, parameters: Field[], call: string): Ending {
  const slot = slotOf(output);
  const { type, reader, size } = elementOf(output);
  if (!output.length) {
    if (!isStruct(output.type)) {
      return {
        fields: [output],
        type,
        code: `c.fetch(${call}, ${slot}, 1, ${size}, ${reader})[0]`,
      };
    }
    const code = `c.fetchStruct(${call}, ${slot}, ${type}, members)`;
    return { fields: [output], parameter: `members: s.Members<${type}> = {}`, type, code };
  }

  const [counterName, member] = output.length.split('->');
  const counter = parameters.find(({ name }) => name === counterName)!;
  const enumerates = isOutput(counter);
  let count = `m.readU32(${slotOf(counter)})`;
  if (member) count = `new ${counter.type}(m.readU64(${slotOf(counter)})).${member}`;
  if (enumerates) count = `c.fetchCount(${call}, ${slotOf(counter)})`;
  const sType = table.structs[output.type]?.sType ? `, ${type}.sType` : '';
  const code = `c.fetch(${call}, ${slot}, ${count}, ${size}, ${reader}${sType})`;
  const fields = enumerates ? [counter, output] : [output];
  if (output.type === 'void')
    return { fields, type: 'Uint8Array', code: `Uint8Array.from(${code})` };
  return { fields, type: `${type}[]`, code };
}

function endingOf({ name, parameters, returns }: Command): Ending {
  const [native, type] = NATIVE_RESULTS[returns] ?? ['uint64', 'number'];
  const isFloat = (field: Field): boolean => !field.pointers && scalarOf(field) === 'F32';
  const kinds = parameters.map((field) => (isFloat(field) ? 'f' : 'i')).join('');
  const call = `c.caller('${name}', '${native}', '${kinds}', a)`;
  const output = parameters.findLast(isOutput);
  if (output) return outputEnding(output, parameters, call);
  return { fields: [], type, code: `${call}()${native === 'void' ? ' as unknown as void' : ''}` };
}

function inputOf(field: Field, siblings: Field[]): { parameter: string; code: string } {
  const { type, write } = accessorOf(field, siblings, 'a');
  const code = `{ const value = ${field.name}; ${write}; }`;
  if (field.type === 'void' && field.constant && field.length) {
    const size = siblings.find(({ name }) => name === field.length)!;
    const setSize = `m.writeU32(${slotOf(size)}, ${field.name}.byteLength);`;
    return { parameter: `${field.name}: ArrayBufferView`, code: `${code} ${setSize}` };
  }
  const pointee = type === 'number' ? 's.Pointer' : `s.Input<${type}> | number`;
  return { parameter: `${field.name}: ${field.pointers ? pointee : type}`, code };
}

function functionCode(command: Command): string {
  const { name, parameters } = command;
  const ending = endingOf(command);
  const counts = parameters.filter(({ constant }) => constant).map(({ length }) => length);
  const inputs = parameters
    .filter((field) => !ending.fields.includes(field))
    .filter((field) => field.name !== 'pAllocator' && !counts.includes(field.name))
    .map((field) => inputOf(field, parameters));
  const list = [...inputs.map(({ parameter }) => parameter), ending.parameter].filter(Boolean);
  return [
    `export function ${name[2].toLowerCase()}${name.slice(3)}(${list.join(', ')}): ${ending.type} {`,
    `  return c.withArguments(${parameters.length}, (a) => {`,
    ...inputs.map(({ code }) => `    ${code}`),
    `    return ${ending.code};`,
    '  });',
    '}',
  ].join('\n');
}

export function generateClient(): string {
  const types = new Set([...Object.keys(table.structs), ...Object.keys(table.enums).map(enumName)]);
  const body = commands
    .map(functionCode)
    .join('\n')
    .replace(/(?<![.\w])Vk\w+/g, (word) => (types.has(word) ? `v.${word}` : word));
  return [
    "import * as c from '../../client/calls.ts';",
    "import * as m from '../memory.ts';",
    "import * as s from '../struct.ts';",
    "import * as v from './vulkan.ts';",
    body,
  ].join('\n');
}
