#' Goodness of fit
#'
#' Sets the network's statistics beside those of networks simulated from the posterior. When ergm
#' is loaded, its `gof()` does the same.
#'
#' @param fit A fit from [lpcm()].
#' @param nsim The number of simulated networks: by default 100, or as few as 20 of a large one.
#' @param GOF A formula such as `~ degree + distance`, of `degree`, `idegree`, `odegree`,
#'   `b1degree`, `b2degree`, `distance`, `espartners`, `dspartners`, `b1dspartners`, `b2dspartners`,
#'   `triadcensus`, `mutual`, `strength`, `values` and `model`. By default, those that suit the
#'   network.
#' @param G,d Use only the draws with this many clusters, or dimensions.
#' @param threshold A tie is a value above this: by default 0, or the mean for the normal family.
#' @param seed By default, one from R's generator.
#' @param x The result of `lpcm_gof()`.
#' @param plotlogodds Show each count's share on the log-odds scale.
#' @param ... Passed to [graphics::boxplot()].
#' @return A list with, for each statistic, a data frame in `tables` and a matrix in `simulated`.
#'   Its `conclusion` names the statistics that the model misses, and `missed` marks where.
#'   `plot()` draws the observed counts over boxes of the simulated ones, and rings those.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2), seed = 1)
#' plot(lpcm_gof(fit, GOF = ~ idegree + distance))
#' @export
lpcm_gof <- function(fit, nsim = NULL, GOF = NULL, G = NULL, threshold = NULL, seed = NULL,
                     d = NULL) {
  if (inherits(GOF, "formula")) GOF <- labels(stats::terms(GOF))
  found <- ask_about(
    fit, "gof",
    nsim = nsim, GOF = if (length(GOF)) paste(GOF, collapse = " + "), G = G, d = d,
    threshold = threshold, seed = seed_or_drawn(seed)
  )
  structure(found, class = "lpcm_gof")
}

#' @rawNamespace S3method(ergm::gof, lpcm)
gof.lpcm <- function(object, ..., verbose = FALSE) lpcm_gof(object, ...)

#' @export
print.lpcm_gof <- function(x, ...) print.lpcm(x)

#' @rdname lpcm_gof
#' @export
plot.lpcm_gof <- function(x, plotlogodds = FALSE, ...) {
  local_mark(x$status)
  local_panels(length(x$tables))
  for (name in names(x$tables)) {
    counts <- rbind(x$tables[[name]]$observed, x$simulated[[name]])
    axes <- x$axes[[name]]
    is_ordered <- !name %in% c("triadcensus", "model", "mutual")
    if (plotlogodds && name != "model") {
      counts <- log((counts + 0.5) / (rowSums(counts) - counts + 0.5))
      axes[2] <- paste0(axes[2], ", log-odds")
    }
    draw(graphics::boxplot, list(...),
      x = counts[-1, , drop = FALSE], ylim = range(counts), xlab = axes[1], ylab = axes[2],
      col = "#CBD5E0", border = "grey40", outline = FALSE, show.names = TRUE,
      las = if (is_ordered) 1 else 2, cex.axis = 0.8
    )
    graphics::lines(counts[1, ], type = if (is_ordered) "o" else "p", pch = 19, col = colours(6)[6])
    if (any(missed <- x$missed[[name]])) {
      graphics::points(which(missed), counts[1, missed], cex = 2.2)
      graphics::mtext("missed where ringed", adj = 1, cex = 0.7)
    }
  }
  invisible(x)
}
