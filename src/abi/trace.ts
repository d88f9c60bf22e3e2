// SCORIA_TRACE: a Chrome trace, which is valid JSON after every event, however the host ends.
import { openSync, writeSync } from 'node:fs';
import { printLine } from './log.ts';
import { native } from './native.ts';
import { settings } from './settings.ts';

const CLOSING = '\n]\n';

export interface Span {
  readonly category: string;
  readonly name: string;
  /** On the clock of `native.now`. */
  readonly start: number;
  readonly end: number;
  readonly details?: Record<string, unknown>;
}

class TraceFile {
  private file: number | undefined = undefined;
  private failed = false;
  private length = 0;
  private readonly tracks = new Map<string, number>();

  constructor(private readonly path: string) {}

  /** Adds spans to the row of the viewer that `track` names. */
  add(track: string, spans: readonly Span[]): void {
    const place = { pid: process.pid, tid: this.tracks.get(track) ?? this.tracks.size + 1 };
    const events: object[] = spans.map(({ category, name, start, end, details }) => {
      const time = { ts: start / 1000, dur: (end - start) / 1000 };
      return { ph: 'X', cat: category, name, ...time, ...place, args: details };
    });
    if (!this.tracks.has(track)) {
      events.unshift({ ph: 'M', name: 'thread_name', ...place, args: { name: track } });
    }
    this.tracks.set(track, place.tid);
    this.append(events.map((event) => JSON.stringify(event)).join(',\n'));
  }

  private append(events: string): void {
    if (this.failed) return;
    try {
      this.file ??= openSync(this.path, 'w');
      const text = `${this.length === 0 ? '[' : ','}\n${events}${CLOSING}`;
      this.length += writeSync(this.file, text, this.length) - CLOSING.length;
    } catch (error) {
      this.failed = true;
      printLine(`cannot write the trace: ${(error as Error).message}`);
    }
  }
}

/** Undefined when tracing is off. */
export const trace = settings.trace
  ? new TraceFile(settings.trace.replaceAll('%p', String(process.pid)))
  : undefined;

/** Runs `work`, and gives it a span on the track of its category. */
export function traced<T>(category: string, name: string, work: () => T): T {
  if (!trace) return work();
  const start = native.now();
  const result = work();
  trace.add(category, [{ category, name, start, end: native.now() }]);
  return result;
}
