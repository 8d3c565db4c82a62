# Writes the files in r/, with R, xts and zoo. Run from this folder. The numbers are simulated.
library(xts)
set.seed(1)
dates <- as.Date("2021-03-01") + c(outer(0:4, 7 * 0:7, "+"))
r <- round(rnorm(40), 4)
frame <- data.frame(date = dates, symbol = factor("A"), id = 1:40, return = r)
write.csv(frame[c(1, 4)], "r/clean.csv", row.names = FALSE)
for (kind in c("gzip", "bzip2", "xz")) save(frame, file = paste0("r/frame-", kind, ".rda"), compress = kind)
save(frame, file = "r/frame-version-2.rda", version = 2)
saveRDS(frame, "r/frame-plain.rds", compress = FALSE)
saveRDS(frame[40:1, ], "r/frame-newest-first.rds")
saveRDS(data.frame(return = r, row.names = format(dates)), "r/frame-row-names.rds")
saveRDS(matrix(c(r, r^2 + 1), 40, dimnames = list(format(dates), c("r", "rv"))), "r/matrix.rds")
saveRDS(setNames(r, format(dates)), "r/named-vector.rds")
saveRDS(xts(r, dates), "r/xts-date.rds")
saveRDS(xts(r, as.POSIXct(format(dates), tz = "Asia/Tokyo")), "r/xts-tokyo.rds")
saveRDS(xts(r, as.POSIXct(paste(dates, "21:00"), tz = "America/New_York")), "r/xts-new-york.rds")
saveRDS(zoo(r, dates), "r/zoo.rds")
saveRDS(r, "r/vector.rds")
saveRDS(frame, "r/ascii.rds", ascii = TRUE)
other <- frame
other$return <- -r
level <- 0.01
double <- function(x) 2 * x
attr(double, "srcref") <- NULL
save(frame, other, level, double, file = "r/workspace.rda")
