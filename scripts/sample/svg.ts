const CELL = { width: 8.4, height: 19 };
const MARGIN = 20;
const FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
const BACKGROUND = '#1c2128';
const FOREGROUND = '#d1d7e0';
/** For the codes 30 to 37. */
const COLOURS = ['#636e7b', '#f47067', '#6bc46d', '#daaa3f', '#6cb6ff', '#dcbdfb', '#56d4dd', FOREGROUND];

interface Pen {
  colour?: string;
  weight?: 'bold' | 'dim';
}

/** An SVG of a terminal's screen, given as text with the escape codes of its colours. */
export function drawScreen(screen: string, columns: number): string {
  let pen: Pen = {};
  const rows = screen.split('\n').map((row, index) => {
    const [plain = '', ...coded] = row.split('\x1b[');
    const spans = [span(plain, pen)];
    for (const piece of coded) {
      const end = piece.indexOf('m');
      pen = piece.slice(0, end).split(';').map(Number).reduce(changed, pen);
      spans.push(span(piece.slice(end + 1), pen));
    }
    return `<text x="${MARGIN}" y="${MARGIN + 14 + index * CELL.height}" xml:space="preserve">${spans.join('')}</text>`;
  });
  const width = Math.ceil(columns * CELL.width) + 2 * MARGIN;
  const height = rows.length * CELL.height + 2 * MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    '<title>envshim in a terminal</title>',
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    `<g font-family="${FONTS}" font-size="14" fill="${FOREGROUND}">`,
    ...rows,
    '</g>',
    '</svg>\n',
  ].join('\n');
}

function changed(pen: Pen, code: number): Pen {
  if (code === 0) return {};
  if (code === 1 || code === 2) return { ...pen, weight: code === 1 ? 'bold' : 'dim' };
  return code >= 30 && code <= 39 ? { ...pen, colour: COLOURS[code - 30] } : pen;
}

function span(text: string, { colour, weight }: Pen): string {
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const look = [
    colour && ` fill="${colour}"`,
    weight === 'bold' && ' font-weight="bold"',
    weight === 'dim' && ' fill-opacity="0.6"',
  ].filter(Boolean);
  return text && look.length > 0 ? `<tspan${look.join('')}>${escaped}</tspan>` : escaped;
}
