// Digests the Khronos registry into vulkan.json: `npm run digest -- <path to vk.xml>`.
import { readFileSync, writeFileSync } from 'node:fs';
import { DOMParser, type Element } from '@xmldom/xmldom';
import type { Table } from './table.ts';

const AUTHORS = /^VK_(KHR|EXT|GOOGLE|LUNARG|VALVE)_/;
const PLATFORMS = ['', 'xcb', 'xlib', 'wayland'];
/** Families of extensions that the driver has no use for yet. */
const LEFT_OUT =
  /video|_ray_|acceleration|micromap|deferred_host|display|device_generated|performance_query|debug_marker|set_host_mapping/;
/** These once offered all their commands whatever else was enabled, and programs count on it. */
const UNCONDITIONAL = /^VK_EXT_(extended_dynamic_state3|shader_object)$/;

const path = process.argv[2];
if (!path) throw new Error('Usage: npm run digest -- <path to vk.xml>');
const root = new DOMParser().parseFromString(readFileSync(path, 'utf8'), 'text/xml')
  .documentElement as Element;

const attribute = (element: Element, name: string): string => element.getAttribute(name) ?? '';

function children(parent: Element, tag: string): Element[] {
  const all = Array.from(parent.childNodes).filter((node) => node.nodeName === tag) as Element[];
  return all.filter((child) => (attribute(child, 'api') || 'vulkan').split(',').includes('vulkan'));
}

const childText = (parent: Element, tag: string): string =>
  children(parent, tag)[0]?.textContent ?? '';

function nameOf(element: Element): string {
  return attribute(element, 'name') || childText(children(element, 'proto')[0] ?? element, 'name');
}

const byName = (elements: Element[]): Map<string, Element> =>
  new Map(elements.map((element) => [nameOf(element), element]));

const types = byName(children(children(root, 'types')[0], 'type'));
const commands = byName(children(children(root, 'commands')[0], 'command'));
const enumGroups = byName(children(root, 'enums'));
const vendors = children(children(root, 'tags')[0], 'tag').map(nameOf);
const vendorSuffix = new RegExp(`(${vendors.join('|')})$`);
const extensions = children(children(root, 'extensions')[0], 'extension').filter(
  (extension) =>
    attribute(extension, 'supported').split(',').includes('vulkan') &&
    AUTHORS.test(nameOf(extension)) &&
    !LEFT_OUT.test(nameOf(extension)) &&
    PLATFORMS.includes(attribute(extension, 'platform')),
);
const providers = byName([...children(root, 'feature'), ...extensions]);

const table: Table = {
  constants: {},
  extensions: {},
  scalars: {},
  enums: {},
  structs: {},
  commands: {},
};

function canonical(name: string): string {
  const type = types.get(name);
  return type?.hasAttribute('alias') ? canonical(attribute(type, 'alias')) : name;
}

/** A member or parameter as its C declaration, followed by what the registry says about it. */
function declaration(element: Element): string {
  const type = childText(element, 'type');
  addType(type);
  const parts = Array.from(element.childNodes).filter((node) => node.nodeName !== 'comment');
  const text = parts.map((node) => node.textContent).join('');
  const facts = [text.replace(type, canonical(type)).replace('struct ', '').replace(/\s+/g, ' ')];
  const length = (attribute(element, 'altlen') || attribute(element, 'len')).split(',')[0];
  if (text.includes('*')) {
    if (length && length !== 'null-terminated') facts.push(`length=${length}`);
    if (element.hasAttribute('stride')) facts.push(`stride=${attribute(element, 'stride')}`);
    const optional = attribute(element, 'optional').startsWith('true');
    if (optional || element.hasAttribute('noautovalidity')) facts.push('optional');
  }
  return facts.map((fact) => fact.trim()).join('; ');
}

function addStruct(name: string, type: Element): void {
  const members = children(type, 'member');
  const extended = attribute(type, 'structextends');
  table.structs[name] = {
    sType: attribute(members[0], 'values').replace('VK_STRUCTURE_TYPE_', '') || undefined,
    union: attribute(type, 'category') === 'union' || undefined,
    extends: extended ? extended.split(',').map(canonical) : undefined,
    members: [],
  };
  table.structs[name].members = members.map(declaration);
}

function addType(aliasOrName: string): void {
  const name = canonical(aliasOrName);
  const type = types.get(name);
  if (!type || name in table.scalars || name in table.enums || name in table.structs) return;
  const category = attribute(type, 'category');
  if (category === 'struct' || category === 'union') addStruct(name, type);
  if (category === 'handle') table.scalars[name] = 'handle';
  if (category === 'funcpointer') table.scalars[name] = 'size_t';
  if (category === 'bitmask' || category === 'basetype') {
    const base = childText(type, 'type');
    if (base) table.scalars[name] = /64/.test(base) ? 'uint64_t' : 'uint32_t';
  }
  if (category === 'enum') {
    table.enums[name] = {};
    const group = enumGroups.get(name);
    for (const value of group ? children(group, 'enum') : []) addEnumValue(name, value, 0);
  }
}

