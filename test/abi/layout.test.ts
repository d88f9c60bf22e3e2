// The generated layouts, against what a C compiler makes of the system's Vulkan headers.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { layoutOf, table } from '../../scripts/registry/model.ts';

test('struct sizes and member offsets agree with the C compiler', () => {
  const header = readFileSync('/usr/include/vulkan/vulkan_core.h', 'utf8');
  const definitions = header.matchAll(/typedef (?:struct|union) (\w+) \{([^}]*)\}/g);
  const checks = [];
  for (const [, name, body] of definitions) {
    if (!(name in table.structs)) continue;
    const { size, fields } = layoutOf(name);
    // The headers may be older than the table, and a few members have been renamed since.
    const shared = fields.filter((field) => new RegExp(` ${field.name}[;[]`).test(body));
    checks.push(...shared.map((field) => `offsetof(${name}, ${field.name}) == ${field.offset}`));
    if (shared.length === fields.length) checks.push(`sizeof(${name}) == ${size}`);
  }
  expect(checks.length).toBeGreaterThan(3000);
  const assertions = checks.map((check) => `_Static_assert(${check}, "${check}");`);
  const input = ['#include <vulkan/vulkan_core.h>', ...assertions].join('\n');
  const compiler = spawnSync('cc', ['-fsyntax-only', '-xc', '-'], { input, encoding: 'utf8' });
  expect(compiler).toMatchObject({ status: 0, stderr: '' });
});
