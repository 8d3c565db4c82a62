/** What every format says first. */
import {
  countVerdicts,
  type Claim,
  type Results,
  type Table,
  type TableCell,
  type Tone,
} from '../validation/engine/claim.js';
import { formatCount, plural } from '../validation/engine/format.js';

export interface Overview {
  readonly tone: Tone;
  readonly headline: string;
  readonly detail: string;
}

/** A run with an inconclusive claim is never called a plain pass. */
export function overviewOf(claims: readonly Claim[]): Overview {
  const { pass, fail, inconclusive, matches, differs, unavailable, 'not-comparable': beside } = countVerdicts(claims);
  const tested = pass + fail + inconclusive;
  const published =
    claims.length > tested
      ? `Of the published claims, ${formatCount(matches)} match, ${formatCount(differs)} differ, ${formatCount(beside)} are not comparable and ${formatCount(unavailable)} are unavailable; a difference from a paper is a finding, not a failure.`
      : '';
  if (tested === 0)
    return {
      tone: differs > 0 ? 'warning' : 'good',
      headline: differs > 0 ? plural(differs, 'finding') : 'No findings',
      detail: published,
    };
  const open =
    inconclusive > 0
      ? ` ${formatCount(inconclusive)} ${inconclusive === 1 ? 'is' : 'are'} inconclusive: the replications do not settle them.`
      : '';
  const declared = claims.filter((claim) => claim.declared).length;
  const excused =
    declared > 0 ? ` ${formatCount(declared)} of them only by a declared choice, whose effect the report shows.` : '';
  const detail =
    `${formatCount(pass)} of ${formatCount(tested)} laws and study claims pass.${excused}${open} ${published}`.trim();
  if (fail > 0) return { tone: 'bad', headline: `FAIL: ${plural(fail, 'claim')} failed`, detail };
  return inconclusive > 0
    ? { tone: 'warning', headline: `No claim failed; ${formatCount(inconclusive)} inconclusive`, detail }
    : { tone: 'good', headline: 'PASS: every law and study holds', detail };
}

export interface Chapter extends Results {
  readonly title: string;
  /** For anchors and file names. */
  readonly name: string;
  readonly isPaper: boolean;
}

export function chaptersOf(results: Results): Chapter[] {
  return [...new Set(results.sections.map(({ chapter }) => chapter))].map((title) => {
    const sections = results.sections.filter(({ chapter }) => chapter === title);
    const ids = new Set(sections.map(({ id }) => id));
    const [root, paper] = sections[0].id.split('/');
    const name = root === 'paper' ? paper : title.toLowerCase().replace(/[^a-z0-9]+/g, '-');
    return {
      ...results,
      title,
      name,
      isPaper: root === 'paper',
      sections,
      claims: results.claims.filter(({ section }) => ids.has(section)),
    };
  });
}

export function chapterTable(chapters: readonly Chapter[]): Table {
  return {
    kind: 'table',
    title: 'Claims by chapter',
    columns: ['Chapter', 'Pass', 'Fail', 'Inconclusive', 'Matches', 'Differs', 'Not comparable', 'Unavailable'],
    rows: chapters.map(({ title, claims }) => [
      title,
      ...Object.values(countVerdicts(claims)).map((count) => count || null),
    ]),
  };
}

export const GRADES = { 'changes-conclusion': 'changes a conclusion', slip: 'a slip' } as const;

function resultOf({ verdict, leaning, evidence }: Claim): TableCell {
  if (verdict === 'matches') return { text: 'held', tone: 'good' };
  if (verdict === 'differs') return { text: 'did not hold', tone: 'bad' };
  if (!leaning) return verdict === 'unavailable' ? 'not settled' : 'the evidence cannot decide';
  const where = evidence === 'simulation' ? 'in simulation' : 'on other data or another design';
  return leaning === 'for' ? `agrees, ${where}` : { text: `points the other way, ${where}`, tone: 'warning' };
}

/** What the authors conclude, and apart from it, what volcheck asks of its own accord. */
export function conclusionTables(claims: readonly Claim[]): Table[] {
  const theirs = claims
    .filter(({ headline }) => headline)
    .map((claim) => [claim.statement, claim.source.replace(/^.*?\), /, ''), resultOf(claim), claim.reason ?? '']);
  const ours = claims
    .filter(({ ownQuestion }) => ownQuestion)
    .map(({ statement, evidence = '', leaning, reason = '' }) => [
      statement,
      evidence,
      leaning ? { for: 'yes', against: 'no' }[leaning] : 'not settled',
      reason,
    ]);
  const tables: Table[] = [
    {
      kind: 'table',
      title: 'The authors’ main conclusions',
      columns: ['Conclusion', 'Where', 'Result', 'Why'],
      rows: theirs,
    },
    {
      kind: 'table',
      title: 'Our own questions, which the authors do not ask',
      columns: ['Question', 'Evidence', 'Answer', 'Why'],
      rows: ours,
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

/** A counterexample without its long arrays, which are in results.json. */
export function shortCounterexample(counterexample: unknown): string {
  return JSON.stringify(counterexample, (_, value: unknown) =>
    Array.isArray(value) && value.length > 12 ? `${value.length} values` : value,
  );
}

/** Published claims that no table shows: the audit's findings, and for the rest, the reasons why there is no data. */
export function publishedNotes(claims: readonly Claim[]): { findings: Claim[]; gaps: string[] } {
  const gaps = new Map<string, number>();
  for (const { verdict, headline, ownQuestion, reason = '' } of claims)
    if (verdict === 'unavailable' && !headline && !ownQuestion) gaps.set(reason, (gaps.get(reason) ?? 0) + 1);
  return {
    findings: claims
      .filter(({ verdict, evidence }) => verdict === 'differs' && evidence === 'audit')
      .sort((a, b) => Number(a.grade === 'slip') - Number(b.grade === 'slip')),
    gaps: [...gaps].map(([reason, count]) => `${plural(count, 'cell')} unavailable. ${reason}`),
  };
}

export const METHOD =
  'A law is a property tried on generated cases. A study passes when its 95% Monte Carlo interval lies inside a tolerance set from theory, fails when a far wider interval lies outside it, and is otherwise inconclusive. The chance of any false failure in a run is held to 1%.';
