import type { Func } from '../ir/node.ts';
import type { CodeStore } from './cache/entries.ts';
import { freeRoutine, installRoutine } from './code/install.ts';

/** Compiled routines by key. Each is built on first use, and lives until `dispose`. */
export class RoutineCache {
  /** A pipeline cache to look in, and to add to. */
  store: CodeStore | undefined = undefined;
  private readonly addresses = new Map<string, number>();

  /** `owner` is what a dump names the routines after. */
  constructor(private readonly owner?: object) {}

  /** The address of the routine's code. */
  get(key: string, build: () => Func): number {
    let address = this.addresses.get(key);
    if (address === undefined) {
      address = installRoutine(build(), this.store, this.owner);
      this.addresses.set(key, address);
    }
    return address;
  }

  dispose(): void {
    this.addresses.forEach((address) => freeRoutine(address));
    this.addresses.clear();
  }
}

const shared = new RoutineCache();

/** The address of a routine that is compiled once for the whole process. */
export function sharedRoutine(key: string, build: () => Func): number {
  return shared.get(key, build);
}
