# Prints the values from R that PeerValueTests holds. Run from the repository root; needs sandwich, clubSandwich, AER and estimatr.
suppressMessages({library(sandwich); library(clubSandwich); library(AER); library(estimatr)})
options(digits = 12)
d <- read.csv("samples/data/us_counties_1980.csv", colClasses = c(state = "character"))
d$band <- floor(d$lat / 2)
se <- function(v) sqrt(v["college", "college"])

ols <- lm(turnout ~ college + homeownership + income, d)
print(c(classical = se(vcov(ols)), sapply(c("HC0", "HC2", "HC3"), function(type) se(vcovHC(ols, type)))))
print(unlist(Wald_test(ols, constrain_zero(2:4), "CR2", cluster = d$state, test = "HTZ")[c("Fstat", "df_denom")]))

weighted <- lm(turnout ~ college + homeownership, d, weights = income)
print(c(hc3 = se(vcovHC(weighted, "HC3")), cr1 = se(vcovCL(weighted, ~state, type = "HC1"))))

crossed <- lm(turnout ~ college + homeownership + income + factor(band), d)
print(unlist(coef_test(crossed, "CR2", cluster = d$state, coefs = "college")[c("SE", "df_Satt")]))

model <- turnout ~ homeownership + college | homeownership + income + lat
for (type in c("classical", "HC1", "HC2", "HC3")) print(iv_robust(model, d, se_type = type)$std.error["college"])
for (type in c("stata", "CR2")) print(unlist(iv_robust(model, d, clusters = state, se_type = type)[c("std.error", "df")])[c(3, 6)])
print(summary(ivreg(model, data = d), diagnostics = TRUE)$diagnostics[1, "statistic"])
print(iv_robust(model, d, clusters = state, se_type = "stata", diagnostics = TRUE)$diagnostic_first_stage_fstatistic)
