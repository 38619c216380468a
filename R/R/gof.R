#' Goodness of fit
#'
#' Sets the network's statistics beside those of networks simulated from the posterior. [gof()]
#' does the same.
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
#'   It bins wide ranges, and standardises the triad census. ergm's names, such as `pval.deg` and
#'   `sim.dist`, work too.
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

#' @export
print.lpcm_gof <- function(x, ...) print.lpcm(x)

#' @rdname lpcm_gof
#' @export
plot.lpcm_gof <- function(x, plotlogodds = FALSE, ...) {
  local_mark(x$status)
  panels <- if (is.null(x$panels)) plain_panels(x) else x$panels[[1 + isTRUE(plotlogodds)]]
  local_panels(length(panels))
  for (panel in panels) {
    is_crowded <- sum(nchar(panel$levels) + 1) > 30
    draw(graphics::boxplot, list(...),
      x = panel$simulated, ylim = range(panel$simulated, panel$observed), names = panel$levels,
      xlab = panel$x.label, ylab = panel$y.label, col = "#CBD5E0", border = "grey40", yaxt = "n",
      outline = FALSE, show.names = TRUE, las = 1 + is_crowded, cex.axis = 0.8 - 0.15 * is_crowded
    )
    graphics::axis(2, panel$ticks, panel$tick.labels, cex.axis = 0.8)
    graphics::lines(panel$observed[seq_len(panel$ordered)], col = colours(6)[6])
    graphics::points(panel$observed, pch = 19, col = colours(6)[6])
    if (any(panel$missed)) {
      graphics::points(which(panel$missed), panel$observed[panel$missed], cex = 2.2)
      graphics::mtext("missed where ringed", adj = 1, cex = 0.7)
    }
  }
  invisible(x)
}

# A result that an earlier version kept has only its counts.
plain_panels <- function(x) {
  lapply(names(x$tables), function(name) {
    list(
      simulated = x$simulated[[name]], observed = x$tables[[name]]$observed, ordered = 0,
      levels = rownames(x$tables[[name]]), x.label = x$axes[[name]][1], y.label = x$axes[[name]][2],
      tick.labels = TRUE, missed = x$missed[[name]]
    )
  })
}

# ergm names the parts of its result by a prefix and a statistic, as in pval.ideg.
#' @export
`$.lpcm_gof` <- function(x, name) {
  words <- regmatches(name, regexec("^(summary|pval|p?obs|p?sim|bds)\\.(\\w+)$", name))[[1]]
  if (!length(words)) return(NextMethod())
  statistic <- names(x$tables)[startsWith(names(x$tables), words[3])][1]
  if (is.na(statistic)) refuse("This result has no ", name, ". Name that statistic in GOF.")
  table <- x$tables[[statistic]]
  observed <- stats::setNames(table$observed, rownames(table))
  shares <- prop.table(x$simulated[[statistic]], 1)
  columns <- c(obs = "observed", min = "min", mean = "mean", max = "max", `MC p-value` = "p")
  switch(words[2],
    obs = observed,
    pobs = prop.table(observed),
    sim = x$simulated[[statistic]],
    psim = shares,
    bds = apply(shares, 2, stats::quantile, c(0.025, 0.975)),
    as.matrix(stats::setNames(table[columns], names(columns)))
  )
}
