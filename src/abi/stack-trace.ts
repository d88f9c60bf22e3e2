import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { native } from './native.ts';

let map: SourceMap | undefined;

/** Rewrites the bundle's positions in a stack trace as positions in the source files. */
export function mapStackTrace(stack: string): string {
  return stack.replace(/driver\.js:(\d+):(\d+)/g, (position, line, column) => {
    try {
      map ??= new SourceMap(JSON.parse(readFileSync(`${native.folder}/driver.js.map`, 'utf8')));
    } catch {
      return position;
    }
    const entry = map.findEntry(line - 1, column - 1);
    if (!('originalSource' in entry)) return position;
    return `${entry.originalSource.replace(/^(\.\.\/)+/, '')}:${entry.originalLine + 1}`;
  });
}
