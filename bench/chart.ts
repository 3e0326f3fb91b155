import { contenders, figure, median } from './report';

const colours = ['#0f766e', '#94a3b8', '#b6c0cd', '#d5dbe3'];
const [WIDTH, HEIGHT, BAR] = [400, 112, 210];

function panel({ title, unit, samples }, index) {
  const medians = contenders
    .filter((name) => samples[name])
    .map((name) => [name, median(samples[name])]);
  const longest = Math.max(...medians.map(([, value]) => value));
  const bars = medians.map(([name, value], row) => {
    const [y, width] = [28 + row * 18, Math.max(1, Math.round((value / longest) * BAR))];
    return `<text y="${y + 11}">${name}</text><rect x="80" y="${y}" width="${width}" height="14" fill="${colours[row]}"/><text x="${86 + width}" y="${y + 11}">${figure(value)} ${unit}</text>`;
  });
  const [x, y] = [16 + (index % 2) * WIDTH, 8 + Math.floor(index / 2) * HEIGHT];
  return `<g transform="translate(${x} ${y})"><text y="18" font-size="13" font-weight="bold">${title}</text>${bars.join('')}</g>`;
}

/** A bar chart of the medians, a panel for each workload. */
export function chart(results) {
  const [width, height] = [2 * WIDTH, 16 + Math.ceil(results.length / 2) * HEIGHT];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#1e293b">
<rect width="${width}" height="${height}" fill="#fff"/>
${results.map(panel).join('\n')}
</svg>\n`;
}
