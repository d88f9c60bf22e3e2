import { Type } from '../../ir/types.ts';
import type { ClockReading } from '../externals.ts';
import { Spv } from '../spirv/opcodes.ts';
import { repack } from './conversions.ts';
import type { Handlers } from './operation.ts';

const READING: ClockReading = {
  kind: 'clock',
  results: [Type.I64],
  keepsUniformity: true,
  hasEffects: true,
};

export const clockHandlers: Handlers = {
  // One clock serves both scopes.
  [Spv.ReadClockKHR]: ({ b, type }) => repack(b, b.external(READING, []), 64, type.scalar.width),
};
