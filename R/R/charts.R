# The plots other than the picture of the actors.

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

draw_pairs <- function(scene, style, given) {
  shown <- if (is.null(scene$apart)) TRUE else !scene$apart
  shares <- if (is.null(scene$memberships)) matrix(1, nrow(scene$positions)) else scene$memberships
  palette <- colours(ncol(shares), style$cluster.col)
  faces <- if (is.null(scene$colours)) palette[max.col(shares, "first")] else scene$colours
  Z <- scene$positions[shown, ]
  ends <- apply(Z, 2, range)
  reach <- c(-0.55, 0.55) * max(diff(ends)) # one scale, or a thin dimension would look wide
  axes <- min(ncol(ends), 6)
  old <- graphics::par(mfrow = c(axes, axes) - 1, mar = c(4, 4, 1, 1), oma = c(0, 0, 3, 0))
  on.exit(graphics::par(old))
  usual <- reach[2] * min(0.25 / sqrt(nrow(Z)), 0.04)
  radii <- usual * rep_len(c(scene$sizes, 1), nrow(shares))[shown]
  for (y in 2:axes) {
    for (x in seq_len(y - 1)) {
      draw(graphics::plot, given[names(given) != "main"],
        x = mean(ends[, x]) + reach, y = mean(ends[, y]) + reach, type = "n", asp = 1,
        xlab = paste("Dimension", x), ylab = paste("Dimension", y)
      )
      draw_actors(Z[, c(x, y)], radii, scene$outlines[scene$shapes[shown], ], faces[shown])
    }
    if (y == 2) draw_pairs_key(scene, palette, usual, reach)
    for (blank in seq_len(axes - y - (y == 2))) graphics::plot.new()
  }
  graphics::title(if (is.null(given$main)) scene$title else given$main, outer = TRUE)
  scene$positions
}

# The key takes the first blank panel, on the others' scale.
draw_pairs_key <- function(scene, palette, usual, reach) {
  if (isTRUE(scene$unreliable)) mark_unreliable()
  graphics::plot(reach, reach, type = "n", asp = 1, axes = FALSE, ann = FALSE)
  keys <- c(if (is.null(scene$colours)) cluster_key(palette), scene$keys)
  draw_keys(keys, scene$outlines, graphics::par("usr")[1], usual)
  if (!is.null(scene$tray)) graphics::mtext(paste(scene$tray$caption, "(not shown)"), 1, cex = 0.6)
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

draw_spread <- function(spread, palette, given, density.par = NULL) {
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
    heights <- if (d == 2) spread$grid[[2]] else c(0, Reduce(`+`, spread$densities))
    frame(spread$grid[[1]], heights, "Density")
    draw_densities(spread, palette, density.par)
  }
  draw_key(palette)
}

draw_densities <- function(spread, palette, density.par) {
  is_plane <- length(spread$grid) == 2
  if (!isFALSE(density.par$totaldens)) {
    total <- list(Reduce(`+`, spread$densities))
    shading <- list(col = c(NA, grDevices::grey(seq(0.96, 0.6, length.out = 12))), add = TRUE)
    painter <- if (is_plane) graphics::image else graphics::lines
    do.call(painter, c(spread$grid, total, if (is_plane) shading else list(col = "grey70")))
  }
  for (g in which(vapply(spread$densities, max, 1) > 0 & !isFALSE(density.par$subdens))) {
    painter <- if (is_plane) graphics::contour else graphics::lines
    contours <- if (is_plane) list(add = TRUE, drawlabels = FALSE, nlevels = 6)
    do.call(painter, c(spread$grid, spread$densities[g], col = palette[g], contours))
  }
}
