/** Tables as they are pasted from a paper: Markdown's pipe tables, and LaTeX's tabular environments. */

export interface RawTable {
  readonly title?: string;
  /** The text around it, which may explain its stars and brackets. */
  readonly remarks?: string;
  readonly rows: readonly (readonly string[])[];
  /** Its numbers come from a workbook, which drops their trailing zeros. */
  readonly fromWorkbook?: boolean;
}

const GROUP = String.raw`\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}`;
const GREEK =
  'alpha|beta|gamma|delta|omega|mu|nu|xi|phi|varphi|tau|sigma|lambda|rho|eta|theta|kappa|psi|chi|ell|log|ln';
const SYMBOLS: Readonly<Record<string, string>> = {
  ...{ ast: '*', star: '*', dagger: '†', dag: '†', ddagger: '‡', times: '×', cdot: '×', checkmark: '✓' },
  ...{ le: '≤', leq: '≤', textless: '<', textgreater: '>', textminus: '-', pm: '±' },
};

/** The text that a cell shows, without LaTeX or HTML. */
export function plainText(text: string): string {
  return text
    .replace(/<\/?(sup|sub|b|i|em|strong|br|span)\b[^>]*>/gi, (tag) =>
      /^<br/i.test(tag) ? ' ' : /^<sup/i.test(tag) ? '^' : '',
    )
    .replace(
      /&(lt|gt|minus|nbsp|amp);/g,
      (_, name: string) => ({ lt: '<', gt: '>', minus: '-', amp: '&' })[name] ?? ' ',
    )
    .replace(
      new RegExp(
        String.raw`\\(?:[hv]?phantom|label|cite\w*|[hv]space\*?|(?:cell|row|text)color(?:\[\w+\])?|tnote(?=\{[^*]))${GROUP}`,
        'g',
      ),
      '',
    )
    .replace(new RegExp(String.raw`\\multirow(?:\[\w\])?${GROUP}(?:${GROUP}|\*)`, 'g'), '')
    .replace(/\\[()[\]]|(?<!\\)\$/g, '')
    .replace(/\\\\|\\[,;:! ]|~/g, ' ')
    .replace(/\\([a-zA-Z]+)/g, (_, name: string) =>
      Object.hasOwn(SYMBOLS, name) ? SYMBOLS[name] : new RegExp(`^(${GREEK})$`).test(name) ? name : '',
    )
    .replace(/\\(.)|[{}]/g, '$1')
    .replace(/\^(?=[*†‡])/g, '')
    .replace(/^\s*--(?=\d)/, '-')
    .replace(/\s+/g, ' ')
    .trim();
}

function latexRows(body: string): string[][] {
  const rules = String.raw`\\(?:(?:top|mid|bottom)rule|hline|addlinespace|end(?:first)?head|end(?:last)?foot)(?:\[[^\]]*\])?|\\(?:cmidrule(?:\([^)]*\))?|cline|noalign|caption)${GROUP}`;
  const stacked = new RegExp(String.raw`\\(?:makecell|shortstack|thead)(?:\[\w+\])?${GROUP}`, 'g');
  const spanning = new RegExp(String.raw`\\multicolumn\s*\{(\d{1,3})\}\s*${GROUP}`);
  return body
    .replace(new RegExp(rules, 'g'), '')
    .replace(stacked, (_, inner: string) => inner.replaceAll('\\\\', ' '))
    .split(/\\\\(?:\[[^\]]*(?:pt|ex|em|mm|cm)\])?|\\tabularnewline/)
    .map((line) =>
      line
        .split(/(?<!\\)&/)
        .flatMap((cell) =>
          Array<string>(Number(spanning.exec(cell)?.[1] ?? 1)).fill(plainText(cell.replace(spanning, ''))),
        ),
    );
}

function latexTables(source: string): RawTable[] {
  const text = source.replace(/(?<!\\)%.*/g, '');
  const environment = new RegExp(
    String.raw`\\begin\{(tabular[*xy]?|longtable|array)\}(?:\s*\[\w\]|\s*${GROUP}(?<=(?:width|[\d.]+(?:cm|in))\}))*\s*${GROUP}([^]*?)\\end\{\1\}`,
    'g',
  );
  const floats = text.split(/(?=\\begin\{(?:sideways)?table\*?\})/);
  const found = floats.flatMap((float) => {
    const caption = new RegExp(String.raw`\\caption(?:\[[^\]]*\])?${GROUP}`).exec(float)?.[1];
    const remarks = plainText(float.replace(environment, ' '));
    return [...float.matchAll(environment)].map((match) => ({
      title: caption && plainText(caption),
      remarks,
      rows: latexRows(match[4]),
    }));
  });
  return found.length > 0 ? found : [{ rows: latexRows(text) }];
}

function markdownCells(line: string): string[] {
  const cells = line
    .trim()
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(/(?<!\\)\|/);
  // Stars on both sides are emphasis, and stars behind are significance.
  return cells.map((cell) => plainText(cell.trim().replace(/^(\*{1,3}|_{1,2}|`)([^*\s].*?)\1/, '$2')));
}

const isRuler = (line = ''): boolean => /^[\s|:]*-[\s|:-]*$/.test(line) && line.includes('|') && line.includes('--');

function markdownTables(text: string): RawTable[] {
  const lines = text.split('\n');
  const prose = (from: number, step: number): string[] => {
    const found: string[] = [];
    for (let at = from; at in lines && !lines[at].includes('|') && found.length < 3; at += step) {
      if (step > 0 && /^(#|\W*Table)/.test(lines[at])) break;
      if (lines[at].trim() !== '') found.push(plainText(lines[at].replace(/^#+/, '')));
    }
    return found;
  };
  const starts = [...lines.keys()].filter((at) => lines[at].includes('|') && !lines[at - 1]?.includes('|'));
  return starts.flatMap((start) => {
    const length = [...lines.slice(start), ''].findIndex((line) => !line.includes('|'));
    const block = lines.slice(start, start + length);
    const [title] = prose(start - 1, -1);
    const rows = block.filter((line, at) => !(isRuler(line) && at < 3)).map(markdownCells);
    return block.some(isRuler) ? [{ title, remarks: [title, ...prose(start + length, 1)].join(' '), rows }] : [];
  });
}

/** Undefined if the text is neither. */
export function markupTables(text: string): RawTable[] | undefined {
  if (/\\begin\{(tabular|longtable|array)|&.*\\\\/.test(text)) return latexTables(text);
  return text.split('\n').some(isRuler) ? markdownTables(text) : undefined;
}
