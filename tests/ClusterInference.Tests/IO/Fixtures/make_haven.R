# Writes the haven_*.dta fixtures. Run from this folder: Rscript make_haven.R
library(haven)

counties <- read.csv("../../../../samples/data/us_counties_1980.csv", colClasses = c(fips = "character", state = "character"))
counties <- counties[seq(1, nrow(counties), by = 100), ]
print(coef(lm(turnout ~ college + homeownership + income, counties)), digits = 12)

# The first 28 rows of `code` hold 1.5, then . and .a to .z.
n <- nrow(counties)
counties$code <- c(1.5, NA, tagged_na(letters), rep(2, n - 28))
counties$region <- labelled(rep_len(c(1L, 2L, -3L, 7L), n), c(North = 1L, South = 2L, Refused = -3L))
counties$day <- as.Date("1959-12-31") + c(0, NA, seq_len(n - 2))
counties$moment <- as.POSIXct("2024-02-29 13:45:10", tz = "UTC") + seq_len(n) - 1

formats <- c("114" = 10, "115" = 12, "117" = 13, "118" = 14, "119" = 15)
for (format in names(formats)) {
  long <- if (formats[[format]] >= 13) strrep("x", 2100) else "short"
  counties$note <- c(long, "", "plain", rep("same", n - 3))
  write_dta(counties, sprintf("haven_%s.dta", format), version = formats[[format]])
}
