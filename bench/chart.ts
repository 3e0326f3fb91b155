import { figure, median } from './report';

const [WIDTH, LABEL, BAR, LINE] = [420, 112, 210, 18];

const colourOf = (name) => (name.startsWith('Switchyard') ? '#0f766e' : '#b6c0cd');
const heightOf = ({ samples }) => 40 + LINE * Object.keys(samples).length;

function panel({ title, unit, samples }, x, y) {
  const medians = Object.entries(samples).map(([name, values]) => [name, median(values)]);
  const longest = Math.max(...medians.map(([, value]) => value));
  const bars = medians.map(([name, value], row) => {
    const [top, width] = [28 + row * LINE, Math.max(1, Math.round((value / longest) * BAR))];
    return `<text y="${top + 11}">${name}</text><rect x="${LABEL}" y="${top}" width="${width}" height="14" fill="${colourOf(name)}"/><text x="${LABEL + 6 + width}" y="${top + 11}">${figure(value)} ${unit}</text>`;
  });
  return `<g transform="translate(${x} ${y})"><text y="18" font-size="12" font-weight="bold">${title}</text>${bars.join('')}</g>`;
}

/** A bar chart of the medians, a panel for each workload that has something to compare. */
export function chart(results) {
  const waiting = results.filter(({ samples }) => Object.keys(samples).length > 1);
  const panels = [];
  let y = 8;
  while (waiting.length > 0) {
    const pair = waiting.splice(0, 2);
    panels.push(...pair.map((result, column) => panel(result, 16 + column * WIDTH, y)));
    y += Math.max(...pair.map(heightOf));
  }
  const [width, height] = [2 * WIDTH + 16, y + 8];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#1e293b">
<rect width="${width}" height="${height}" fill="#fff"/>
${panels.join('\n')}
</svg>\n`;
}
