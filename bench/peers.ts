import { spawnSync } from 'node:child_process';

const FITS = {
  tseries: 'tseries::garch(x, trace = FALSE)',
  fGarch: 'fGarch::garchFit(~ garch(1, 1), data = x, trace = FALSE)',
};

/** Milliseconds a warm GARCH(1,1) fit takes in each R package, or undefined where it is not installed. */
export function peerMilliseconds(returns: Float64Array): Record<string, number | undefined> {
  return Object.fromEntries(
    Object.entries(FITS).map(([name, call]) => {
      const script = `x <- scan("stdin", quiet = TRUE); f <- function() ${call}; invisible(f()); cat(1000 * system.time(for (i in 1:30) f())[["elapsed"]] / 30)`;
      const { status, stdout } = spawnSync('Rscript', ['-e', script], { input: returns.join('\n'), encoding: 'utf8' });
      return [name, status === 0 ? Number(stdout) : undefined];
    }),
  );
}
