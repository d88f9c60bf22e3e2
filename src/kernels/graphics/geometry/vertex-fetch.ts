import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { laneAddresses, loadRecords } from '../../../ir/transpose.ts';
import { isVector, Type } from '../../../ir/types.ts';
import type { Slot } from '../../../shader/interface.ts';
import { decodeTexel } from '../../format/codec.ts';
import { formatInfo, texelWords } from '../../format/info.ts';
import { VertexBufferLayout } from '../layouts.ts';
import type { StageContext } from '../stage.ts';
import type { VertexAttribute, VertexState } from '../state.ts';

/** The elements of one binding that a group of vertices uses. */
interface Elements {
  /** One for each lane, or one for all. */
  readonly addresses: readonly Node[];
  /** How many bytes of the buffer are left at each. */
  readonly room: Node;
}

/**
 * Reads the attributes of LANES vertices. No element starts outside its buffer, whatever the
 * index, and the slack after device memory covers the rest of it.
 */
export class VertexFetcher {
  private readonly elements = new Map<number, Elements>();
  private readonly components = new Map<number, Node[]>();

  constructor(
    private readonly stage: StageContext,
    private readonly state: VertexState,
    private readonly vertexIndex: Node,
    private readonly instance: { readonly base: Node; readonly index: Node },
  ) {}

  fetch(slot: Slot): Node {
    const location = slot >> 2;
    const attribute = this.state.attributes.find((each) => each.location === location);
    if (!attribute) return this.stage.b.i32(0);
    if (!this.components.has(location)) this.components.set(location, this.read(attribute));
    return this.components.get(location)![slot & 3];
  }

  private read(attribute: VertexAttribute): Node[] {
    const { b } = this.stage;
    const { binding, format, offset } = attribute;
    if (!this.elements.has(binding)) this.elements.set(binding, this.locate(attribute));
    const { addresses, room } = this.elements.get(binding)!;
    const words =
      addresses.length > 1
        ? loadRecords(b, Type.I32, addresses, offset).slice(0, texelWords(format))
        : Array.from({ length: texelWords(format) }, (_, word) =>
            b.load(Type.I32, addresses[0], offset + word * 4, Access.ReadOnly),
          );
    if (!this.state.robust) return decodeTexel(b, format, words);
    const inside = b.geU(room, offset + formatInfo(format).bytes);
    const guarded = words.map((word) => b.select(inside, word, 0));
    return decodeTexel(b, format, guarded);
  }

  private elementIndex(divisor: number | null): Node {
    const { b } = this.stage;
    const { base, index } = this.instance;
    if (divisor === null) return this.vertexIndex;
    return divisor === 0 ? base : b.add(base, b.divU(index, divisor));
  }

  private locate({ binding, divisor }: VertexAttribute): Elements {
    const { b, draw } = this.stage;
    const record = b.address(draw.get('vertexBuffers'), binding * VertexBufferLayout.size);
    const buffer = VertexBufferLayout.at(b, record);
    const wanted = this.elementIndex(divisor);
    const index = b.minU(wanted, buffer.get('lastIndex'));
    const offsets = b.mul(index, buffer.get('stride'));
    const base = buffer.get('address');
    return {
      addresses: isVector(offsets.type)
        ? laneAddresses(b, base, offsets)
        : [b.address(base, offsets)],
      room: b.select(b.eq(index, wanted), b.sub(buffer.get('size'), offsets), 0),
    };
  }
}
