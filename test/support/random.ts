/** A small seeded generator. */
export class Random {
  constructor(private state: number) {}

  word() {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return mixed ^ (mixed >>> 15);
  }

  below(limit: number) {
    return (this.word() >>> 0) % limit;
  }

  /** From 0 up to 1. */
  fraction() {
    return (this.word() >>> 0) / 2 ** 32;
  }

  chance(probability: number) {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }
}
