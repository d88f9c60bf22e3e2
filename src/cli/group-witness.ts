import { spawn } from 'node:child_process';

/**
 * Tells a signal to the whole process group, such as a terminal's Ctrl-C, from one to this process
 * alone. Node does not say who sent a signal, but only the first kind also ends this `cat`.
 */
export class GroupWitness {
  private readonly cat = spawn('sh', ['-c', 'ulimit -c 0; exec cat'], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  private readonly ended = new Promise((resolve) => this.cat.on('close', resolve));

  constructor() {
    for (const source of [this.cat, this.cat.stdin]) source.on('error', () => {});
  }

  /** Ends the witness, and gives the signal that had reached it, if one had. */
  async dismiss(): Promise<NodeJS.Signals | null> {
    this.cat.stdin.end();
    await this.ended;
    return this.cat.signalCode;
  }
}
