// Prints what running shaders report: their debugPrintfEXT text, and the faults of SCORIA_CHECK.
import { appendFileSync } from 'node:fs';
import { registerCallback } from '../../abi/callbacks.ts';
import { printLine } from '../../abi/log.ts';
import { bytesAt } from '../../abi/memory.ts';
import { settings } from '../../abi/settings.ts';
import type { Stage } from '../../shader/interface.ts';
import type { Checks, Listener, ReportSite } from '../../shader/reports.ts';
import type { Device } from '../device/device.ts';
import type { VulkanObject } from '../object.ts';

/** The listeners made since the creation of the current object began. */
let unowned: ShaderListener[] = [];

/** Makes what `create` gives the owner of the shaders that it loads, so that reports can name it. */
export function owningShaders<T extends VulkanObject>(create: () => T): T {
  unowned = [];
  const owner = create();
  for (const listener of unowned.splice(0)) listener.owner = owner;
  return owner;
}

/** Control characters could forge a line, or drive a terminal. */
function plain(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, ' ');
}

function recordFault(line: string): void {
  printLine(line);
  try {
    if (settings.checkReport) appendFileSync(settings.checkReport, `${line}\n`);
  } catch (error) {
    printLine(`cannot add to SCORIA_CHECK_REPORT: ${(error as Error).message}`);
  }
}

export class ShaderListener implements Listener {
  readonly checks: Checks | undefined;
  private readonly reported = new Set<number>();

  constructor(
    { features }: Device,
    private readonly stage: Stage,
    robustBuffers: boolean,
    public owner?: VulkanObject,
  ) {
    if (!settings.check) return;
    if (!owner) unowned.push(this);
    this.checks = {
      buffers: !robustBuffers,
      images: !features.has('robustImageAccess') && !features.has('robustImageAccess2'),
      descriptors: !features.has('nullDescriptor'),
    };
  }

  /** The callback is kept for good, since a linked pipeline may outlive the shader's owner. */
  register(site: ReportSite): number {
    return registerCallback((address) => {
      if (this.reported.has(site.position)) return;
      const words = new Int32Array(new Uint8Array(bytesAt(address, site.wordCount * 4)).buffer);
      const text = site.message(words);
      if (site.kind === 'print') {
        for (const line of text.replace(/\n$/, '').split('\n')) printLine(plain(line));
        return;
      }
      this.reported.add(site.position);
      recordFault(plain(`check: the ${this.stage} shader of ${this.owner}: ${text}`));
    });
  }
}
