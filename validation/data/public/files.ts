/** The public files behind the replications, each pinned by commit and SHA-256. */

export interface PublicFile {
  /** OWNER/REPOSITORY/COMMIT/PATH, as the host and a mirror have it. */
  readonly path: string;
  readonly sha256: string;
  readonly bytes: number;
  readonly credit: string;
}

export const HOST = 'https://raw.githubusercontent.com';

const OXFORD_MAN = 'Heber, Lunde, Shephard and Sheppard (2009), Oxford-Man Institute’s realized library 0.3';

export const PUBLIC_FILES = {
  sp500: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/sp500.rda',
    sha256: 'c321b1a7ef6275eac5f18eebda34cffbbedbd288fb5b7c5f20ffa24ba9b50230',
    bytes: 97_303,
    credit: OXFORD_MAN,
  },
  djia: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/dji.rda',
    sha256: '0a06c832e2345dc545cc09ca17983955d7a6e128632888ceb2adeee6eab534bd',
    bytes: 97_231,
    credit: OXFORD_MAN,
  },
  ftse100: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/ftse.rda',
    sha256: 'bc20f94664851341b6718cb6eebfdfb1b8e2bc1a69f94d014f6ba988a54ad24d',
    bytes: 97_805,
    credit: OXFORD_MAN,
  },
  nasdaq: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/nasdaq.rda',
    sha256: 'cef025d8ac88c4bd4ae0bf428bb46da207cbaf6db3286874668e85da27b9fd6c',
    bytes: 97_450,
    credit: OXFORD_MAN,
  },
  nikkei225: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/n225.rda',
    sha256: '250bb9423f363b7738a2ce97ac6d0b3eea6885839bc093e1f556bf7e8c0476e3',
    bytes: 94_260,
    credit: OXFORD_MAN,
  },
  omxspi: {
    path: 'abdoulmaoude/MDSV/9fe4ca448dff1885f40213f8c2169aa73cfe2da5/data/omxspi.rda',
    sha256: '138233528ec661ad12a5be5f8fdf7f873883a94dd5f9fce294e14b23ad8ad549',
    bytes: 70_520,
    credit: OXFORD_MAN,
  },
  sp500Prices: {
    path: 'cran/highfrequency/47e5bfdf4f354e64b8c09a61dd946b7f171a4159/data/realizedLibrary.rda',
    sha256: 'de5b678911af4d8e109f802a7b8ee989d7aa0d9e2f03023c63ff6e54b3c01d6a',
    bytes: 561_194,
    credit: OXFORD_MAN,
  },
  djiaPrices: {
    path: 'cran/HARModel/bfbede8940c62ed077a88826d00678aac9120a46/data/DJIRM.RData',
    sha256: 'fe84c56d1d6e2d6035d69c69af4b4ede720013499e5ad7e9d8b8324ec8eaf87a',
    bytes: 321_936,
    credit: OXFORD_MAN,
  },
  ftse100Prices: {
    path: 'cran/dccmidas/295e4021b86d8544d134bf5c2bea0566e4f403df/data/ftse100.rda',
    sha256: 'e2625ac2fdd3411b652fd5301ad15d97e2635f116836f617d0dec81557e238ce',
    bytes: 90_842,
    credit: OXFORD_MAN,
  },
  aapl: {
    path: 'chan3540/ARCHModels.jl/03943a1e588c4e33649a3704c1441c973ffbfe77/src/data/AAPL_RMs.csv',
    sha256: '80ca04a5de98a0e4cae3f37f5f38b13bb2c81a5c24e00712db46899082985af3',
    bytes: 209_216,
    credit: 'Chan Kim; vendor not stated',
  },
  spy: {
    path: 'chan3540/ARCHModels.jl/03943a1e588c4e33649a3704c1441c973ffbfe77/src/data/SPY_RMs.csv',
    sha256: '8b20b79e0af18587c2dbd71bfbda32da354231583946154039f85fc6f4873914',
    bytes: 190_718,
    credit: 'Chan Kim; vendor not stated',
  },
  omxs30: {
    path: 'albinsoder/backtrader/d9671309491fda2c18b4763a27d3e676ab0dab95/omxs30.csv',
    sha256: '4ff3e45167a9343ae053358eaf5c5ea07ac7bc822ef61b7255f623194fb2939d',
    bytes: 315_181,
    credit: 'vendor not stated',
  },
  spyBars: {
    path: 'MislavSag/mrisk/22a6fef996d28a4315ceabe251c35b6d4bfed4b6/data/spy.rda',
    sha256: 'bd2c1d897a98079e5d6ea5086c05bc68aa957874dbc03c467c1dc53d9dba52dd',
    bytes: 712_460,
    credit: 'Interactive Brokers',
  },
} as const satisfies Record<string, PublicFile>;

export type PublicName = keyof typeof PUBLIC_FILES;
