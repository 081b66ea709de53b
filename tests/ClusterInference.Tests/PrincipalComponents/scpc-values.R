# Muller and Watson's SCPC on the counties, with dense matrices in base R. Run from the repository root.
# ScpcTests holds values from the Python SCPC package. This script is not that package: it is a second computation of the same
# values, from the formulas in docs/scpc.md.
d <- read.csv("samples/data/us_counties_1980.csv")
n <- nrow(d)
fit <- lm(turnout ~ college + homeownership + income, d)
estimate <- unname(coef(fit)["college"])
X <- model.matrix(fit)
influence <- drop(X %*% solve(crossprod(X))[, "college"])

# Great-circle distances in radians, by the haversine formula.
lon <- d$lon * pi / 180
lat <- d$lat * pi / 180
distance <- 2 * asin(sqrt(sin(outer(lat, lat, "-") / 2)^2 + outer(cos(lat), cos(lat)) * sin(outer(lon, lon, "-") / 2)^2))

# The rates c of exp(-c d): from an average correlation of 0.03, in steps of 1.2, while it is above 0.00001.
pairs <- distance[lower.tri(distance)]
rate_for <- function(average) exp(uniroot(function(r) mean(exp(-exp(r) * pairs)) - average, c(0, 12), tol = 1e-12)$root)
strongest <- rate_for(0.03)
rates <- strongest * 1.2^(0:floor(log(rate_for(1e-5) / strongest, 1.2)))

# The leading eigenvectors of the doubly demeaned correlation matrix.
most <- 20
S <- exp(-strongest * distance)
S <- S - outer(rowMeans(S), colMeans(S), "+") + mean(S)
components <- eigen(S, symmetric = TRUE)$vectors[, 1:most]

# The statistic is z0 / sqrt(mean of zj^2), where z = W'e. These are the covariances of z at each rate.
covariances <- function(W) lapply(rates, function(rate) crossprod(W, exp(-rate * distance) %*% W))

# P(|t| > value) on q components. The quadratic form z0^2 - value^2 * mean(zj^2) has one positive eigenvalue. With e the sizes of
# the others relative to it, the chance is 2 / pi times the integral of prod(1 + e / sin(a)^2)^(-1/2) over a from 0 to pi / 2.
tail_under <- function(omega, q, value) {
  root <- chol(omega[1:(q + 1), 1:(q + 1)])
  roots <- eigen(root %*% (c(1, rep(-value^2 / q, q)) * t(root)), symmetric = TRUE)$values
  e <- -roots[-1] / roots[1]
  2 / pi * integrate(Vectorize(function(a) prod(1 + e / sin(a)^2)^-0.5), 0, pi / 2, rel.tol = 1e-10)$value
}
worst_tail <- function(omegas, q, value) max(sapply(omegas, tail_under, q, value))
critical <- function(omegas, q) uniroot(function(value) worst_tail(omegas, q, value) - 0.05, c(1, 500), tol = 1e-10)$root

# q gives the shortest expected interval under independence: the critical value times the mean of sqrt(chi-squared / q).
unconditional <- covariances(cbind(1 / sqrt(n), components))
q <- which.min(sapply(1:most, function(q) critical(unconditional, q) * sqrt(2 / q) * gamma((q + 1) / 2) / gamma(q / 2)))
r <- components[, 1:q]
error <- sqrt(n * mean(crossprod(r, influence * resid(fit))^2))

# Given the regressors, the errors are sign(influence) times the field. The model implies the first set of forms. The package
# projects in the other order, as the second does.
signs <- sign(influence)
implied <- covariances(cbind(abs(influence) / sqrt(n), signs * qr.resid(fit$qr, influence * r)))
package_forms <- cbind(abs(influence) / sqrt(n), influence * qr.resid(fit$qr, signs * r))
package <- covariances(package_forms)

cat(sprintf("components %d, estimate %.10g, standard error %.10g\n", q, estimate, error))
show <- function(label, omegas) {
  ends <- estimate + c(-1, 1) * critical(omegas, q) * error
  cat(sprintf("%s: p %.10g, set [%.10g, %.10g]\n", label, worst_tail(omegas, q, abs(estimate) / error), ends[1], ends[2]))
}
show("unconditional", unconditional)
show("conditional, as the package", c(unconditional, package))
show("conditional, as the model implies", c(unconditional, implied))

# The rates stop just short of independence, which here would give a slightly larger p-value and the same set.
show("conditional, as the package, with independence too", c(unconditional, package, list(crossprod(package_forms))))
