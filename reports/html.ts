import type { Claim, Results, Section } from '../validation/engine/claim.js';
import { plural } from '../validation/engine/format.js';
import { anchorOf, badge, badges, claimTable } from './claim-markup.js';
import {
  chaptersOf,
  conclusionTables,
  isGap,
  METHOD,
  overviewOf,
  publishedNotes,
  reachTable,
  scorecards,
  verdictWord,
  type Chapter,
} from './overview.js';
import { exhibitsMarkup, page, provenanceMarkup } from './page.js';
import { adviceOf, needingAttention, type Scorecard } from './scorecard.js';
import { SCRIPT, searchForm } from './search.js';
import { markup, type Markup } from './text.js';

/** So many claims stand on the first screen, and a section with so few shows them all. */
const FEW = 6;

type LinkTo = (claim: Claim) => string;

function sectionMarkup({ id, title, summary, exhibits }: Section, claims: readonly Claim[]): Markup {
  const grave = new Set(needingAttention(claims));
  const listed = claims.filter((claim) => !isGap(claim));
  const isShort = claims.length <= FEW + 2 && claims.every(({ kind }) => kind === 'study');
  const [shown, folded] = isShort ? [listed, []] : [[...grave], listed.filter((claim) => !grave.has(claim))];
  const gaps = publishedNotes(claims).gaps.map(
    (gap) => markup`<p class="note" data-verdict="unavailable">${gap.text}</p>`,
  );
  return markup`<section id="${anchorOf(`in/${id}`)}"><h3>${title} ${badges(claims)}</h3>${summary && markup`<p>${summary}</p>`}${claimTable(shown)}${exhibitsMarkup(exhibits)}${gaps}
${folded.length > 0 && markup`<details class="rest"><summary>${plural(folded.length, shown.length > 0 ? 'other claim' : 'claim')}</summary>${claimTable(folded)}</details>`}</section>\n`;
}

function chapterBody({ sections, claims }: Chapter): Markup {
  return markup`${exhibitsMarkup(conclusionTables(claims))}${sections.map((section) =>
    sectionMarkup(
      section,
      claims.filter((claim) => claim.section === section.id),
    ),
  )}`;
}

function attention(claims: readonly Claim[], linkTo: LinkTo, { withRow, isReview }: Record<string, boolean>): Markup {
  const all = needingAttention(claims);
  const item = (claim: Claim): Markup => {
    // A review's statement says what should hold, so what was found comes first.
    const [lead, rest] =
      isReview && claim.reason ? [claim.reason, `Expected: ${claim.statement}`] : [claim.statement, claim.reason];
    return markup`<li>${badge(claim)}<a href="${linkTo(claim)}">${(withRow || claim.id.startsWith('paper/')) && claim.place && `${claim.place[0]}: `}${lead}</a><div class="note brief">${rest}</div></li>`;
  };
  return markup`<h2 id="failures">What needs attention</h2>${all.length === 0 ? markup`<p>Nothing.</p>` : markup`<ul class="attention">${all.slice(0, FEW).map(item)}</ul>`}
${all.length > FEW && markup`<details class="more"><summary>${all.length - FEW} more</summary><ul class="attention">${all.slice(FEW).map(item)}</ul></details>`}`;
}

function scorecardMarkup({ columns, rows }: Scorecard, linkTo: LinkTo): Markup {
  const body = rows.map(
    ({ name, cells }) =>
      markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td class="${cell?.tone}">${cell && markup`<a href="${linkTo(cell.gravest)}">${cell.text}</a>`}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table class="scorecard"><thead><tr><td></td>${columns.map((name) => markup`<th>${name}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** The verdict, what needs attention and the scorecard come first, and the evidence after them. */
function reportPage(
  results: Results,
  title: string,
  evidence: Markup,
  pageOf: (claim: Claim) => string = () => '',
): string {
  const { claims } = results;
  const { tone, headline, detail } = results.outcome ?? overviewOf(claims);
  const linkTo: LinkTo = (claim) => `${pageOf(claim)}#${anchorOf(isGap(claim) ? `in/${claim.section}` : claim.id)}`;
  const advice = adviceOf(claims);
  const body = markup`<div class="verdict ${tone}" id="verdict"><strong>${headline}</strong>${detail}</div>
<div class="first"><div>${attention(claims, linkTo, { withRow: claims.some(pageOf), isReview: results.outcome !== undefined })}</div><div><h2 id="scorecard">Scorecard</h2>${scorecards(results).map((card) => scorecardMarkup(card, linkTo))}
${advice.length > 0 && markup`<h2>What to try next</h2><ol>${advice.map((text) => markup`<li>${text}</li>`)}</ol>`}</div></div>
${provenanceMarkup(results)}
<h2 id="evidence">The evidence</h2>${searchForm([...new Set(claims.map(verdictWord))])}
<main>${!results.outcome && claims.some(({ kind }) => kind !== 'published') && markup`<p>${METHOD}</p>`}${exhibitsMarkup(reachTable(results))}${evidence}</main>`;
  return page(title, body, SCRIPT);
}

/** index.html, and a page for each paper and each series, by file name. Only the series' evidence is not in the index too. */
export function htmlPages(results: Results): Record<string, string> {
  const chapters = chaptersOf(results).map((chapter) => ({ ...chapter, body: chapterBody(chapter) }));
  const folded = chapters.length > 1 && results.sections.length > 12;
  const evidence = chapters.map(({ name, title, body, claims, sections: [{ page: own }] }) => {
    if (own)
      return markup`<section><h3><a href="${own}.html">${title}</a> ${badges(claims)}</h3>${claimTable(needingAttention(claims))}</section>`;
    if (chapters.length === 1) return body;
    return markup`<details class="chapter" id="${name}"${!folded && markup` open`}><summary><b>${title}</b> ${badges(claims)}</summary>${body}</details>\n`;
  });
  const pages = new Map(results.sections.map(({ id, page: own }) => [id, own ? `${own}.html` : '']));
  const others = chapters
    .filter(({ hasPage }) => hasPage)
    .map((chapter) => [
      `${chapter.name}.html`,
      reportPage({ ...chapter, outcome: chapter.sections[0].outcome }, chapter.title, chapter.body),
    ]);
  const index = reportPage(
    results,
    results.title ?? 'volcheck report',
    markup`${evidence}`,
    ({ section }) => pages.get(section) ?? '',
  );
  return { ...(Object.fromEntries(others) as Record<string, string>), 'index.html': index };
}
