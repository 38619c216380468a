#' Plot a fit
#'
#' Every panel of an unreliable fit is marked as such.
#'
#' @param x A fit from [lpcm()].
#' @param what `"positions"` or `"pmean"`, `"mkl"`, `"mle"`, `"pmode"`, `"start"`, a list of
#'   parameters or a draw's number (with its own numbering of clusters):
#'   the actors and their ties, with a circle of one standard
#'   deviation around each cluster. `"cloud"` and `"density"`: where the draws put the actors.
#'   `"G"`: its posterior. `"dG"`: that of d and G. `"coclustering"`: that matrix.
#'   `"summary"`: traces and the positions. `"pairs"`: the positions in each pair of dimensions.
#' @param G,d The number of clusters and the dimension; by default the most probable.
#' @param pie Draw each actor as a pie of its membership probabilities.
#' @param labels `TRUE`, `FALSE` or the names to show. By default all, up to 70 actors.
#' @param rand.eff `"sender"`, `"receiver"`, `"sociality"` or `"total"`: the effect that sets an
#'   actor's area.
#' @param edge.col The ties' colour, a matrix with a colour for each dyad, or an edge attribute.
#' @param cluster.col The clusters' colours.
#' @param vertex.cex Multiplies the actors' size.
#' @param mode The row of [lpcm_modes()] whose draws give the mean positions, cloud or density.
#' @param rotate Whether to turn a layout of over two dimensions to the view that parts the clusters
#'   best. By default it is turned, unless the fit has a `Z.ref`.
#' @param ... Such as `main` and `xlim`, for the function that sets up the plot.
#' @return For a plot of positions, the coordinates that were drawn, invisibly.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3) + rreceiver, seed = 1)
#' plot(fit, pie = TRUE, rand.eff = "receiver")
#' plot(fit, "density")
#' @export
plot.lpcm <- function(x, what = "positions", G = NULL, pie = FALSE, labels = NULL, rand.eff = NULL,
                      edge.col = NULL, cluster.col = NULL, vertex.cex = 1, mode = NULL, ...,
                      rotate = NULL, d = NULL) {
  is <- function(...) isTRUE(what %in% c(...))
  unused <- list(mode = if (is("G", "dG", "coclustering")) mode, d = if (is("dG")) d)
  check_plot_options(pie, ...names(), names(Filter(Negate(is.null), unused)))
  local_mark(status_of(x))
  if (is("G", "dG", "coclustering")) return(invisible(draw_table(x, what, G, d, list(...))))
  if (is("cloud", "density")) {
    spread <- ask_about(x, "spread", what = what, G = G, d = d, mode = mode, rotate = rotate)
    return(invisible(draw_spread(spread, colours(max(spread$G, 1), cluster.col), list(...))))
  }
  shown <- if (is("summary")) "positions" else what
  scene <- ask_about(x, "scene",
    what = shown, pie = pie, G = G, rand.eff = rand.eff, d = d, mode = mode, rotate = rotate,
    edge.col = single_text(edge.col)
  )
  if (is("pairs")) return(invisible(draw_pairs(scene, cluster.col, list(...))))
  if (is("summary")) {
    chains <- as.mcmc.list(x)
    names <- setdiff(coda::varnames(chains), "occupied")
    traced <- utils::head(union(intersect(c("G", "lpY"), names), names), 3)
    local_panels(length(traced) + 1)
    coda::traceplot(chains[, traced, drop = FALSE], col = colours(coda::nchain(chains)))
    if (is.null(labels)) labels <- FALSE
  }
  edge.col <- tie_colours(scene, edge.col)
  invisible(draw_scene(scene, pie, labels, edge.col, cluster.col, vertex.cex, list(...)))
}

draw_table <- function(fit, what, G, d, given) {
  switch(what,
    G = draw_posterior(posterior_G(fit, d), given),
    dG = draw_joint(ask_about(fit, "joint"), posterior_d(fit), posterior_G(fit), given),
    coclustering = draw_together(ask_about(fit, "together", G = G, d = d), given)
  )
}

# Only a single text can name an edge attribute.
single_text <- function(x) if (is.character(x) && length(x) == 1) x

check_plot_options <- function(pie, others, unused = NULL) {
  if (length(unused)) refuse("This plot does not use ", unused[1], ".")
  if (!isTRUE(pie) && !isFALSE(pie)) refuse("pie must be TRUE or FALSE.")
  theirs <- intersect(others, c(
    "zoom.on", "plot.means", "plot.vars", "vertex.col", "vertex.sides", "print.formula", "use.rgl",
    "Z.ref", "Z.K.ref", "rand.eff.cap", "suppress.axes", "suppress.center", "density.par"
  ))
  if (length(theirs)) refuse(theirs[1], " is for latentnet's plot. Use plot(as.ergmm(fit), ...).")
}

