// Generates commands.ts: the types of the handler tables, and the code that decodes arguments.
import { type Command, type Field, commands, table } from '../registry/model.ts';
import { accessorOf, enumName } from './fields.ts';

const RESULT_TYPES: Record<string, string> = {
  void: 'void',
  VkResult: 'VkResult | void',
  VkBool32: 'boolean',
};

const LEVELS: Record<string, string> = {
  VkInstance: 'instance',
  VkPhysicalDevice: 'physicalDevice',
  VkDevice: 'device',
  VkQueue: 'device',
  VkCommandBuffer: 'device',
};

function parameterList(fields: Field[]): string[] {
  return fields.map((field) => `${field.name}: ${accessorOf(field, fields, 'a').type}`);
}

function directSignature({ name, parameters, returns }: Command): string {
  const result = RESULT_TYPES[returns] ?? 'number';
  return `  ${name}?: (${parameterList(parameters).join(', ')}) => ${result};`;
}

function recordedSignature({ name, parameters }: Command): string {
  const list = ['recorder: Recorder', ...parameterList(parameters.slice(1))];
  return `  ${name}?: (${list.join(', ')}) => void;`;
}

/** Rewrites reads at offsets from the address `a` as reads through the cursor `a`. */
function throughCursor(code: string): string {
  return code
    .replace(/s\.readStringPointer(\(a[^)]*\))/g, 'm.readString(m.readU64$1)')
    .replace(/m\.(read\w+)\(a(?: \+ (\d+))?\)/g, (_, read, offset = 0) => `a.${read}(${offset})`);
}

function decoderCode({ parameters, recorded }: Command): string {
  const values = parameters.map((field) => throughCursor(accessorOf(field, parameters, 'a').read));
  if (recorded) values[0] = 'r';
  return `  (h, a, r) => h(${values.join(', ')}),`;
}

function infoCode({ name, parameters, returns, recorded }: Command): string {
  const level = LEVELS[parameters[0].type] ?? 'global';
  const kind = recorded ? 'recorded' : ({ void: 'void', VkResult: 'result' }[returns] ?? 'value');
  return `  ['${name}', '${level}', '${kind}'],`;
}

function nameCode([name, { alias, needs }]: [string, (typeof table.commands)[string]]): string {
  const id = commands.findIndex((command) => command.name === (alias ?? name));
  return id < 0 ? '' : `  ${name}: [${id}, '${needs.join(',')}'],`;
}

export function generateCommands(): string {
  const body = `
export interface Commands {
${commands
  .filter(({ recorded }) => !recorded)
  .map(directSignature)
  .join('\n')}
}
export interface RecordedCommands<Recorder> {
${commands
  .filter(({ recorded }) => recorded)
  .map(recordedSignature)
  .join('\n')}
}
export type Handler = (...values: any[]) => unknown;
export type CommandLevel = 'global' | 'instance' | 'physicalDevice' | 'device';
export type CommandKind = 'recorded' | 'void' | 'result' | 'value';
/** By command id. */
export const commandInfo: [name: string, level: CommandLevel, kind: CommandKind][] = [
${commands.map(infoCode).join('\n')}
];
/** By command id: calls a handler with the arguments in some slots, which it reads beforehand. */
export const decoders: ((handler: Handler, slots: m.Cursor, recorder?: unknown) => unknown)[] = [
${commands.map(decoderCode).join('\n')}
];
/** Every name, aliases too. In \`needs\`, commas separate alternatives and \`+\` means and. */
export const commandNames: Record<string, [id: number, needs: string]> = {
${Object.entries(table.commands).map(nameCode).join('\n')}
};`;
  const words = new Set(body.match(/\bVk\w+/g));
  const used = [...Object.keys(table.structs), ...Object.keys(table.enums).map(enumName)];
  return [
    "import * as m from '../memory.ts';",
    "import * as s from '../struct.ts';",
    `import { ${used.filter((name) => words.has(name)).join(', ')} } from './vulkan.ts';`,
    body,
  ].join('\n');
}
