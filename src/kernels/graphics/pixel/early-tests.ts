import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { BlockLayout } from '../layouts.ts';
import { type PixelOffset, samplePosition } from '../samples.ts';
import { buildBlockStage } from '../stage.ts';
import type { EarlyTestState } from '../state.ts';
import { type Block, forEachBlock } from './block.ts';
import { DepthStencilTests } from './depth-stencil.ts';

/** Only the sign of a clip distance matters, so it is left divided by w. */
function insideClipDistance(b: Builder, block: Block, word: number, at: PixelOffset): Node {
  const [d0, d1, d2] = [0, 1, 2].map((corner) => block.vertexWord(corner, word));
  const base = b.mul(d0, block.evaluate('inverseW', at));
  const second = b.fma(b.sub(d1, d0), block.evaluate('weight1', at), base);
  return b.ge(b.fma(b.sub(d2, d0), block.evaluate('weight2', at), second), 0);
}

/** Tests what can be tested before shading, and drops from the list the blocks that have nothing left. */
export function buildEarlyTests(state: EarlyTestState): Func {
  return buildBlockStage('early tests', (stage, blocks, end) => {
    const { b } = stage;
    const tests =
      state.depthStencil && new DepthStencilTests(stage, state.depthStencil, state.samples);
    const kept = b.variable(blocks);
    forEachBlock(stage, blocks, end, (block) => {
      const output = kept.get();
      const copied = [0, 8].map((offset) => b.load(Type.I64, block.address, offset));
      const live = Array.from({ length: state.samples }, (_, index) => {
        const sample = b.i32(index);
        const at = samplePosition(b, state.samples, sample);
        const mask = state.clipDistances.reduce(
          (all, word) => b.and(all, insideClipDistance(b, block, word, at)),
          block.mask('covered', sample),
        );
        return b.maskBits(tests ? tests.test(block, sample, mask) : mask);
      });
      copied.forEach((words, index) => b.store(output, index * 8, words));
      live.forEach((bits, sample) =>
        b.store(output, BlockLayout.offset.live + sample, bits, Access.Byte),
      );
      const any = b.ne(
        live.reduce((all, bits) => b.or(all, bits)),
        0,
      );
      kept.set(b.select(any, b.address(output, BlockLayout.size), output));
    });
    b.store(end, 0, kept.get());
    tests?.finish();
  });
}
