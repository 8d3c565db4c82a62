/** Search and a filter by verdict. Without scripts the controls stay hidden, and the page reads as it is. */
import { markup, type Markup } from './text.js';

export const SCRIPT = `
const form = document.querySelector('#find');
const rows = [...document.querySelectorAll('[data-verdict]')].map((row) => [row, row.textContent.toLowerCase()]);
const folds = [...document.querySelectorAll('details')].map((fold) => [fold, fold.open]);
function filter() {
  const words = form.words.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const active = words.length > 0 || form.verdict.value !== '';
  let shown = 0;
  for (const [row, text] of rows) {
    row.hidden = !words.every((word) => text.includes(word)) || !['', row.dataset.verdict].includes(form.verdict.value);
    shown += !row.hidden;
  }
  for (const part of document.querySelectorAll('main details, main section, main .scroll'))
    part.hidden = active && !part.querySelector('[data-verdict]:not([hidden])');
  for (const [fold, open] of folds) if (fold.closest('main')) fold.open = active || open;
  document.body.classList.toggle('filtered', active);
  form.count.value = active ? shown + ' of ' + rows.length + ' claims' : '';
}
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.closest('[hidden]')) { form.reset(); filter(); }
  for (let fold = target?.closest('details'); fold; fold = fold.parentElement.closest('details')) fold.open = true;
  target?.scrollIntoView();
}
form.hidden = rows.length === 0;
form.addEventListener('input', filter);
form.addEventListener('submit', (event) => event.preventDefault());
addEventListener('hashchange', reveal);
reveal();
`;

export function searchForm(verdicts: readonly string[]): Markup {
  return markup`<form id="find" hidden><input type="search" name="words" placeholder="Search the claims" aria-label="Search the claims">
<select name="verdict" aria-label="Verdict"><option value="">Every verdict</option>${verdicts.map((verdict) => markup`<option>${verdict}</option>`)}</select> <output name="count" class="note"></output></form>`;
}
