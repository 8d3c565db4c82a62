"""Saves three simulated tables in written/, as pandas, openpyxl, XlsxWriter and LibreOffice write them."""
import json
import pathlib
import subprocess
import tempfile

import numpy as np
import openpyxl
import pandas as pd
from openpyxl.utils.datetime import CALENDAR_MAC_1904

folder = pathlib.Path(__file__).parent / "written"
random = np.random.default_rng(1)

# Newest first, and across 1970, so that a reader that drops the index or misjudges an epoch is seen.
days = pd.bdate_range("1969-11-03", periods=90, name="date")[::-1]
prices = pd.DataFrame({"close": (100 * np.exp(np.cumsum(random.normal(0, 0.01, 90)))).round(3), "volume": np.nan}, days)
record = pd.DataFrame({"return": random.normal(0, 1, 90).round(4), "var": random.uniform(-1.6, -1.2, 90).round(4)}, days)
stamps = pd.DatetimeIndex([stamp for day in ("2024-01-02", "2024-01-03") for stamp in pd.date_range(f"{day} 09:30", periods=40, freq="10min")], name="timestamp")
bars = pd.DataFrame({"price": (100 * np.exp(np.cumsum(random.normal(0, 0.001, 80)))).round(3)}, stamps)


def by_openpyxl(name, rows, epoch=None, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    unused = len(rows[0]) + 1
    book.active.cell(1, unused, "account")
    book.active.cell(2, unused, 1e15).number_format = "yyyy-mm-dd"
    book.create_sheet("Notes").append(["Simulated"])
    book.save(folder / f"{name}.xlsx")


def by_libreoffice(source, name):
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(["soffice", "--headless", "--convert-to", "xlsx", "--outdir", out, folder / source], check=True)
        (folder / f"{name}.xlsx").write_bytes(next(pathlib.Path(out).iterdir()).read_bytes())


for name, frame in {"prices": prices, "record": record, "bars": bars}.items():
    frame.to_csv(folder / f"{name}.csv")
    frame.to_excel(folder / f"{name}-pandas.xlsx", engine="xlsxwriter")
    rows = [[frame.index.name, *frame.columns], *([stamp.to_pydatetime(), *values] for stamp, *values in frame.fillna("").itertuples())]
    by_openpyxl(f"{name}-openpyxl-1904", rows, CALENDAR_MAC_1904)
    by_libreoffice(f"{name}-openpyxl-1904.xlsx", f"{name}-libreoffice-1904")
    frame.to_json(folder / f"{name}-columns.json")
    frame.to_json(folder / f"{name}-split-ns.json", orient="split", date_unit="ns")

for orient in ("index", "table"):
    prices.to_json(folder / f"prices-{orient}.json", orient=orient)
for orient in ("index", "split", "table"):
    prices["close"].to_json(folder / f"prices-series-{orient}.json", orient=orient)
prices["close"].to_json(folder / "prices-series-seconds.json", date_unit="s")
prices.tz_localize("Asia/Tokyo").to_json(folder / "prices-tokyo.json")
prices.reset_index().to_json(folder / "prices-records.json", orient="records")
prices.reset_index().to_json(folder / "prices-lines.json", orient="records", lines=True)
prices.reset_index().to_json(folder / "prices-numbered.json")
prices[["close"]].reset_index().to_json(folder / "prices-values.json", orient="values")
(folder / "prices-python-nan.json").write_text(json.dumps(prices.reset_index().astype({"date": str}).to_dict("records")))

tickers = pd.concat({"AAA": prices[::-1].set_axis(days), "BBB": prices}, axis=1, names=["Ticker", "Price"]).rename(columns=str.title, level=1)
tickers.to_csv(folder / "tickers-by-ticker.csv")
tickers = tickers.swaplevel(axis=1).sort_index(axis=1)
tickers.to_csv(folder / "tickers-by-field.csv")
tickers.to_excel(folder / "tickers-pandas.xlsx")
tickers.to_json(folder / "tickers-columns.json")

apart = [["Date", "Time", "price"], *([stamp.date(), stamp.time(), price] for stamp, price in bars.itertuples())]
by_openpyxl("bars-openpyxl-apart", apart)
by_openpyxl("bars-openpyxl-iso", apart, iso_dates=True)
by_libreoffice("bars-openpyxl-apart.xlsx", "bars-libreoffice-apart")

# A wide workbook laid out as CaPiRe's is, with simulated numbers: a sheet for each measure, and 0 for a missing day.
days = pd.date_range("2003-01-02", periods=60).strftime("%d-%b-%Y")
with pd.ExcelWriter(folder.parent / "wide-measures.xlsx") as book:
    for sheet, scale in [("BPV_5", 9), ("RV_5", 1)]:
        ibm = [0 if day == 11 else scale * (0.5 + day % 3) for day in range(60)]
        pd.DataFrame({"Date": days, "AAPL": ibm[::-1], "IBM": ibm}).to_excel(book, sheet_name=sheet, index=False)
