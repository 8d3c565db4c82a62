/** The parts that every HTML page shares. A page is one file, with no script and nothing to fetch. */
import type { Exhibit, Table, TableCell } from '../validation/engine/claim.js';
import { chartSvg } from './charts.js';
import { cellText, isNumeric, markup, Markup } from './text.js';

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1120px; margin: 0 auto; padding: 24px 20px 80px; }
h1 { font-size: 22px; margin: 0 0 16px; }
h2 { font-size: 20px; margin: 44px 0 12px; padding-bottom: 6px; border-bottom: 2px solid #1c2430; }
h3 { font-size: 16px; margin: 28px 0 6px; }
p { margin: 6px 0; max-width: 90ch; }
a { color: #0a5ca8; }
code { font: 12.5px ui-monospace, monospace; overflow-wrap: anywhere; }
summary { cursor: pointer; padding: 4px 0; }
figure { margin: 12px 0; max-width: 100%; }
figcaption { font-weight: 600; font-size: 14px; }
figure .note { max-width: 0; min-width: 100%; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; margin: 4px 0; }
th, td { padding: 3px 10px; border-bottom: 1px solid #e3e7ec; text-align: left; vertical-align: top; }
th { background: #f3f5f8; }
.number { text-align: right; white-space: nowrap; }
.reason { white-space: pre-line; max-width: none; }
.pair span { display: block; white-space: nowrap; }
.label { white-space: nowrap; }
.scroll { overflow-x: auto; }
.exhibits { display: flex; flex-wrap: wrap; gap: 0 32px; align-items: flex-start; }
.note { color: #55606e; font-size: 13px; font-weight: 400; }
.good { background: #e2f4ea; color: #0b5a33; }
.warning { background: #fdf3d9; color: #6b4a00; }
.bad { background: #fde4e1; color: #9b1c12; }
.verdict { padding: 16px 20px; border-radius: 8px; border-left: 8px solid; }
.verdict strong { font-size: 26px; display: block; }
.badge { padding: 1px 8px; border-radius: 10px; font-size: 12px; font-weight: 600; white-space: nowrap; }
.claim { border-left: 3px solid #c9d0d9; padding: 2px 14px; margin: 12px 0; overflow-wrap: anywhere; }
`);

/** A published figure and ours are stacked, so that a wide table fits the page. A short row label keeps to one line. */
function cellMarkup(cell: TableCell, style: string): Markup {
  const tone = cell !== null && typeof cell === 'object' && cell.tone;
  const pair = tone && /^(\S+ \/) (.+)$/.exec(cellText(cell));
  return pair
    ? markup`<td class="number pair ${tone}"><span>${pair[1]}</span> <span>${pair[2]}</span></td>`
    : markup`<td class="${style} ${tone}">${cellText(cell)}</td>`;
}

export function tableMarkup({ columns, rows }: Pick<Table, 'columns' | 'rows'>): Markup {
  const shortLabels = rows.every(([label = null]) => cellText(label).length <= 24);
  const align = columns.map((_, column) =>
    isNumeric(rows, column) ? 'number' : column === 0 && shortLabels ? 'label' : '',
  );
  const body = rows.map((row) => markup`<tr>${row.map((cell, column) => cellMarkup(cell, align[column]))}</tr>\n`);
  return markup`<div class="scroll"><table><thead><tr>${columns.map((name, column) => markup`<th class="${align[column]}">${name}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function exhibitsMarkup(exhibits: readonly Exhibit[]): Markup {
  const figures = exhibits.map((exhibit) => {
    const content = exhibit.kind === 'table' ? tableMarkup(exhibit) : new Markup(chartSvg(exhibit));
    return markup`<figure><figcaption>${exhibit.title}</figcaption>${content}${exhibit.note && markup`<p class="note">${exhibit.note}</p>`}</figure>\n`;
  });
  return markup`<div class="exhibits">${figures}</div>`;
}

export function page(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${body}
</body></html>
`.source;
}

/** The page of a single command. */
export function exhibitPage(title: string, notes: readonly string[], exhibits: readonly Exhibit[]): string {
  return page(title, markup`${notes.map((note) => markup`<p>${note}</p>`)}${exhibitsMarkup(exhibits)}`);
}