function addEnumValue(group: string, element: Element, extensionNumber: number): void {
  if (element.hasAttribute('alias')) return;
  addType(group);
  const words = canonical(group).replace(vendorSuffix, '').replace('FlagBits', '');
  const prefix = words.replace(/([a-z])([A-Z0-9])/g, '$1_$2').toUpperCase();
  const key = nameOf(element)
    .replace(new RegExp(`^(${prefix}|VK)_`), '')
    .replace(/_BIT(?=$|_[A-Z]+$)/, group.includes('FlagBits') ? '' : '_BIT');
  table.enums[canonical(group)][key] = enumValue(element, extensionNumber);
}

function enumValue(element: Element, extensionNumber: number): number {
  if (element.hasAttribute('bitpos')) return 2 ** Number(attribute(element, 'bitpos'));
  if (element.hasAttribute('value')) return Number(attribute(element, 'value').replace('ULL', ''));
  const block = Number(attribute(element, 'extnumber') || extensionNumber) - 1;
  const value = 1e9 + block * 1000 + Number(attribute(element, 'offset'));
  return attribute(element, 'dir') === '-' ? -value : value;
}

function constantValue(text: string): number {
  const complement = /~(\d+)U(LL)?/.exec(text);
  if (!complement) return parseFloat(text);
  return 2 ** (complement[2] ? 64 : 32) - 1 - Number(complement[1]);
}

/** Rewrites a `depends` expression, where `+` is and and `,` is or, as a list of alternatives. */
function alternatives(expression: string): string[][] {
  const tokens = expression.match(/[\w:]+|[(),+]/g) ?? [];
  const term = (): string[][] => (tokens[0] === '(' ? group() : [[tokens.shift() as string]]);
  function group(): string[][] {
    tokens.shift();
    let result = term();
    for (let operator = tokens.shift(); operator !== ')'; operator = tokens.shift()) {
      const right = term();
      if (operator === ',') result = [...result, ...right];
      else result = result.flatMap((left) => right.map((names) => [...left, ...names]));
    }
    return result;
  }
  return term();
}

function addCommand(name: string, provider: string, depends: string): void {
  const needs = alternatives(depends ? `(${provider}+(${depends}))` : provider)
    .filter((names) => names.every((needed) => providers.has(needed)))
    .map((names) => names.join('+'));
  if (needs.length === 0) return;
  const command = commands.get(name) as Element;
  const alias = attribute(command, 'alias');
  table.commands[name] ??= alias
    ? { alias, needs: [] }
    : {
        returns: childText(children(command, 'proto')[0], 'type'),
        parameters: children(command, 'param').map(declaration),
        needs: [],
      };
  table.commands[name].needs.push(...needs);
}

function addProvider(name: string, provider: Element): void {
  for (const block of children(provider, 'require')) {
    children(block, 'type').map(nameOf).forEach(addType);
    for (const value of children(block, 'enum')) {
      const group = attribute(value, 'extends');
      if (group) addEnumValue(group, value, Number(attribute(provider, 'number')));
      if (nameOf(value).endsWith('_SPEC_VERSION') && value.hasAttribute('value')) {
        const type = attribute(provider, 'type') as 'instance' | 'device';
        table.extensions[name] = { type, revision: Number(attribute(value, 'value')) };
      }
    }
    for (const command of children(block, 'command')) {
      addCommand(
        nameOf(command),
        name,
        UNCONDITIONAL.test(name) ? '' : attribute(block, 'depends'),
      );
    }
  }
}

/** JSON with one line for each entry, so that a newer registry gives a readable diff. */
function serialize(): string {
  const sections = Object.entries(table).map(([section, entries]) => {
    const lines = Object.entries(entries).map(
      ([key, value]) => `"${key}":${JSON.stringify(value)}`,
    );
    return `"${section}":{\n${lines.join(',\n')}\n}`;
  });
  return `{\n${sections.join(',\n')}\n}\n`;
}

for (const constant of children(enumGroups.get('API Constants') as Element, 'enum')) {
  if (constant.hasAttribute('alias')) continue;
  table.constants[nameOf(constant)] = constantValue(attribute(constant, 'value'));
}
const headerVersion = types.get('VK_HEADER_VERSION')?.lastChild?.textContent;
table.constants.VK_HEADER_VERSION = Number(headerVersion);
providers.forEach((provider, name) => addProvider(name, provider));
writeFileSync(new URL('vulkan.json', import.meta.url), serialize());
