# Runs JANE's search over d and G, with degree heterogeneity, and writes result.json.
# Arguments: a folder with ties.csv and asked.csv, the number of actors, whether the network is
# directed, the seed, the values of d, those of G, and the starts for each pair of them.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(JANE))
whole <- function(text) as.integer(strsplit(text, ",")[[1]])
dyads <- function(name) {
  ends <- scan(file.path(arguments[1], name), sep = ",", quiet = TRUE)
  matrix(ends + 1, ncol = 2, byrow = TRUE)
}
n <- whole(arguments[2])
directed <- as.logical(arguments[3])
ties <- matrix(0, n, n, dimnames = list(seq_len(n), seq_len(n)))
ties[dyads("ties.csv")] <- 1
if (!directed) ties <- pmax(ties, t(ties))

time <- system.time(fit <- JANE(
  ties,
  D = whole(arguments[5]), K = whole(arguments[6]), model = if (directed) "RSR" else "RS",
  seed = whole(arguments[4]), control = list(n_start = whole(arguments[7]))
))
best <- fit$optimal_res
# It drops isolates, which get the cluster 0 and no prediction.
kept <- as.integer(names(best$cluster_labels))
clusters <- replace(integer(n), kept, best$cluster_labels)

# It has no predict(). Its activity effects are natural splines of the degrees, with five knots.
effect <- function(degrees, coefficients) drop(splines::ns(degrees, df = 6) %*% coefficients)
sending <- effect(rowSums(ties)[kept], best$beta[2:7])
receiving <- if (directed) effect(colSums(ties)[kept], best$beta[8:13]) else sending
log_odds <- matrix(NA_real_, n, n)
log_odds[kept, kept] <- best$beta[1] + outer(sending, receiving, "+") - as.matrix(dist(best$U))^2

# The BIC that it reports must follow from those log-odds.
counted <- !is.na(log_odds) & (if (directed) diag(n) == 0 else upper.tri(ties))
deviance <- -2 * sum(plogis((2 * ties[counted] - 1) * log_odds[counted], log.p = TRUE))
reported <- fit$IC_out[fit$IC_out[, "selected"] == 1, "BIC_model"]
stopifnot(abs(deviance + length(best$beta) * log(sum(ties[counted])) - reported) < 0.01)

result <- list(
  seconds = jsonlite::unbox(sum(time[1:2])), d = jsonlite::unbox(ncol(best$U)),
  G = jsonlite::unbox(length(best$p)), clusters = clusters, log_odds = log_odds[dyads("asked.csv")]
)
jsonlite::write_json(result, file.path(arguments[1], "result.json"), digits = NA, na = "null")
