import { countVerdicts, type Claim, type Results, type Section, type Verdict } from '../validation/engine/claim.js';
import { formatCount, formatNumber, plural } from '../validation/engine/format.js';
import { describeRange } from '../validation/engine/monte-carlo/verdict.js';
import {
  chaptersOf,
  chapterTable,
  conclusionTables,
  GRADES,
  METHOD,
  overviewOf,
  publishedNotes,
  shortCounterexample,
  type Chapter,
} from './overview.js';
import { exhibitsMarkup, page } from './page.js';
import { cellText, markup, type Markup } from './text.js';

const TONES: Record<Verdict, string> = {
  pass: 'good',
  matches: 'good',
  fail: 'bad',
  inconclusive: 'warning',
  differs: 'warning',
  'not-comparable': '',
  unavailable: '',
};

const badge = (verdict: Verdict, count?: number): Markup =>
  markup`<span class="badge ${TONES[verdict]}">${count !== undefined && `${formatCount(count)} `}${verdict}</span> `;

function badges(claims: readonly Claim[]): Markup {
  return markup`${Object.entries(countVerdicts(claims)).map(([verdict, count]) => count > 0 && badge(verdict as Verdict, count))}`;
}

function claimCard({ verdict, grade, statement, reason, counterexample, source, replay }: Claim): Markup {
  return markup`<div class="claim"><p>${badge(verdict)}${grade && markup`<span class="badge ${grade !== 'slip' && 'bad'}">${GRADES[grade]}</span> `}<b>${statement}</b></p><p class="reason">${reason}</p>
${counterexample !== undefined && markup`<p>Smallest failing case found: <code>${shortCounterexample(counterexample)}</code></p>`}
<p class="note">Source: ${source}. Rerun: <code>${replay}</code></p></div>\n`;
}

function claimTable(claims: readonly Claim[]): Markup {
  const measured = claims.some(({ estimate }) => estimate !== undefined);
  const figure = (value: number | undefined, digits?: number): Markup =>
    markup`<td class="number">${value !== undefined && formatNumber(value, digits)}</td>`;
  const rows = claims.map(
    (
      claim,
    ) => markup`<tr><td>${badge(claim.verdict)}</td><td>${claim.statement}<div class="note">${claim.source} · <code>${claim.id}</code></div></td>
${measured && markup`${figure(claim.estimate)}${figure(claim.standardError, 2)}${figure(claim.expected)}<td class="number">${claim.accepted && describeRange(claim.accepted)}</td>`}${figure(claim.replications)}</tr>\n`,
  );
  const headers = [...(measured ? ['Estimate', 'MC error', 'Expected', 'Accepted'] : []), 'Cases'].map(
    (name) => markup`<th class="number">${name}</th>`,
  );
  return markup`<div class="scroll"><table><thead><tr><th>Verdict</th><th>Claim</th>${headers}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function sectionMarkup({ title, summary, exhibits }: Section, claims: readonly Claim[]): Markup {
  // A replication's cells are shown in its tables.
  const listed = claims.filter(({ evidence }) => evidence !== 'replication');
  const { findings, gaps } = publishedNotes(claims);
  if (exhibits.length === 0 && summary === undefined)
    return markup`<details><summary>${title} ${badges(claims)}</summary>${claimTable(listed)}</details>\n`;
  return markup`<section><h3>${title} ${badges(claims)}</h3><p>${summary}</p>${findings.map(claimCard)}${exhibitsMarkup(exhibits)}
${gaps.map((gap) => markup`<p class="note">${gap}</p>`)}
${listed.length > 0 && markup`<details><summary>${plural(listed.length, 'claim')}</summary>${claimTable(listed)}</details>`}</section>\n`;
}

function chapterBody({ sections, claims }: Chapter): Markup {
  return markup`${exhibitsMarkup(conclusionTables(claims))}${sections.map((section) =>
    sectionMarkup(
      section,
      claims.filter((claim) => claim.section === section.id),
    ),
  )}`;
}

function provenance({ version, profile, seed, command }: Results): Markup {
  return markup`<p class="note">volcheck ${version}, ${profile} profile, seed ${seed}. Made by <code>${command}</code></p>`;
}

/** The verdict first, then what failed, then the evidence; and a page of its own for each paper. By file name. */
export function htmlPages(results: Results): Record<string, string> {
  const { tone, headline, detail } = overviewOf(results.claims);
  const chapters = chaptersOf(results).map((chapter) => ({ ...chapter, body: chapterBody(chapter) }));
  const [failed, open] = ['fail', 'inconclusive'].map((verdict) =>
    results.claims.filter((claim) => claim.verdict === verdict),
  );
  const { columns, rows } = chapterTable(chapters);
  const contents = rows.map(
    ([title, ...counts], index) =>
      markup`<tr><td><a href="#${chapters[index].name}">${cellText(title)}</a></td>${counts.map((count) => markup`<td class="number">${cellText(count)}</td>`)}</tr>`,
  );
  const tests = results.claims.some(({ kind }) => kind !== 'published');
  const index = markup`<div class="verdict ${tone}" id="verdict"><strong>${headline}</strong>${detail}</div>${provenance(results)}
${tests && markup`<h2 id="failures">What failed</h2>${failed.length === 0 ? markup`<p>Nothing.</p>` : failed.map(claimCard)}`}
${open.length > 0 && markup`<details><summary>${plural(open.length, 'inconclusive claim')}${results.profile === 'quick' && markup`; more replications (<code>--profile full</code>) settle most`}</summary>${open.map(claimCard)}</details>`}
<h2 id="evidence">The evidence</h2>${tests && markup`<p>${METHOD}</p>`}
<div class="scroll"><table><thead><tr>${columns.map((name, column) => markup`<th class="${column > 0 && 'number'}">${name}</th>`)}</tr></thead><tbody>${contents}</tbody></table></div>
${chapters.map(({ name, title, body }) => markup`<h2 id="${name}">${title}</h2>\n${body}`)}`;
  const papers = chapters
    .filter(({ isPaper }) => isPaper)
    .map(({ name, title, body }) => [`${name}.html`, page(title, markup`${provenance(results)}${body}`)]);
  return { ...(Object.fromEntries(papers) as Record<string, string>), 'index.html': page('volcheck report', index) };
}
