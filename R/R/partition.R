#' One clustering from the whole posterior
#'
#' `lpcm_partition()` gives the clustering with the least expected variation of information from the
#' draws, over every G. `lpcm_partition_summary()` says how unsure it is.
#'
#' @param fit A fit from [lpcm()].
#' @param fused Whether to join the clusters that have no gap between them, and so may only tile
#'   one group.
#' @return `lpcm_partition()` gives each actor's cluster, from 1. `lpcm_partition_summary()` gives a
#'   list that prints as a report. Its data frame `actors` says who is `in.doubt`. `expected.vi` is
#'   the draws' mean distance from the partition in bits, and 95% of them lie within `radius`.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 1:10), seed = 1)
#' table(lpcm_partition(fit))
#' lpcm_partition_summary(fit)
#' @export
lpcm_partition <- function(fit, fused = FALSE) ask_about(fit, "partition", fused = fused)

#' @rdname lpcm_partition
#' @export
lpcm_partition_summary <- function(fit, fused = FALSE) {
  structure(ask_about(fit, "partition_summary", fused = fused), class = "lpcm_report")
}
