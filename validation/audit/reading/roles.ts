/** What a heading says that its numbers are. */

// prettier-ignore
const PARAMETERS = {
  mu: 'mu', omega: 'omega|alpha0', alpha: 'alpha1?|arch(term|effect|alpha1?)', beta: 'beta1?|garch(term|effect|beta1?)',
  gamma: 'gamma1?|leverage|asymmetry', alpha2: 'alpha2', alpha3: 'alpha3', beta2: 'beta2', gamma2: 'gamma2', delta: 'delta',
  gammaDay: 'gamma(d|day|daily)', gammaWeek: 'gamma(w|week|weekly)', gammaMonth: 'gamma(m|month|monthly)',
  xi: 'xi', phi: '(var)?phi', tau1: 'tau1', tau2: 'tau2', sigmaU: 'sigmau', 'sigmaU²': 'sigma(u2|2u)', rho: 'rho',
  lambda: 'lambda', d: 'd', shape: 'shape|nu|tdf|dof|studentdf', skew: 'skew(parameter)?',
  ar: 'ar1?', ar2: 'ar2', ma: 'ma1?', ma2: 'ma2', logH0: 'logh0',
};

/** Each role with the headings that mean it, and how the report calls it. */
// prettier-ignore
const QUANTITIES = {
  persistence: ['persistence|pi|alpha1?\\+(beta1?\\+(gamma1?/2|05gamma1?)|(gamma1?/2|05gamma1?)\\+beta1?)', 'persistence'],
  sum: ['(persistence)?(alpha1?\\+beta1?|beta1?\\+alpha1?)', 'alpha + beta'],
  halfLife: ['halflife(days)?|hl', 'half-life'],
  longRun: ['(annuali[sz]ed)?(unc|uncond|unconditional|longrun|longterm)(var|variance|vol|volatility|sd|std|stddev)', 'unconditional variance'],
  logLikelihood: ['(neg|negative|max)?(loglikelihood|loglik|loglike|logl|lnl|llf?|llh|likelihood|ell)', 'log-likelihood'],
  AIC: ['aic|akaike', 'AIC'], BIC: ['bic|sic|sbc|sbic|schwarz|bayes', 'BIC'], HQ: ['hq|hqc|hqic|hannanquinn', 'Hannan-Quinn'],
  n: ['n|nobs|(no|num|number)?(of)?(obs|observations|days|forecasts)|samplesize', 'number of observations'],
  k: ['k|npar|(n|no|num|number)(of)?(params|parameters)|params|parameters', 'number of parameters'],
  df: ['df|degreesoffreedom', 'degrees of freedom'],
  estimate: ['estimates?|est|coef|coeff|coefficients?|value', 'estimate'],
  se: ['(robust)?(se|(std|standard|s|st)(err|errors?))', 'standard error'],
  t: ['[tz](stat|stats|statistics?|values?|ratio|score)?', 't-statistic'],
  p: ['p|pval|pvalues?|prob|probability|pr?[tz]', 'p-value'],
  stars: ['stars|sig|signif|significance', 'stars'],
  statistic: ['(test)?(statistic|stat)|chi2|chisq|chisquared?|wald', 'test statistic'],
  LR: ['lr(stat|statistic|test)?|likelihoodratio', 'likelihood ratio'],
  level: ['(var|confidence|coverage|nominal)?level|confidence|quantile', 'VaR level'],
  horizon: ['h|horizon', 'horizon'],
  hits: ['(n|no|num|number|actual|observed)?(of)?(hits|violations|exceedances|exceptions|breaches|failures|exceed)|actual|x', 'number of hits'],
  rate: ['(hit|violation|failure|exceedance|exception|breach|empirical|observed)?rate|(hits|violations)pct', 'violation rate'],
  expected: ['expected(hits|violations|exceedances|exceptions|exceed)?', 'expected hits'],
  ratio: ['a/?e(ratio)?|actual/expected', 'hits over expected hits'],
  uc: ['(lr)?(uc|pof|kupiecs?(lr|uc|pof)?|unconditionalcoverage)(lr|test|stat|statistic)?', 'test of unconditional coverage'],
  ind: ['(lr)?(ind|independence)(lr|test|stat|statistic)?', 'test of independence'],
  cc: ['(lr)?(cc|conditionalcoverage)(lr|test|stat|statistic)?', 'test of conditional coverage'],
  DM: ['(dm|dmw|dieboldmariano)(test|stat|statistic)?', 'Diebold-Mariano statistic'],
  MSE: ['msf?e|mspe', 'mean squared error'], RMSE: ['rmsf?e|rmspe', 'root mean squared error'],
  loss: ['(mean|average|avg)?(loss|qlike|mae|mape|fz0?(loss)?|tickloss|quantileloss|hmse|hmae)', 'mean loss'],
  difference: ['(mean)?(loss)?(diff|difference|differential)', 'loss difference'],
  rank: ['rank|ranking', 'rank'],
  mcs: ['p?mcs(p|pval|pvalue)?', 'p-value of the confidence set'],
  inSet: ['in(the)?(set|mcs|ssm)|included|member', 'membership of the confidence set'],
  mean: ['mean|average', 'mean'], median: ['median', 'median'], variance: ['variance', 'variance'],
  sd: ['sd|std|stdev|stddev|(standard|std)deviation', 'standard deviation'],
  minimum: ['min|minimum', 'minimum'], maximum: ['max|maximum', 'maximum'],
  Q1: ['q1|1stqu|firstquartile', 'first quartile'], Q3: ['q3|3rdqu|thirdquartile', 'third quartile'],
  skewness: ['skewness', 'skewness'], kurtosis: ['(excess|ex|exc)?(kurtosis|kurt)', 'kurtosis'],
  JB: ['(jb|jarquebera)(test|stat|statistic)?', 'Jarque-Bera statistic'],
  portmanteau: ['(lbq?|ljungboxq?|q|arch(lm)?(?=\\d)|archlm|lm)\\d*', 'χ² statistic'],
} as const;

