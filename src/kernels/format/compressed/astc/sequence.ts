import type { Builder } from '../../../../ir/builder.ts';
import type { Node } from '../../../../ir/node.ts';
import { Access } from '../../../../ir/ops.ts';
import { Type } from '../../../../ir/types.ts';
import { type Block, field, readBits } from '../block.ts';
import { type AstcTable, RANGE_STRIDE } from './tables.ts';

/** Room for all weights, and for the reads of their neighbours. */
const RESULT_BYTES = 128;

export interface Sequence {
  readonly address: Node;
  /** The first bit. */
  readonly start: Node;
  readonly count: Node;
  readonly range: Node;
  readonly unquantized: 'colours' | 'weights';
}

/** Decodes a sequence of integers, and gives the address of their unquantized bytes. */
export function decodeSequence(b: Builder, block: Block<AstcTable>, sequence: Sequence): Node {
  const { address, count, range } = sequence;
  const result = b.stackSlot(RESULT_BYTES);
  const plainBits = block.lookUp('plainBits', range);
  const groupSize = block.lookUp('groupSizes', range);
  const position = b.variable(sequence.start);

  b.for(0, count, groupSize, (first) => {
    const end = b.min(b.add(first, groupSize), count);
    const packed = b.variable(b.i32(0));
    const packedBits = b.variable(b.i32(0));
    b.for(first, end, 1, (index) => {
      const digitBits = field(
        b,
        block.lookUp('digitBits', range),
        b.shl(b.sub(index, first), 1),
        2,
      );
      const both = readBits(b, address, position.get(), b.add(plainBits, digitBits));
      b.store(b.address(result, index), 0, field(b, both, 0, plainBits), Access.Byte);
      packed.add(b.shl(b.shrU(both, plainBits), packedBits.get()));
      packedBits.add(digitBits);
      position.add(b.add(plainBits, digitBits));
    });

    const digits = block.lookUp('digits', b.add(block.lookUp('digitTables', range), packed.get()));
    b.for(first, end, 1, (index) => {
      const place = b.address(result, index);
      const digit = field(b, digits, b.mul(b.sub(index, first), 3), 3);
      const value = b.or(b.shl(digit, plainBits), b.load(Type.I32, place, 0, Access.Byte));
      const entry = b.mulAdd(range, RANGE_STRIDE, value);
      b.store(place, 0, block.lookUp(sequence.unquantized, entry), Access.Byte);
    });
  });
  return result;
}
