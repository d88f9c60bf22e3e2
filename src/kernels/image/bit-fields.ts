/** Packs named small integers into a 32-bit key, which is then the same in every process. */
export class BitFields<Name extends string> {
  private readonly fields: [name: Name, bits: number][];

  constructor(widths: Record<Name, number>) {
    this.fields = Object.entries(widths) as [Name, number][];
  }

  /** A value too wide for its field is an error. A missing one is zero. */
  pack(values: Partial<Record<Name, number | boolean>>): number {
    return this.fields.reduceRight((key, [name, bits]) => {
      const value = Number(values[name] ?? 0);
      if (value >>> bits) throw new RangeError(`${name} cannot be ${value}`);
      return key * 2 ** bits + value;
    }, 0);
  }

  unpack(key: number): Record<Name, number> {
    const values = {} as Record<Name, number>;
    let rest = key;
    for (const [name, bits] of this.fields) {
      values[name] = rest & (2 ** bits - 1);
      rest >>>= bits;
    }
    return values;
  }
}
