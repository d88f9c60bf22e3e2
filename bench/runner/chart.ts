// A bar chart of Scoria's speed-ups, on a logarithmic axis that starts from parity.
import { speedUp, type Report } from './report.ts';
import { formatRatio } from './tables.ts';

const WIDTH = 760;
const PLOT = { left: 170, right: 690, top: 64 };
const ROW_HEIGHT = 22;
const COLORS = { faster: '#d9480f', slower: '#868e96', grid: '#dee2e6', text: '#212529' };

function text(x: number, y: number, anchor: string, content: string): string {
  return `<text x="${x.toFixed(1)}" y="${y}" text-anchor="${anchor}">${content}</text>`;
}

function box(x: number, y: number, width: number, height: number, color: string): string {
  const size = `width="${width.toFixed(1)}" height="${height}"`;
  return `<rect x="${x.toFixed(1)}" y="${y}" ${size} fill="${color}"/>`;
}

export function renderChart(report: Report): string {
  const bars = report.rows.flatMap((row) => {
    const ratio = speedUp(row);
    return ratio ? [{ name: row.name, ratio, doublings: Math.log2(ratio) }] : [];
  });
  const lowest = Math.floor(Math.min(0, ...bars.map((bar) => bar.doublings)));
  const highest = Math.ceil(Math.max(1, ...bars.map((bar) => bar.doublings)));
  const xOf = (doublings: number) =>
    PLOT.left + ((PLOT.right - PLOT.left) * (doublings - lowest)) / (highest - lowest);
  const plotHeight = bars.length * ROW_HEIGHT;
  const height = PLOT.top + plotHeight + 16;

  const shapes = [
    box(0, 0, WIDTH, height, '#fff'),
    text(WIDTH / 2, 26, 'middle', 'Speed of Scoria against the fastest peer on each workload'),
  ];
  for (let tick = lowest; tick <= highest; tick++) {
    shapes.push(box(xOf(tick), PLOT.top, 1, plotHeight, tick === 0 ? COLORS.text : COLORS.grid));
    shapes.push(text(xOf(tick), PLOT.top - 8, 'middle', `${2 ** tick}×`));
  }
  bars.forEach(({ name, ratio, doublings }, index) => {
    const top = PLOT.top + index * ROW_HEIGHT;
    const [start, end] = [xOf(Math.min(doublings, 0)), xOf(Math.max(doublings, 0))];
    shapes.push(box(start, top + 4, end - start, 14, ratio >= 1 ? COLORS.faster : COLORS.slower));
    shapes.push(text(PLOT.left - 12, top + 15, 'end', name));
    shapes.push(text(end + 6, top + 15, 'start', formatRatio(ratio)));
  });

  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  const style = `font-family="sans-serif" font-size="13" fill="${COLORS.text}" stroke="none"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}>\n${shapes.join('\n')}\n</svg>\n`;
}