tie_colours <- function(scene, given) {
  if (!is.null(scene$tie_colours)) return(grDevices::rgb(scene$tie_colours))
  if (length(given) <= 1) return(given)
  n <- nrow(scene$positions)
  second <- if (is.null(scene$second_mode)) n else sum(scene$second_mode)
  if (identical(dim(given), c(n, n))) return(given[scene$ties])
  if (identical(dim(given), c(n - second, second))) {
    return(given[cbind(scene$ties[, 1], scene$ties[, 2] - n + second)])
  }
  refuse("edge.col must be one colour, a matrix with one for each dyad, or an edge attribute.")
}

# The clusters' colours are Okabe and Ito's, as in Python, if there are enough of those.
colours <- function(count, given = NULL) {
  usual <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
  if (is.null(given)) given <- if (count <= 7) usual else grDevices::hcl.colors(count, "Dynamic")
  rep_len(given, count)
}

# Call a plotting function, with the user's arguments in place of ours.
draw <- function(painter, given, ...) do.call(painter, utils::modifyList(list(...), given))

# Divides the device until the caller returns, unless the user has divided it.
local_panels <- function(count, caller = parent.frame()) {
  if (count == 1 || any(graphics::par("mfrow") > 1)) return(invisible())
  old <- graphics::par(mfrow = rev(grDevices::n2mfrow(count)), mar = c(4, 4, 2.5, 2.5))
  do.call(on.exit, list(as.call(list(graphics::par, old)), add = TRUE), envir = caller)
}

# A fit that an earlier version stored has no status of its own.
status_of <- function(fit) if (is.null(fit$status)) ask_about(fit, "status") else fit$status

# Marks every panel that is begun until the caller returns, if the fit is unreliable.
local_mark <- function(status, caller = parent.frame()) {
  if (!identical(status, "unreliable")) return(invisible())
  restore <- as.call(list(setHook, "plot.new", getHook("plot.new"), "replace"))
  setHook("plot.new", mark_unreliable)
  do.call(on.exit, list(restore, add = TRUE), envir = caller)
}

mark_unreliable <- function() {
  size <- 0.8 * graphics::par("cex")
  graphics::mtext("UNRELIABLE FIT", line = 0.05, adj = 0, cex = size, font = 2, col = "#C04A00")
}

draw_posterior <- function(posterior, given) {
  if (posterior$G[1] == 0) refuse("This model has no clusters, so it has no posterior of G.")
  p <- posterior$probability
  low <- pmax(p - 2 * posterior$mcse, 0)
  high <- pmin(p + 2 * posterior$mcse, 1)
  shown <- seq_len(min(max(which(p >= 0.0005)) + 1, length(p)))
  at <- draw(graphics::barplot, given,
    height = p[shown], names.arg = posterior$G[shown],
    ylim = c(0, 1.05 * max(high, p, na.rm = TRUE)),
    col = colours(1), border = NA, xlab = "Number of clusters, G", ylab = "Posterior probability"
  )
  graphics::segments(at, low[shown], at, high[shown])
}

draw_joint <- function(joint, of_d, of_G, given) {
  old <- graphics::par(mar = c(4.5, 4, 5, 6))
  on.exit(graphics::par(old))
  shown <- function(p) seq_len(min(max(which(p >= 0.0005)) + 1, length(p)))
  joint <- joint[shown(rowSums(joint)), shown(colSums(joint)), drop = FALSE]
  d <- as.numeric(rownames(joint))
  G <- as.numeric(colnames(joint))
  draw(graphics::image, given,
    x = c(G, max(G) + 1) - 0.5, y = c(d, max(d) + 1) - 0.5, z = t(joint), axes = FALSE,
    col = grDevices::hcl.colors(50, "Blues 3", rev = TRUE), zlim = c(0, max(joint)),
    xlab = "Number of clusters, G", ylab = "Dimension, d"
  )
  if (is.null(given$main)) graphics::title("Posterior probability, with margins", line = 3.5)
  margin <- function(posterior, at, between) {
    sprintf("%.2f%s\u00b1%.2f", posterior$probability, between, 2 * posterior$mcse)[seq_along(at)]
  }
  graphics::mtext(margin(of_G, G, "\n"), 3, line = 0.3, at = G, cex = 0.7)
  graphics::mtext(margin(of_d, d, " "), 4, line = 0.5, at = d, las = 1, cex = 0.7)
  graphics::axis(1, G, tick = FALSE)
  graphics::axis(2, d, tick = FALSE, las = 1)
  graphics::text(G[col(joint)], d[row(joint)], ifelse(joint < 0.005, "", sprintf("%.2f", joint)),
    col = ifelse(joint > 0.55 * max(joint), "white", "black"), cex = 0.8
  )
}

