import { type VkFormat, VkResolveMode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { formatInfo } from '../format/info.ts';
import { loadRun } from '../format/texel-memory.ts';
import { averageTexels, extremeTexel } from './combine.ts';
import type { FillTarget } from './fill.ts';
import { buildRowRoutine, type Row, rowJobFields, writeRow } from './rows.ts';

export const ResolveLayout = new Layout({ ...rowJobFields, samplePitch: Type.I64 });

export interface ResolveKind {
  /** Of one aspect. Integer formats take sample zero in place of an average. */
  readonly format: VkFormat;
  readonly samples: number;
  readonly mode: VkResolveMode;
}

/** The first sample of a rectangle's first texel. Pitches are I32 or I64 bytes. */
export interface ResolveSource {
  readonly address: Node;
  readonly rowPitch: Node;
  readonly samplePitch: Node;
}

function resolveRow(
  b: Builder,
  { format, samples, mode }: ResolveKind,
  row: Pick<Row, 'to' | 'from' | 'width'>,
  samplePitch: Node,
): void {
  const { bytes, integer } = formatInfo(format);
  const averages = mode === VkResolveMode.AVERAGE;
  const count = mode === VkResolveMode.SAMPLE_ZERO || (averages && integer) ? 1 : samples;
  const planes = Array.from({ length: count }, (_, at) => b.address(row.from, samplePitch, at));
  writeRow(b, row, bytes, (x) => {
    const texels = planes.map((plane) => loadRun(b, b.address(plane, x, bytes), bytes));
    if (count === 1) return texels[0];
    return averages ? averageTexels(b, format, texels) : extremeTexel(b, format, mode, texels);
  });
}

/** Resolves a rectangle of one layer, and writes nothing outside it. */
export function emitResolveRectangle(
  b: Builder,
  kind: ResolveKind,
  target: FillTarget,
  source: ResolveSource,
): void {
  b.for(0, target.height, 1, (y) => {
    const to = b.address(target.address, y, target.rowPitch);
    const from = b.address(source.address, y, source.rowPitch);
    resolveRow(b, kind, { to, from, width: target.width }, source.samplePitch);
  });
}

/** Takes a ResolveLayout. */
export function buildResolve(kind: ResolveKind): Func {
  return buildRowRoutine(`resolve ${formatInfo(kind.format).name}`, (b, row) => {
    resolveRow(b, kind, row, ResolveLayout.at(b, row.args).get('samplePitch'));
  });
}
