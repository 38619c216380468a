# Runs collpcm's sampler, and prints its CPU seconds and then P(G = 1..10), a line for each run.
# Arguments: matrix file, directed, then for each run "seed,burn-in,draws".
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(collpcm))
ties <- as.matrix(utils::read.table(arguments[1]))
net <- network::network(unname(ties), directed = as.logical(arguments[2]))

for (run in strsplit(arguments[-(1:2)], ",")) {
  run <- as.integer(run)
  set.seed(run[1])
  control <- list(
    Gmax = 10, burn = run[2], sample = run[3],
    interval = 1, pilot = 0, store.sparse = TRUE, MKL = FALSE
  )
  fit <- collpcm.fit(net, d = 2, control = control)
  probability <- numeric(10)
  probability[fit$Gpost[, 1]] <- fit$Gpost[, 2]
  cat("result", sum(fit$timings$mcmc[1:2]), probability, "\n")
}
