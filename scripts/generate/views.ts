// Generates vulkan.ts: constants, enums and a view class for each struct.
import { type Field, layoutOf, table } from '../registry/model.ts';
import { accessorOf, enumName } from './fields.ts';

const member = (key: string): string => (/^\d/.test(key) ? `_${key}` : key);

function enumCode([name, values]: [string, Record<string, number>]): string {
  const members = Object.entries(values).map(([key, value]) => `  ${member(key)} = ${value},\n`);
  return `export enum ${enumName(name)} {\n${members.join('')}}`;
}

function memberCode(field: Field, siblings: Field[]): string {
  const { type, read, write } = accessorOf(field, siblings, 'this.address');
  // `address` is the view's own.
  const name = field.name === 'address' ? 'deviceAddress' : field.name;
  let input = type;
  if (field.pointers) input = type === 'number' ? 's.Pointer' : `s.Input<${type}> | number`;
  else if (type.endsWith('[]') || field.type in table.structs) input = `s.Input<${type}>`;
  return [
    `  get ${name}(): ${type} { return ${read}; }`,
    `  set ${name}(value: ${input}) { ${write}; }`,
  ].join('\n');
}

// Static getters, unlike static fields, let the bundler drop the classes that nothing uses.
function structCode(name: string): string {
  const { size, fields } = layoutOf(name);
  const sType = table.enums.VkStructureType[table.structs[name].sType ?? ''];
  const isChained = sType !== undefined;
  return [
    `export class ${name} extends s.${isChained ? 'ChainedStruct' : 'Struct'} {`,
    `  static get size(): number { return ${size}; }`,
    ...(isChained ? [`  static get sType(): VkStructureType { return ${sType}; }`] : []),
    ...fields.slice(isChained ? 2 : 0).map((field) => memberCode(field, fields)),
    '}',
  ].join('\n');
}

function revisionsCode(type: string): string {
  const entries = Object.entries(table.extensions)
    .filter(([, extension]) => extension.type === type)
    .map(([name, { revision }]) => `  ${name}: ${revision},\n`);
  return `export const ${type}ExtensionRevisions = {\n${entries.join('')}};`;
}

export function generateViews(): string {
  return [
    "import * as m from '../memory.ts';",
    "import * as s from '../struct.ts';",
    ...Object.entries(table.constants).map(
      ([name, value]) => `export const ${name.replace('VK_', '')} = ${value};`,
    ),
    revisionsCode('instance'),
    revisionsCode('device'),
    ...Object.entries(table.enums).map(enumCode),
    ...Object.keys(table.structs).map(structCode),
  ].join('\n');
}
