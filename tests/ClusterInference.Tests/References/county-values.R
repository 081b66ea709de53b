# Prints the values that CountyReferenceTests holds. Run from the repository root; needs nlme and sandwich.
suppressMessages({library(nlme); library(sandwich)})
options(digits = 12)
all <- read.csv("samples/data/us_counties_1980.csv")

cat("Likelihoods, on Iowa and Missouri\n")
d <- all[all$state %in% c(19, 29), ]
X <- model.matrix(~ college + income, d)
restricted <- gls(turnout ~ college + income, d, corExp(c(1, 0.3), ~ lon + lat, nugget = TRUE), method = "REML",
                  control = glsControl(msTol = 1e-12, tolerance = 1e-10))
# nlme's restricted likelihood leaves out the term that makes the residual basis orthonormal.
print(c(coef(restricted$modelStruct$corStruct, unconstrained = FALSE), variance = restricted$sigma^2,
        loglik = as.numeric(logLik(restricted)) + 0.5 * as.numeric(determinant(crossprod(X))$modulus)))
u <- resid(lm(turnout ~ college + income, d))
distance <- as.matrix(dist(d[c("lon", "lat")]))
profiled <- function(p) {
  h <- distance / p[1]
  root <- chol((1 - p[3]) * exp(-h) * cos(p[2] * h) + p[3] * diag(nrow(d)))
  variance <- mean(backsolve(root, u, transpose = TRUE)^2)
  -nrow(d) / 2 * (log(2 * pi * variance) + 1) - sum(log(diag(root)))
}
best <- optim(c(1, 0.5, 0.3), profiled, method = "L-BFGS-B", lower = c(0.05, 0, 0), upper = c(50, 1, 0.99),
              control = list(fnscale = -1, factr = 10, ndeps = rep(1e-5, 3)))
print(c(range = best$par[1], frequency = best$par[2], nugget = best$par[3], loglik = best$value))

cat("The wild bootstrap of college = 0.8, on nine bands of longitude\n")
d <- all
d$band <- floor((d$lon + 126) / 7)
t_value <- function(y) {
  fit <- lm(y ~ college + income, d)
  (coef(fit)["college"] - 0.8) / sqrt(vcovCL(fit, d$band, type = "HC1")["college", "college"])
}
null_residuals <- resid(lm(I(turnout - 0.8 * college) ~ income, d))
signs <- as.matrix(expand.grid(rep(list(c(1, -1)), 9)))
draws <- apply(signs, 1, function(s) t_value(d$turnout + (s[d$band + 1] - 1) * null_residuals))
print(sum(abs(draws) >= abs(t_value(d$turnout)) * (1 - 1e-9)))

cat("Score subsampling, on all subsets of four bands: raw, then centred\n")
X <- model.matrix(~ college + income, d)
fit <- lm(turnout ~ college + income, d)
Q <- solve(crossprod(X))
for (centred in c(FALSE, TRUE)) {
  y <- if (centred) resid(fit) else d$turnout
  t_values <- apply(combn(0:8, 4), 2, function(subset) {
    rows <- d$band %in% subset
    theta <- 9 / 4 * Q %*% crossprod(X[rows, ], y[rows])
    scores <- rowsum((X[rows, ] %*% Q[, "college"]) * (y[rows] - X[rows, ] %*% theta), d$band[rows])
    (theta[2] - if (centred) 0 else coef(fit)["college"]) / (9 / 4 * sqrt(sum(scores^2)))
  })
  print(c(quantile(t_values, c(0.025, 0.975), type = 1), absolute = quantile(abs(t_values), 0.95, type = 1)))
}

cat("Internal instruments, with spillovers under 0.7 degrees in the small states\n")
d <- all[all$state %in% names(which(table(all$state) <= 30)), ]
n <- nrow(d)
W <- model.matrix(~ income + factor(state), d)
M <- diag(n) - W %*% solve(crossprod(W), t(W))
open <- which(as.matrix(dist(d[c("lon", "lat")])) < 0.7 & outer(d$state, d$state, "==") & diag(n) == 0, arr.ind = TRUE)
for (model in c("outcome", "design", "doubly robust")) {
  left <- if (model == "outcome") diag(n) else M
  right <- if (model == "design") diag(n) else M
  system <- eigen(left[open[, 1], open[, 1]] * right[open[, 2], open[, 2]], symmetric = TRUE)
  kept <- system$vectors[, system$values > 1e-9]
  B <- matrix(0, n, n)
  B[open] <- kept %*% (crossprod(kept, M[open]) / system$values[system$values > 1e-9])
  A <- M - left %*% B %*% right
  x <- left %*% d$college
  estimate <- sum(x * A %*% d$turnout) / sum(x * A %*% d$college)
  variance <- function(value) {
    U <- right %*% (d$turnout - value * d$college)
    sum(sapply(unique(d$state), function(g) sum(x * A %*% U) - sum((x * (d$state != g)) * A %*% (U * (d$state != g))))^2)
  }
  print(c(pairs = nrow(open), estimate = estimate, trace = sum(diag(A)), statistic = sum(x * A %*% d$turnout)^2 / variance(0),
          error = sqrt(variance(estimate)) / abs(sum(x * A %*% d$college))))
}
