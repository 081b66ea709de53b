# Usage: Rscript peers.R pam|fread|sandwich|estimatr FILE. Prints the median seconds of three warm runs, and the answer.
arguments <- commandArgs(trailingOnly = TRUE)

if (arguments[1] == "pam") {
  # The distances are not timed, though ours are.
  counties <- read.csv(arguments[2])
  lon <- counties$lon * pi / 180
  lat <- counties$lat * pi / 180
  squares <- (2 * 6371.0088 * asin(dist(cbind(cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat))) / 2))^2
  work <- function() {
    set.seed(1)
    mean(sapply(2:15, function(k) nrow(counties) * cluster::pam(squares, k, diss = TRUE, variant = "faster", keep.diss = FALSE)$objective["swap"]))
  }
} else if (arguments[1] == "fread") {
  work <- function() sqrt(sum(data.table::fread(arguments[2], nThread = 2, showProgress = FALSE)$x20^2))
} else {
  wide <- as.data.frame(matrix(readBin(arguments[2], "double", 12e6), ncol = 12))
  names(wide) <- c("y", paste0("x", 1:10), "g")
  wide$g <- as.integer(wide$g)
  model <- reformulate(paste0("x", 1:10), "y")
  work <- switch(arguments[1],
    sandwich = function() sqrt(sandwich::vcovCL(lm(model, wide), cluster = wide$g, type = "HC1")["x1", "x1"]),
    estimatr = function() estimatr::lm_robust(model, wide, clusters = g, se_type = "stata")$std.error[["x1"]])
}

answer <- work()
cat(median(replicate(3, system.time(work())[["elapsed"]])), format(answer, digits = 17), "\n")