draw_pairs <- function(scene, cluster.col, given) {
  shares <- if (is.null(scene$memberships)) matrix(1, nrow(scene$positions)) else scene$memberships
  palette <- colours(ncol(shares), cluster.col)
  ends <- apply(scene$positions, 2, range)
  reach <- c(-0.55, 0.55) * max(diff(ends)) # one scale, or a thin dimension would look wide
  axes <- min(ncol(ends), 6)
  old <- graphics::par(mfrow = c(axes, axes) - 1, mar = c(4, 4, 1, 2), oma = c(0, 0, 3, 0))
  on.exit(graphics::par(old))
  for (y in 2:axes) {
    for (x in seq_len(y - 1)) {
      draw(graphics::plot, given[names(given) != "main"],
        x = scene$positions[, c(x, y)], xlim = mean(ends[, x]) + reach, asp = 1,
        ylim = mean(ends[, y]) + reach, xlab = paste("Dimension", x), ylab = paste("Dimension", y),
        col = palette[max.col(shares, "first")], cex = min(max(10 / sqrt(nrow(shares)), 0.3), 1.5),
        pch = if (is.null(scene$second_mode)) 16 else 16 - scene$second_mode
      )
      if (y == 2) draw_key(palette)
      if (y == 2 && isTRUE(scene$unreliable)) mark_unreliable()
    }
    for (blank in seq_len(axes - y)) graphics::plot.new()
  }
  graphics::title(if (is.null(given$main)) scene$title else given$main, outer = TRUE)
  scene$positions
}

draw_together <- function(together, given) {
  n <- nrow(together)
  draw(graphics::image, given,
    x = seq_len(n), y = seq_len(n), z = together[, n:1], zlim = c(0, 1), axes = FALSE,
    col = grDevices::hcl.colors(50, "Blues 3", rev = TRUE), xlab = "", ylab = "",
    main = "P(same cluster), from 0 (white) to 1", cex.main = 1
  )
  if (n > 70) return(invisible())
  for (side in 1:2) {
    names <- if (side == 1) rownames(together) else rev(rownames(together))
    graphics::axis(side, seq_len(n), names, las = 2, tick = FALSE, line = -0.7, cex.axis = 0.6)
  }
}

draw_spread <- function(spread, palette, given) {
  d <- if (is.null(spread$grid)) min(ncol(spread$points), 2) else length(spread$grid)
  is_cloud <- is.null(spread$grid)
  frame <- function(x, y, y_label) {
    draw(graphics::plot, given,
      x = range(x), y = range(y), type = "n", asp = if (d == 2) 1 else NA, xlab = axis_label(1),
      ylab = if (d == 2) axis_label(2) else y_label,
      main = paste0(if (is_cloud) "Draws" else "Density", " of the positions", spread$mode)
    )
  }
  if (is_cloud) {
    y <- if (d == 2) spread$points[, 2] else seq_along(spread$labels) / length(spread$labels)
    frame(spread$points[, 1], y, "Share of the run")
    shades <- grDevices::adjustcolor(palette, 0.3)[spread$labels]
    graphics::points(spread$points[, 1], y, pch = 16, cex = 0.3, col = shades)
  } else {
    frame(spread$grid[[1]], if (d == 2) spread$grid[[2]] else unlist(spread$densities), "Density")
    for (g in which(vapply(spread$densities, max, 1) > 0)) {
      painter <- if (d == 2) graphics::contour else graphics::lines
      contours <- if (d == 2) list(add = TRUE, drawlabels = FALSE, nlevels = 6)
      do.call(painter, c(spread$grid, spread$densities[g], col = palette[g], contours))
    }
  }
  draw_key(palette)
}

axis_label <- function(number) paste("Latent dimension", number)

draw_key <- function(palette) {
  if (length(palette) < 2) return(invisible())
  corner <- graphics::par("usr")[c(2, 4)]
  graphics::legend(corner[1], corner[2], seq_along(palette),
    col = palette, pch = 16, bty = "n", cex = 0.8, x.intersp = 0.5, xpd = NA
  )
}
