/** Flags that several commands share.  */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { distributionIds } from '../models/distributions/families.js';
import { InputError } from '../models/input-error.js';
import { ADAPTERS } from '../validation/subjects/external/adapters.js';
import { modelIds } from '../validation/subjects/registry.js';

export function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function numbers(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, ...text.split(',').map(number)];
}

function order(text: string): { p: number; q: number } {
  const [p, q, extra] = numbers(text);
  if (q === undefined || extra !== undefined) throw new InvalidArgumentError('It must be two numbers, such as 1,2.');
  return { p, q };
}

export function mean(text: string): string | { ar: number; ma: number } {
  const orders = /^arma[(:](\d+),(\d+)\)?$/.exec(text);
  if (orders) return { ar: Number(orders[1]), ma: Number(orders[2]) };
  if (!['constant', 'zero', 'arma'].includes(text))
    throw new InvalidArgumentError('Choose constant, zero, arma, or orders such as arma:1,1.');
  return text;
}

export const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

export function example(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExample:\n${lines.map((line) => `  volcheck ${line}`).join('\n')}`);
}

export const SEED = ['--seed <n>', 'seed of the random numbers (default: 1)', number] as const;
export const JOBS = [
  '--jobs <n>',
  'threads; the results do not depend on it (default: the cores, up to 8)',
  number,
] as const;
export const JSON_FLAG = ['--json', 'print one JSON value and nothing else'] as const;
export const OUT = ['--out <dir>', 'where the report goes', 'volcheck-report'] as const;
export const ONLY = ['--only <glob...>', 'only the claims whose ids match'] as const;
export const PAGE = ['--page <file>', 'also write an HTML page with charts'] as const;

export function withTableFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the file (- is standard input):')
    .option('--date <column>', 'the column of dates; any column can be given by name, or by position from 1')
    .option('--symbol <symbol>', 'the series to take from a file that holds several')
    .option('--sheet <name>', 'the sheet of an xlsx workbook, or the object of an R file')
    .option('--drop-missing', 'leave out rows that lack a needed value')
    .addOption(choice('--date-order <order>', 'day or month first', ['dmy', 'mdy']))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['point', 'comma']));
}

export function withDailyFlags(command: Command): Command {
  return withTableFlags(command)
    .option('--from <date>', 'first date to use, as YYYY-MM-DD')
    .option('--to <date>', 'last date to use')
    .addOption(choice('--duplicates <which>', 'the row to keep of a repeated date', ['first', 'last']));
}

export function withSeriesFlags(command: Command): Command {
  return withDailyFlags(command)
    .option('--returns <column>', 'the column of log returns')
    .option('--prices <column>', 'the column of prices')
    .option('--open <column>', 'the column of opening prices')
    .option('--open-to-close', 'take returns from each open to its close')
    .addOption(
      choice('--returns-in <units>', 'decimal converts returns to percent, and the measure with them', [
        'percent',
        'decimal',
      ]),
    )
    .option('--measure <column>', 'the column of the realized measure')
    .addOption(choice('--measure-is <kind>', 'a volatility is squared', ['variance', 'volatility', 'other']))
    .option('--measure-scale <factor>', 'multiplies the measure', number);
}

export function withForecastFileFlags(command: Command): Command {
  return withRecordFlags(withDailyFlags(command).option('--returns <column>', 'the column of returns'));
}

export function withRecordFlags(command: Command): Command {
  return command
    .option('--var <column>', 'the column of VaR forecasts')
    .option('--es <column>', 'the column of ES forecasts')
    .option('--volatility <column>', 'the column of volatility forecasts')
    .option('--variance-column <column>', 'the column of variance forecasts')
    .option('--proxy <column>', 'the column that variance forecasts are judged against')
    .option('--probability <column>', 'the column of the forecast distribution function at the return')
    .option('--positive-losses', 'VaR and ES are written as positive losses')
    .option('--risk-scale <factor>', 'multiplies VaR, ES and the volatility', number);
}

const listed = (ids: readonly string[]): string => `${ids.slice(0, -1).join(', ')} or ${ids.at(-1)}`;

export const MODELS = listed(modelIds);

export function withVariantFlags(command: Command): Command {
  return command
    .option('--distribution <id>', listed(distributionIds))
    .option('--order <p,q>', 'lagged variances, and lagged shocks or measures; ARCH(q) is garch with 0,q', order)
    .addOption(
      choice('--windows <kind>', 'HAR terms over lags 1, 2-5, 6-22, or 1, 1-5, 1-22', ['disjoint', 'overlapping']),
    )
    .option('--lags <list>', 'where the HAR windows end (default: 1,5,22)', numbers)
    .option('--lambda <decay>', 'of ewma: a number (default: 0.94), or estimate', (text) =>
      text === 'estimate' ? text : number(text),
    )
    .addOption(choice('--link <link>', 'what t-gas moves', ['variance', 'log']));
}

export function withModelFlags(command: Command): Command {
  return withVariantFlags(command.optionsGroup('Model:').requiredOption('--model <id>', MODELS));
}

export function withEstimationFlags(command: Command): Command {
  return withModelFlags(command)
    .optionsGroup('Estimation:')
    .option('--mean <form>', 'constant (default, but for ewma), zero, arma (orders by BIC) or arma:P,Q', mean)
    .option('--initial-variance <rule>', 'h0: sample (default), estimate, or a number', (text) =>
      ['sample', 'estimate'].includes(text) ? text : number(text),
    )
    .option('--presample <n>', 'leading days that serve only as lags', number)
    .option('--no-stationary', 'lift the stationarity constraint')
    .option('--positive-intercept', 'impose omega + gamma xi > 0 on a Realized GARCH model')
    .option('--two-step', 'Gaussian QMLE first, then the distribution on its residuals')
    .option('--draws <n>', 'random starts of an FZ0 search', number)
    .option('--keep <n>', 'how many of those to refine', number)
    .option(...SEED);
}

export function withRunFlags(command: Command): Command {
  return command
    .addOption(
      choice('--profile <profile>', 'full has more replications, sample sizes and models (default: quick)', [
        'quick',
        'full',
      ]),
    )
    .option(...SEED)
    .option(...OUT);
}

export function withLongRunFlags(command: Command): Command {
  return withRunFlags(command)
    .option('--resume', 'take up an interrupted run')
    .option('--queue <url>', 'run the tasks on the workers of this Redis, such as redis://localhost:6379')
    .option('--baseline <file>', 'compare with these earlier results, and exit 1 on a regression or a changed answer')
    .option('--accept', 'make this run the baseline');
}

export function withCatalogueFlags(command: Command): Command {
  return withLongRunFlags(command)
    .option(
      '--data <path>',
      'real series, beside those of volcheck data: a folder, the Oxford-Man file, or a table of tickers; may be repeated',
      (path, earlier: string[] | false = []) => [...(earlier || []), path],
    )
    .option('--no-data', 'leave out the series of volcheck data')
    .option(...JOBS)
    .option('--markdown <dir>', 'also write the whole report as Markdown and SVG');
}

export function withSubjectFlags(command: Command): Command {
  return command
    .option('--exec <command>', 'in place of a module: a program that speaks the JSON-lines protocol')
    .addOption(
      choice(
        '--with <package>',
        'in place of a module: this package, through a shipped adapter',
        Object.keys(ADAPTERS),
      ),
    )
    .option('--interpreter <program>', 'the Python or Rscript that has the package (default: python3, Rscript)');
}

export function assignment(flag: string, text: string): [string, number] {
  const [, name, value] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (!Number.isFinite(Number(value))) throw new InputError(`${flag} takes NAME=NUMBER, not "${text}"`);
  return [name, Number(value)];
}
