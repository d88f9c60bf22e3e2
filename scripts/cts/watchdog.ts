// Tells a process that hangs from one that only waits for a processor on a busy machine.
import { readdirSync, readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;
/** Places in /proc/<pid>/stat, counted from the field after the command's name. */
const STAT = { state: 0, userTicks: 11, systemTicks: 12 };

/** Empty for a process or thread that has ended. */
function readStat(folder: string): string[] {
  try {
    return readFileSync(`${folder}/stat`, 'utf8')
      .replace(/^.*\) /, '')
      .split(' ');
  } catch {
    return [];
  }
}

export class Watchdog {
  private readonly folder: string;
  private timer?: NodeJS.Timeout;

  constructor(
    pid: number,
    private readonly onHang: () => void,
  ) {
    this.folder = `/proc/${pid}`;
  }

  /** From now, the process hangs once it has computed for this long, or is found asleep after it. */
  allow(seconds: number): void {
    const budget = this.processorSeconds() + seconds;
    this.stop();
    this.timer = setInterval(() => {
      if (this.processorSeconds() < budget && this.isRunnable()) return;
      this.stop();
      this.onHang();
    }, seconds * 1000);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private processorSeconds(): number {
    const stat = readStat(this.folder);
    return (Number(stat[STAT.userTicks]) + Number(stat[STAT.systemTicks])) / TICKS_PER_SECOND;
  }

  private isRunnable(): boolean {
    const threads = readdirSync(`${this.folder}/task`);
    return threads.some((thread) => readStat(`${this.folder}/task/${thread}`)[STAT.state] === 'R');
  }
}
