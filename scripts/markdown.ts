import { readFileSync, writeFileSync } from 'node:fs';

/** A Markdown table that also reads well in a terminal. Figures follow the text columns. */
export function markdownTable(header: string[], rows: string[][], textColumns = 1): string {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column].length)),
  );
  const isText = (column: number) => column < textColumns;
  const rule = widths.map((width, column) => (isText(column) ? '' : ':').padStart(width, '-'));
  const pad = (cell: string, column: number) =>
    isText(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [header, rule, ...rows].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}

/** Replaces what stands between `<!-- results -->` and `<!-- /results -->` in a page. */
export function replaceResults(path: string, results: string): void {
  const section = /(?<=<!-- results -->)[^]*(?=<!-- \/results -->)/;
  const page = readFileSync(path, 'utf8');
  if (!section.test(page)) throw new Error(`${path} has no <!-- results --> section`);
  writeFileSync(
    path,
    page.replace(section, () => `\n\n${results}\n\n`),
  );
}
