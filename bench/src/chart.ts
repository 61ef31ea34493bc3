/** A group of bars with a scale of its own. The first bar is ours. */
export interface Panel {
  readonly title: string;
  readonly bars: readonly { readonly label: string; readonly mbPerSecond: number }[];
}

const WIDTH = 720;
const LINE = 26;
const LABEL_WIDTH = 190;
const LONGEST_BAR = 460;

/** Horizontal bars as SVG, on white so that a dark page can show them too. */
export function drawChart(panels: readonly Panel[]): string {
  const shapes: string[] = [];
  let y = 0;
  for (const { title, bars } of panels) {
    shapes.push(`<text x="16" y="${(y += LINE + 4)}" font-weight="bold">${title}</text>`);
    const highest = Math.max(...bars.map(({ mbPerSecond }) => mbPerSecond));
    for (const bar of bars.toSorted((a, b) => b.mbPerSecond - a.mbPerSecond)) {
      const length = Math.max(1, Math.round((LONGEST_BAR * bar.mbPerSecond) / highest));
      const fill = bar === bars[0] ? "#0b6bcb" : "#9aa4b1";
      y += LINE;
      shapes.push(
        `<text x="${LABEL_WIDTH - 8}" y="${y}" text-anchor="end">${bar.label}</text>`,
        `<rect x="${LABEL_WIDTH}" y="${y - 14}" width="${length}" height="18" fill="${fill}"/>`,
        `<text x="${LABEL_WIDTH + length + 6}" y="${y}">${Number(bar.mbPerSecond.toPrecision(3))}</text>`,
      );
    }
    y += LINE / 2;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 8}" font-family="sans-serif" font-size="13" role="img">`,
    `<title>${panels.map(({ title }) => title).join("; ")}</title>`,
    `<rect width="100%" height="100%" fill="white"/>`,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}
