# Prints the values from fixest and AER that the tests hold. Run from the repository root; needs fixest (0.14.2 was used) and AER.
suppressMessages({library(fixest); library(AER)})
show <- function(label, ...) {
  values <- c(...)
  cat(label, "\n", sprintf("  %s %.13g\n", names(values), values), sep = "")
}
fixture <- function(name) read.csv(file.path("tests/ClusterInference.Tests/Cases/Fixtures", name))
counties <- read.csv("samples/data/us_counties_1980.csv")
panel <- fixture("panel.csv")

# CR0 has no small-sample factor, and CR1 has fixest's default ones.
cr0 <- function(fit, name) unname(se(fit, cluster = ~state, ssc = ssc(K.adj = FALSE, G.adj = FALSE))[name])
cr1 <- function(fit, name) unname(se(fit, cluster = ~state)[name])
estimate <- function(fit, name) c(rows = nobs(fit), estimate = unname(coef(fit)[name]), cr0 = cr0(fit, name))

cat("== FixestReferenceTests\n")
fit <- feols(y ~ i(rel, ref = -1) | state + year, panel)
show("Event study", estimate(fit, "rel::0"), cr1 = cr1(fit, "rel::0"))
fit <- feols(y ~ i(rel, treat, ref = -1) | state + year, panel)
show("Event study, interacted", estimate(fit, "rel::0:treat"), cr1 = cr1(fit, "rel::0:treat"))
show("Varying slopes", estimate(feols(y ~ x | state[year] + year, panel, fixef.tol = 1e-10), "x"))
panel$lagged <- lag_fml(x ~ state + year, 1, data = panel)
fit <- feols(y ~ lagged, panel[panel$year > 2002, ])
show("A filter after a lag", estimate(fit, "lagged"), cr1 = cr1(fit, "lagged"))
fit <- feols(turnout ~ college + homeownership + income | state, counties, weights = ~income, fixef.rm = "none")
show("Fit statistics", r2(fit, c("r2", "ar2", "wr2")))

# Neither package has Hansen's J. It is two-step GMM, weighted by the clustered moments at the 2SLS residuals.
fit <- ivreg(turnout ~ homeownership + college | homeownership + income + lat, data = counties)
Z <- model.matrix(fit, "instruments")
ZX <- crossprod(Z, model.matrix(fit, "regressors"))
Zy <- crossprod(Z, counties$turnout)
W <- solve(crossprod(rowsum(Z * resid(fit), counties$state)))
moments <- Zy - ZX %*% solve(t(ZX) %*% W %*% ZX, t(ZX) %*% W %*% Zy)
show("Overidentification", hansen = t(moments) %*% W %*% moments,
     sargan = summary(fit, diagnostics = TRUE)$diagnostics["Sargan", "statistic"])

cat("== FamilyTests\n")
fit <- feglm(I(turnout > 0.6) ~ college + income, counties, "logit", glm.tol = 1e-12)
show("Logit", estimate(fit, "college"), loglik = as.numeric(logLik(fit)))
counties$votes <- round(40 * counties$turnout^3)
fit <- fepois(votes ~ college + income | state, counties, glm.tol = 1e-12, fixef.rm = "none")
show("Poisson with state effects", estimate(fit, "college"), loglik = as.numeric(logLik(fit)))

cat("== MisleadingInputTests\n")
# Stock and Yogo's statistic, from the least canonical correlation. Its degrees of freedom are the first stage's, n - 3 here.
# fixest's own is printed beside it: it also subtracts the two endogenous regressors, so it is smaller by (n - 5) / (n - 3).
d <- fixture("two_endogenous.csv")
least <- min(cancor(d[c("e1", "e2")], d[c("z1", "z2")])$cor)^2
peer <- fitstat(feols(y ~ 1 | e1 + e2 ~ z1 + z2, d, vcov = "iid"), "cd", simplify = TRUE)
show("Cragg-Donald F", stock_yogo = (nrow(d) - 3) / 2 * least / (1 - least), fixest = peer,
     fixest_rescaled = peer * (nrow(d) - 3) / (nrow(d) - 5))
