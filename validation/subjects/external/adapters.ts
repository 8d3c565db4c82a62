/** The programs in adapters/, and for each package how to see that it is there and how to get it. */
export const ADAPTERS = {
  arch: { file: 'arch_adapter.py', interpreter: 'python3', probe: ['-c', 'import arch'], install: 'pip install arch' },
  rugarch: {
    file: 'rugarch.R',
    interpreter: 'Rscript',
    probe: ['-e', 'stopifnot(nzchar(system.file(package="rugarch")),nzchar(system.file(package="jsonlite")))'],
    install: 'install.packages(c("rugarch", "jsonlite"))',
  },
  fgarch: {
    file: 'fgarch.R',
    interpreter: 'Rscript',
    probe: ['-e', 'stopifnot(nzchar(system.file(package="fGarch")),nzchar(system.file(package="jsonlite")))'],
    install: 'install.packages(c("fGarch", "jsonlite"))',
  },
} as const;
