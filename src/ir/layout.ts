import type { Builder, Operand } from './builder.ts';
import type { Node } from './node.ts';
import { Access } from './ops.ts';
import { elementBytes, Type } from './types.ts';

/** A scalar, or an array of them. */
export type FieldSpec = Type | readonly [element: Type, count: number];

/** A record in native memory, described once for the TypeScript and the IR that share it. */
export class Layout<Name extends string> {
  readonly offset: Record<Name, number>;
  /** For names that vary: a Map finds those faster than an object does. */
  readonly fields = new Map<Name, { readonly type: Type; readonly offset: number }>();
  /** Rounded up to 8 bytes. */
  readonly size: number;

  constructor(fields: Record<Name, FieldSpec>) {
    const offsets = {} as Record<Name, number>;
    let end = 0;
    for (const name of Object.keys(fields) as Name[]) {
      const spec: FieldSpec = fields[name];
      const [type, count] = typeof spec === 'number' ? [spec, 1] : spec;
      const bytes = elementBytes(type);
      const offset = (offsets[name] = Math.ceil(end / bytes) * bytes);
      this.fields.set(name, { type, offset });
      end = offset + bytes * count;
    }
    // V8 keeps an object that grew key by key as a hash table, but not a copy of it.
    this.offset = { ...offsets };
    this.size = Math.ceil(end / 8) * 8;
  }

  typeOf(name: Name): Type {
    return this.fields.get(name)!.type;
  }

  /** The record at `address`, for IR. Use Plain access if it changes while the function runs. */
  at(b: Builder, address: Node, access = Access.Constant): RecordAt<Name> {
    return new RecordAt(this, b, address, access);
  }
}

export class RecordAt<Name extends string> {
  constructor(
    private readonly layout: Layout<Name>,
    private readonly b: Builder,
    readonly address: Node,
    private readonly access: Access,
  ) {}

  private locate(name: Name, index: Operand): { base: Node; offset: number; type: Type } {
    const { type, offset } = this.layout.fields.get(name)!;
    const bytes = elementBytes(type);
    if (typeof index === 'number')
      return { base: this.address, offset: offset + index * bytes, type };
    return { base: this.b.address(this.address, index, bytes), offset, type };
  }

  /** An index that is a node must be scalar. */
  get(name: Name, index: Operand = 0): Node {
    const { base, offset, type } = this.locate(name, index);
    return this.b.load(type, base, offset, this.access);
  }

  set(name: Name, value: Operand, index: Operand = 0): void {
    const { base, offset, type } = this.locate(name, index);
    this.b.store(base, offset, this.b.coerce(value, type));
  }

  addressOf(name: Name, index: Operand = 0): Node {
    const { base, offset } = this.locate(name, index);
    return this.b.add(base, offset);
  }
}
