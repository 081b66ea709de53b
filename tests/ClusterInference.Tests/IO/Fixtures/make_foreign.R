# Writes the foreign_*.dta fixtures, and the formats that are only named. Run from this folder: Rscript make_foreign.R
counties <- read.csv("../../../../samples/data/us_counties_1980.csv", colClasses = c(fips = "character", state = "character"))
counties <- counties[seq(1, nrow(counties), by = 100), ]
n <- nrow(counties)
counties$region <- factor(rep_len(c("North", "South", NA), n))
counties$whole <- rep_len(c(-5L, 2147483630L, NA), n)
counties$real <- rep_len(c(0.1, NA, -2.5), n)
counties$flag <- rep_len(c(TRUE, NA, FALSE), n)

# Stata 6 and 7 had formats 108 and 110. Names had eight letters until the latter.
for (version in 6:7) {
  suppressWarnings(foreign::write.dta(counties, sprintf("foreign_%d.dta", c(108, 110)[version - 5]), version = version))
}

small <- data.frame(y = c(1.5, 2.5), x = 1:2)
saveRDS(small, "small.rds")
save(small, file = "small.RData")
saveRDS(small, "xz.rds", compress = "xz")
haven::write_sav(small, "small.sav")
haven::write_xpt(small, "small.xpt")
foreign::write.dbf(small, "small.dbf")
haven::write_sas(small, "small.sas7bdat")
writeBin(readBin("small.sas7bdat", "raw", 1024), "small.sas7bdat")
