# Runs JANE's search over 2 to 8 clusters, and prints its CPU seconds and then each actor's cluster.
# Arguments: a Matrix Market file, whether to use case-control sampling, and the seed.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(JANE))
ties <- methods::as(methods::as(Matrix::readMM(arguments[1]), "generalMatrix"), "CsparseMatrix")

time <- system.time(fit <- JANE(
  ties,
  D = 2, K = 2:8, model = "NDH",
  case_control = as.logical(arguments[2]), seed = as.integer(arguments[3])
))
# It drops isolates, which get the cluster 0.
found <- fit$optimal_res$cluster_labels
clusters <- integer(nrow(ties))
clusters[as.integer(names(found))] <- found
cat("\nresult", sum(time[1:2]), clusters, "\n")
