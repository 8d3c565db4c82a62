/** The commands and their flags. Each command's code is loaded only when it runs. */
import { Command, InvalidArgumentError } from 'commander';
import { packageVersion } from '../validation/engine/execution/identity.js';
import { choice, example, JOBS, JSON_FLAG, number, numbers, PAGE, SEED } from './options.js';
import * as flags from './options.js';

const PAPERS =
  'huang-liu-wang-2016, penfold-ravinet-2024, jiang-ruan-li-li-2018, sturesson-wennstrom-2023 or lazar-xue-2020';
const LEVEL = 'tail probability of VaR and ES, such as 0.01';

function seconds(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?(s|sec|m|min|h)$/.exec(text) ?? [];
  if (!unit) throw new InvalidArgumentError('Give a number and a unit, such as 30s, 5m or 1h.');
  return Number(count) * { s: 1, m: 60, h: 3600 }[unit[0] as 's' | 'm' | 'h'];
}

export function program(): Command {
  const root = new Command('volcheck')
    .description(
      'Shows, with evidence, whether volatility and tail-risk code is right.\nExit codes: 0 fine, 1 a claim failed or a regression was found, 2 bad input or usage.',
    )
    .version(packageVersion())
    .exitOverride()
    .showHelpAfterError('(add --help for usage)');
  const command = (signature: string, description: string, ...examples: string[]): Command => {
    const added = example(root.command(signature).description(description), ...examples);
    return added.action(async (...parsed: unknown[]) => {
      const { run } = (await import(`./commands/${added.name()}.js`)) as {
        run: (...values: unknown[]) => Promise<void>;
      };
      await run(...parsed.slice(0, -1));
    });
  };

  root.commandsGroup('Validation:');
  flags
    .withCatalogueFlags(
      command(
        'validate',
        'run the laws, the Monte Carlo studies and the evidence on the papers',
        "validate --only 'study/recovery/*' --out report",
      ),
    )
    .option(...flags.ONLY)
    .option('--list', 'list the ids of the laws, studies and other evidence, and run nothing')
    .option('--config <file>', 'run the studies described in this JSON file; --only adds others');

  flags.withCatalogueFlags(
    command(
      'replicate <paper>',
      `audit, replicate and simulate one paper: ${PAPERS}`,
      'replicate lazar-xue-2020 --profile full',
    ),
  );

  command(
    'data',
    'download the public market data that the replications use (3 MB)',
    'data',
    'data --mirror /media/copy',
  )
    .option('--dir <dir>', 'where the series go (default: the cache folder, where validate and replicate find them)')
    .option('--mirror <url>', 'a URL or a folder that holds OWNER/REPOSITORY/COMMIT/PATH (default: GitHub)');

  const audit = command(
    'audit [targets...]',
    'check the arithmetic of printed tables: CSV, xlsx, Markdown or LaTeX, a study file, or one of our papers (default: all five)',
    'audit table-3.tex backtests.csv',
    'audit estimates.csv --model realized-garch',
    'audit jiang-ruan-li-li-2018',
  )
    .option('--model <id>', 'the volatility model that the estimates belong to (default: told from their names)')
    .option('--positive-intercept', 'they should satisfy omega + gamma xi > 0')
    .option('--n <count>', 'the number of observations, where a table does not print it', number)
    .option('--level <p>', 'the level of VaR, where a table does not print it', number)
    .addOption(
      choice('--series <direction>', 'which way the series run (default: told from the headings)', ['down', 'across']),
    )
    .option('--sheet <name>', 'the sheet of an xlsx workbook (default: all)')
    .option(...SEED)
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['point', 'comma']))
    .option(...flags.OUT);
  flags.withVariantFlags(audit);

  const check = command(
    'check [module]',
    'put your own implementation, or a new model, through the laws and studies',
    'check my-garch.ts --as garch',
    'check --with arch --as gjr-garch --distribution t --jobs 2',
    'check --exec "python3 my-var-engine.py" --baseline baseline.json',
  );
  flags
    .withSubjectFlags(check)
    .option('--as <id>', 'the model or backtest that it implements, such as garch, gas-1f or kupiec')
    .option('--distribution <id>', 'of the shocks, among those that it offers (default: its first)')
    .option('--data <file...>', 'your own series of returns or prices, added to the hard inputs')
    .option(
      '--target <name=value...>',
      'for risk: coverage=0.5 allows a violation rate 50% off the level; fz0=0.1 that much excess loss',
    )
    .option('--jobs <n>', 'copies of the program to run at once; the results do not depend on it (default: 1)', number)
    .option('--replications <n>', 'of each cell of a study; fewer is quicker, and settles less', number)
    .option('--timeout <seconds>', 'allowed for one answer (default: 30)', number)
    .option(...flags.ONLY);
  flags.withSeriesFlags(flags.withLongRunFlags(check));

  const review = command(
    'review [file]',
    'is this model fit for my data? Takes prices or returns with a model, or a record of forecasts',
    'review --example --model garch',
    'review prices.csv --model gjr-garch:skew-t filtered-historical --level 0.025',
    'review my-forecasts.csv --level 0.01',
  )
    .option('--example', 'in place of a file: the shipped S&P 500 series')
    .option(
      '--model <id...>',
      `${flags.MODELS}; ID:DISTRIBUTION gives one its own shocks (default: gjr-garch:skew-t, or the file's forecasts)`,
    )
    .option('--level <p>', `${LEVEL} (default: the file's own, or 0.01 for a model)`, number)
    .option('--mean <form>', 'constant, zero, arma or arma:P,Q', flags.mean)
    .option('--window <n>', 'days in a rolling estimation window (default: an expanding one)', number)
    .option('--refit <n>', 'days between estimations (default: 50, or more to keep to 100 refits)', number)
    .option(...JOBS);
  flags.withRecordFlags(flags.withSeriesFlags(flags.withRunFlags(flags.withVariantFlags(review))));

  const diff = command(
    'diff <old> <new>',
    'say what changed between two runs, or two files of forecasts',
    'diff baseline.json volcheck-report/results.json --markdown',
    'diff old.csv new.csv --level 0.01 --page change.html',
  )
    .option('--level <p>', `${LEVEL} (default: the files' own)`, number)
    .option(...PAGE)
    .option('--markdown', 'print a summary for a pull request')
    .option(...JSON_FLAG);

  flags.withForecastFileFlags(diff);
  const worker = command(
    'worker [module]',
    'run the tasks that validate --queue sends, or with a subject those of check --queue, until stopped',
    'worker --queue redis://localhost:6379',
    'worker my-garch.ts --queue redis://localhost:6379',
  ).requiredOption('--queue <url>', 'the Redis server');
  flags.withSubjectFlags(worker);

  command('replay', 'rerun one replication of a study, and print what it gave', 'replay study/recovery/garch n=1500 17')
    .argument('<study>')
    .argument('<cell>')
    .argument('<replication>', 'its number, from 0', number)
    .option('--config <file>', 'the file that describes a study of your own')
    .addOption(choice('--profile <profile>', 'of the run (default: quick)', ['quick', 'full']))
    .option(...SEED);

  root.commandsGroup('Models and data:');
  const fit = command(
    'fit <file>',
    'estimate a model on daily returns or prices',
    'fit sp500.csv --model realized-har-garch --measure rv5',
  )
    .option('--level <p>', LEVEL, number)
    .option(...JSON_FLAG)
    .option(...PAGE);
  flags.withSeriesFlags(flags.withEstimationFlags(fit));

  const forecast = command(
    'forecast <file>',
    'make out-of-sample forecasts of variance, VaR and ES',
    'forecast sp500.csv --model gjr-garch --distribution skew-t --refit 20 --out gjr.csv',
  )
    .option('--window <n>', 'days in each estimation window', number, 1000)
    .option('--expanding', 'keep the start of the window fixed')
    .option('--refit <n>', 'days between estimations', number, 1)
    .option('--horizon <n>', 'days ahead', number, 1)
    .addOption(choice('--target <target>', 'that one day (default), or the sum over the days', ['day', 'sum']))
    .option('--level <p>', LEVEL, number, 0.01)
    .addOption(
      choice('--method <method>', 'for the variance; step-average is the papers’ biased procedure', [
        'auto',
        'closed-form',
        'simulation',
        'step-average',
      ]),
    )
    .addOption(choice('--innovations <source>', 'of simulated shocks', ['parametric', 'bootstrap']))
    .option('--paths <n>', 'simulated paths (default: 10000)', number)
    .option(...JOBS)
    .option('--out <csv>', 'where the forecasts go (default: standard output)')
    .option(...PAGE);
  flags.withSeriesFlags(flags.withEstimationFlags(forecast));

  const backtest = command(
    'backtest <file>',
    'test forecasts: columns return and var, and optionally date, es, volatility, probability',
    'backtest gjr.csv --level 0.01',
  )
    .option('--level <p>', `${LEVEL} (default: the file's own)`, number)
    .option('--significance <p>', 'of each verdict', number, 0.05)
    .option(
      '--monte-carlo <draws>',
      'samples behind each Monte Carlo p-value (default: 999 up to 5,000 days, else 0)',
      number,
    )
    .option(...SEED)
    .option(...JSON_FLAG)
    .option(...PAGE);
  flags.withForecastFileFlags(backtest);

  const compare = command(
    'compare [files...]',
    'rank forecasts, with Diebold-Mariano tests and the model confidence set',
    'compare garch.csv gjr.csv --loss qlike',
  )
    .option(
      '--loss <id>',
      'mse, rmse, mae, mse-sd, mae-sd, hmse, hmae, r2log, mae-log, qlike, qlike-normalized, fz0 or tick',
    )
    .option('--losses <file>', 'a table with one column of daily losses for each model')
    .option('--level <p>', `${LEVEL} (default: the files' own)`, number)
    .option('--horizon <n>', "of the forecasts (default: the files' own, or 1)", number)
    .addOption(
      choice('--variance <estimator>', 'long-run variance of Diebold-Mariano (default: andrews)', [
        'andrews',
        'truncated',
      ]),
    )
    .option('--no-harvey', 'leave out the small-sample correction')
    .addOption(
      choice('--statistic <statistic>', 'of the confidence set (default: range)', ['range', 'semi-quadratic', 'max']),
    )
    .addOption(choice('--bootstrap <kind>', '(default: block)', ['block', 'stationary']))
    .option('--block-length <n>', '(default: 12)', number)
    .option('--resamples <n>', '(default: 10000)', number)
    .option('--confidence <p>', '(default: 0.9)', number)
    .option(...SEED)
    .option(...JSON_FLAG)
    .option(...PAGE);
  flags.withForecastFileFlags(compare);

  const hedge = command(
    'hedge <file>',
    'hedge a position whenever its forecast ES passes an accepted loss',
    'hedge gjr.csv --level 0.01 --accepted-loss 2 3 4 --page hedge.html',
  )
    .option('--level <p>', `${LEVEL} (default: the file's own)`, number)
    .requiredOption('--accepted-loss <loss...>', 'in the units of the returns', numbers)
    .option('--cost <cost>', 'of trading the whole position once, in the units of the returns', number)
    .option(...JSON_FLAG)
    .option(...PAGE);
  flags.withForecastFileFlags(hedge);

  const measures = command(
    'measures <file>',
    'daily realized measures from intraday prices',
    'measures bars.csv.gz --every 5m --session 09:30-16:00 --time-zone America/New_York --out daily.csv',
  )
    .option('--every <interval>', 'between samples, such as 30s or 10m (default: 5m)', seconds)
    .option('--session <range>', 'such as 09:30-16:00 (default: the whole day)')
    .option('--time-zone <zone>', 'of the session, such as America/New_York (default: the stamps’ own clock)')
    .option('--stamps-in <zone>', 'of stamps that carry no offset')
    .addOption(choice('--stamp <moment>', 'of a bar that its stamp names', ['start', 'end']))
    .option('--prices <column>', 'the column of prices')
    .option('--open <column>', 'the column of each bar’s opening price')
    .option('--time <column>', 'the column of times, if it stands apart from the dates')
    .option('--min-coverage <share>', 'drop days with less of the usual intervals (default: 0.8)', number)
    .option('--level <p>', 'of RVaR and RES (default: 0.05)', number)
    .option('--out <csv>', 'where the measures go (default: standard output)')
    .option(...PAGE);
  flags.withTableFlags(measures);

  const simulate = command(
    'simulate',
    'simulate a model, with the truth beside the data',
    'simulate --model garch --set omega=0.1 alpha=0.1 beta=0.8 --days 2000 --out garch.csv',
  )
    .option('--set <name=value...>', 'the parameters (default: typical values)')
    .requiredOption('--days <n>', 'days to keep', number)
    .option('--burn-in <n>', 'days to throw away first (default: 500)', number)
    .option('--initial-variance <variance>', 'of the first day; sets the burn-in to 0', number)
    .option('--allow-explosive', 'accept parameters that are not stationary')
    .option('--level <p>', 'for a model of VaR and ES (default: 0.05)', number)
    .option(...SEED)
    .option('--out <csv>', 'where the data goes (default: standard output)');
  flags.withModelFlags(simulate);

  const describe = command(
    'describe <file>',
    'summary statistics, Jarque-Bera, Ljung-Box, ADF and long memory',
    'describe sp500.csv --measure rv5',
  )
    .option('--lags <n>', 'of Ljung-Box and ADF', number, 10)
    .option(...JSON_FLAG)
    .option(...PAGE);
  flags.withSeriesFlags(describe);
  return root;
}
