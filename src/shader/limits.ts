import { ShaderError } from './error.ts';

/** Far above what real shaders need. They keep a hostile module from taking all time or memory. */
export const LIMITS = {
  'module size in bytes': 64 * 2 ** 20,
  'id bound': 4_194_304,
  'nesting depth': 768,
  'instructions after inlining': 2_000_000,
  'scalar operations': 1_000_000,
  'scalars in a value': 65_536,
  'private bytes of an invocation': 2 ** 20,
  'private bytes of a workgroup': 24 * 2 ** 20,
  'shared bytes of a workgroup': 2 ** 20,
  'invocations in a workgroup': 1024,
  'interface components': 1024,
} as const;

export function checkLimit(name: keyof typeof LIMITS, value: number): void {
  if (!(value <= LIMITS[name])) throw new ShaderError(`the limit on ${name} is ${LIMITS[name]}`);
}