export type Role = keyof typeof PARAMETERS | keyof typeof QUANTITIES;

export const ROLES = [...Object.keys(PARAMETERS), ...Object.keys(QUANTITIES)] as Role[];

/** A stated model may bring names of its own. */
export const isParameter = (role?: Role): role is keyof typeof PARAMETERS =>
  role !== undefined && !(role in QUANTITIES);

/** These speak of another column. */
export const isCompanion = (role?: Role): role is 'se' | 't' | 'p' | 'stars' =>
  ['se', 't', 'p', 'stars'].includes(role ?? '');

export const describeRole = (role: Role): string => (isParameter(role) ? `the parameter ${role}` : QUANTITIES[role][1]);

const PATTERNS = ROLES.map((role) => ({
  role,
  pattern: new RegExp(`^(${isParameter(role) ? PARAMETERS[role] : QUANTITIES[role][0]})$`),
}));

// prettier-ignore
const LETTERS: Readonly<Record<string, string>> = {
  α: 'alpha', β: 'beta', γ: 'gamma', δ: 'delta', ω: 'omega', μ: 'mu', ν: 'nu', ξ: 'xi', φ: 'phi', τ: 'tau', σ: 'sigma',
  λ: 'lambda', ρ: 'rho', π: 'pi', χ: 'chi', '#': 'no ',
};

function wordsOf(heading: string): string[] {
  const text = heading
    .normalize('NFKC')
    .replace(/ #\d+$/, '')
    .replace(/(?<=[a-z]{3})(?=[A-Z][a-z])/g, ' ')
    .toLowerCase();
  const spelled = text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[α-ω#]/g, (letter) => LETTERS[letter] ?? letter);
  return spelled
    .replace(/\s*([+/])\s*/g, '$1')
    .split(/[^\p{L}\p{N}+/&.%]+/u)
    .filter((word) => /[^.%]/.test(word));
}

function wholeRole(words: readonly string[]): Role | undefined {
  const key = words.join('').replace(/[.%]/g, '');
  return PATTERNS.find(({ pattern }) => pattern.test(key))?.role;
}

export interface Meaning {
  readonly role?: Role;
  /** The rest of the heading: a model, a level, or the column that a standard error belongs to. */
  readonly group: string;
}

/** The longest run of words at either end that names a role gives it. In "Kupiec p-value" that is the p-value. */
export function meaningOf(heading: string): Meaning {
  const words = wordsOf(heading);
  const whole = heading.trim() === 'T' ? 'n' : wholeRole(words);
  if (whole) return { role: whole, group: '' };
  const found = [...words.keys()]
    .slice(1)
    .flatMap((cut) => [
      [words.slice(cut), words.slice(0, cut)],
      [words.slice(0, cut), words.slice(cut)],
    ])
    .map(([own, rest]) => ({ role: wholeRole(own), own, rest }))
    // A single letter is too often part of a name, as in GARCH-t.
    .filter(
      ({ role, own, rest }) => role && (own.join('').length > 1 || role === 'p' || (role === 't' && wholeRole(rest))),
    )
    .sort(
      (a, b) =>
        Number(b.role === 'mcs') - Number(a.role === 'mcs') ||
        Number(isCompanion(b.role)) - Number(isCompanion(a.role)) ||
        b.own.length - a.own.length,
    );
  return { role: found[0]?.role, group: found[0]?.rest.join(' ') ?? '' };
}

export const keyOf = (heading: string): string => wordsOf(heading).join(' ');
