import type { Builder, Operand } from './builder.ts';
import type { Node } from './node.ts';
import { Access } from './ops.ts';
import { elementBytes, Type } from './types.ts';

/** A scalar, or an array of them. */
export type FieldSpec = Type | readonly [element: Type, count: number];

/** A record in native memory, described once for the TypeScript and the IR that share it. */
export class Layout<Name extends string> {
  readonly offset = {} as Record<Name, number>;
  readonly type = {} as Record<Name, Type>;
  /** The same, for names that vary: a Map finds those faster than an object does. */
  readonly fields = new Map<Name, { readonly type: Type; readonly offset: number }>();
  /** Rounded up to 8 bytes. */
  readonly size: number;

  constructor(fields: Record<Name, FieldSpec>) {
    let end = 0;
    for (const name of Object.keys(fields) as Name[]) {
      const spec: FieldSpec = fields[name];
      const [type, count] = typeof spec === 'number' ? [spec, 1] : spec;
      const bytes = elementBytes(type);
      this.offset[name] = Math.ceil(end / bytes) * bytes;
      this.type[name] = type;
      this.fields.set(name, { type, offset: this.offset[name] });
      end = this.offset[name] + bytes * count;
    }
    this.size = Math.ceil(end / 8) * 8;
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

  private locate(name: Name, index: Operand): [base: Node, offset: number] {
    const bytes = elementBytes(this.layout.type[name]);
    const offset = this.layout.offset[name];
    if (typeof index === 'number') return [this.address, offset + index * bytes];
    return [this.b.address(this.address, index, bytes), offset];
  }

  /** An index that is a node must be scalar. */
  get(name: Name, index: Operand = 0): Node {
    const { layout, b } = this;
    if (index === 0)
      return b.load(layout.type[name], this.address, layout.offset[name], this.access);
    const [base, offset] = this.locate(name, index);
    return b.load(layout.type[name], base, offset, this.access);
  }

  set(name: Name, value: Operand, index: Operand = 0): void {
    const [base, offset] = this.locate(name, index);
    this.b.store(base, offset, this.b.coerce(value, this.layout.type[name]));
  }

  addressOf(name: Name, index: Operand = 0): Node {
    const [base, offset] = this.locate(name, index);
    return this.b.add(base, offset);
  }
}
