# Actors in the latent space, with their ties and clusters. Python has placed them on the page.

most_glyphs <- 1000

# `style` holds the options of plot.lpcm() that R applies itself, and `given` those for plot().
draw_scene <- function(scene, style, given) {
  xy <- scene$page
  shares <- if (is.null(scene$memberships)) matrix(1, nrow(xy)) else scene$memberships
  palette <- colours(ncol(shares), style$cluster.col)
  faces <- if (is.null(style$vertex.col)) scene$colours else rep_len(style$vertex.col, nrow(xy))
  named <- chosen_actors(style$labels, rownames(scene$positions))
  keys <- c(if (is.null(faces)) cluster_key(palette), scene$keys)
  frame <- open_frame(scene, style, keys, given)
  radii <- actor_radii(scene, style, frame)
  is_by_cluster <- is.null(faces)
  draw_clusters(scene, if (is_by_cluster) palette else rep("grey45", ncol(shares)), style)
  draw_tray(scene$tray)
  draw_ties(xy, scene$ties, scene$directed && nrow(xy) <= most_glyphs, radii, style)
  if (is_by_cluster) faces <- palette[max.col(shares, "first")]
  outlines <- scene$outlines[scene$shapes, , drop = FALSE]
  draw_actors(xy, radii, outlines, faces, if (isTRUE(style$pie) && is_by_cluster) shares, palette)
  if (!is_by_cluster || ncol(shares) > 7) number_clusters(scene)
  draw_labels(xy, radii, rownames(scene$positions), named)
  draw_keys(keys, scene$outlines, frame$key_left, attr(radii, "usual"))
  if (isTRUE(scene$unreliable)) mark_unreliable()
  on_page(scene$positions)
}

# Set up the plot with room on its right for the keys, and return where those begin.
open_frame <- function(scene, style, keys, given) {
  is_flat <- ncol(scene$positions) == 1
  framed <- rbind(scene$page, scene$tray$corners)
  if (!is_flat && length(scene$radii)) {
    centres <- scene$centres[, 1:2, drop = FALSE]
    framed <- rbind(framed, centres + scene$radii, centres - scene$radii)
  }
  if (!is.null(style$zoom.on)) {
    actors <- rownames(scene$positions)
    zoomed <- if (is.numeric(style$zoom.on)) actors[style$zoom.on] else style$zoom.on
    framed <- scene$page[chosen_actors(zoomed, actors, "zoom.on"), , drop = FALSE]
  }
  reach <- apply(framed, 2, grDevices::extendrange, f = 0.05)
  room <- min(keys_width(keys) / graphics::par("pin")[1], 0.4)
  wide <- max(diff(reach) * c(1, (1 - room) * graphics::par("pin")[1] / graphics::par("pin")[2]))
  axes <- if (isTRUE(style$suppress.axes)) "n" else "s"
  draw(graphics::plot, given,
    x = mean(reach[, 1]) + wide * c(-0.5, 0.5 + room / (1 - room)), y = reach[, 2], type = "n",
    asp = 1, main = scene$title, cex.main = 1, xlab = axis_label(1), xaxt = axes,
    mgp = c(2.2, 0.7, 0),
    ylab = if (is_flat) "Actors in order of position" else axis_label(2),
    yaxt = if (is_flat) "n" else axes
  )
  draw_note(scene$note)
  if (isFALSE(style$suppress.center)) graphics::points(0, 0, pch = 3)
  ends <- graphics::par("usr")[1:2]
  list(key_left = ends[2] - room * diff(ends), shown = framed)
}

draw_note <- function(note) {
  if (!length(note) || graphics::par("mar")[1] < 5) return(invisible())
  letter <- graphics::strwidth("n", "inches", cex = 0.6)
  lines <- strwrap(note, 1.1 * graphics::par("pin")[1] / letter)
  size <- 0.6 * graphics::par("cex")
  below <- 3.1 + 0.55 * (seq_along(lines) - 1)
  if (length(lines)) graphics::mtext(lines, 1, below, adj = 0, cex = size, col = "grey35")
}

# Close actors shrink until few overlap, or they would be hard to read.
actor_radii <- function(scene, style, frame) {
  n <- nrow(scene$page)
  point <- graphics::xinch(min(graphics::par("pin") / 5, 1)) / 72
  usual <- point * min(max(42 / sqrt(n), 1.8), 7) * if (isTRUE(style$pie)) 1 else 0.72
  if (n <= most_glyphs) {
    gaps <- apply(as.matrix(stats::dist(scene$page)) + diag(Inf, n), 1, min)
    usual <- min(usual, max(stats::quantile(gaps, 0.2) / 2, 3.2 * point))
  }
  sizes <- if (is.null(scene$sizes)) rep(1, n) else scene$sizes
  if (!is.null(style$rand.eff.cap)) sizes <- pmin(sizes, style$rand.eff.cap)
  structure(usual * sizes * if (is.null(style$vertex.cex)) 1 else style$vertex.cex, usual = usual)
}

chosen_actors <- function(labels, actors, option = "labels") {
  if (is.null(labels)) labels <- length(actors) <= 70
  if (isTRUE(labels) || isFALSE(labels)) return(seq_along(actors)[labels])
  found <- match(as.character(labels), actors)
  if (anyNA(found)) refuse(option, " names ", labels[is.na(found)][1], ", which is not an actor.")
  found
}

# Each name takes the nearest place that is free of actors and other names, with a line if far.
draw_labels <- function(xy, radii, actors, named, size = 0.65) {
  taken <- cbind(xy, radii, radii) # boxes, as centres and half sides
  height <- 0.75 * graphics::strheight("M", cex = size)
  frame <- graphics::par("usr")
  places <- expand.grid(angle = pi / 2 + (0:15) * pi / 8, gap = height * (0:5) * 1.5)
  along <- cbind(cos(places$angle), sin(places$angle))
  unplaced <- 0
  for (i in named) {
    width <- graphics::strwidth(actors[i], cex = size) / 2 + height / 4
    foot <- sweep(along * (1.1 * radii[i] + places$gap), 2, xy[i, ], "+")
    centre <- foot + sweep(along / apply(abs(along), 1, max), 2, c(width, height), "*")
    meets <- function(axis, half) {
      abs(outer(taken[, axis], centre[, axis], "-")) < 0.9 * taken[, axis + 2] + half
    }
    outside <- abs(centre[, 1] - mean(frame[1:2])) + width > diff(frame[1:2]) / 2 |
      abs(centre[, 2] - mean(frame[3:4])) + height > diff(frame[3:4]) / 2
    best <- match(0, colSums(meets(1, width) & meets(2, height)) + outside)
    unplaced <- unplaced + (is.na(best) && !all(outside))
    if (is.na(best)) next
    if (places$gap[best] > 0) {
      edge <- xy[i, ] + radii[i] * along[best, ]
      graphics::lines(rbind(edge, foot[best, ]), col = "#8B1A4F", lwd = 0.8, lty = 3)
    }
    graphics::text(centre[best, 1], centre[best, 2], actors[i], cex = size)
    taken <- rbind(taken, c(centre[best, ], width, height))
  }
  note <- paste("no room for", unplaced, "of the labels ")
  if (unplaced) graphics::text(frame[2], frame[3], note, c(1, -0.4), cex = size, col = "grey35")
}

# In one dimension, the actors are stacked in order of position.
on_page <- function(positions) {
  if (ncol(positions) > 1) return(positions[, 1:2])
  x <- positions[, 1]
  cbind(Z1 = x, order = 0.75 * diff(range(x)) * rank(x, ties.method = "first") / length(x))
}

draw_clusters <- function(scene, palette, style) {
  for (g in which(!is.na(scene$radii))) {
    centre <- scene$centres[g, ]
    shade <- grDevices::adjustcolor(palette[g], 0.08)
    if (length(centre) == 1) {
      ends <- centre + c(-1, 1) * scene$radii[g] * !isFALSE(style$plot.vars)
      height <- graphics::par("usr")[3:4]
      graphics::rect(ends[1], height[1], ends[2], height[2], col = shade, border = NA)
      next
    }
    circle <- arc(centre, scene$radii[g], 0, 1)
    if (!isFALSE(style$plot.vars)) graphics::polygon(circle, col = shade, border = palette[g])
    if (isTRUE(style$plot.means)) graphics::points(centre[1], centre[2], pch = 3, col = palette[g])
  }
}

number_clusters <- function(scene) {
  if (length(scene$radii) < 2 || ncol(scene$centres) < 2) return(invisible())
  tops <- cbind(scene$centres[, 1], scene$centres[, 2] + scene$radii)
  names <- paste0(if (length(scene$radii) <= 7) "Cluster ", seq_along(scene$radii))
  graphics::text(tops, labels = names, font = 2, cex = 0.7, adj = c(0.5, -0.2))
}

draw_tray <- function(tray) {
  if (is.null(tray)) return(invisible())
  at <- tray$corners
  graphics::rect(at[1, 1], at[1, 2], at[2, 1], at[2, 2], col = "#F1F1F1", border = NA)
  graphics::text(at[1, 1], at[2, 2], tray$caption, c(-0.03, 1.3), cex = 0.65, col = "grey35")
}

draw_ties <- function(xy, ties, directed, radii, style) {
  if (!length(ties)) return(invisible())
  colour <- style$edge.col
  if (is.null(colour)) colour <- grDevices::grey(0.4, min(max(4 / sqrt(nrow(ties)), 0.03), 0.5))
  from <- xy[ties[, 1], , drop = FALSE]
  along <- xy[ties[, 2], , drop = FALSE] - from
  distance <- sqrt(rowSums(along^2))
  left <- distance - radii[ties[, 2]]
  to <- from + along * left / distance
  to[left < graphics::xinch(0.01), ] <- NA # too short to have a direction
  head <- if (directed && !isFALSE(style$usearrows)) 0.05 else 0
  width <- if (is.null(style$edge.lwd)) 0.7 else style$edge.lwd
  graphics::arrows(from[, 1], from[, 2], to[, 1], to[, 2], head, 20, col = colour, lwd = width)
}

# Each actor is whole in its colour among the `faces`, or a pie of its `shares`.
draw_actors <- function(xy, radii, outlines, faces, shares = NULL, palette = NULL) {
  if (nrow(xy) > most_glyphs) {
    shuffled <- order((seq_len(nrow(xy)) * 0.618034) %% 1) # or the last group would hide the rest
    symbol <- c(16, 17, 15, 18)[match(outlines[, 1], c(0, 3, 4), 4)]
    size <- radii / graphics::xinch(0.375 * graphics::par("cin")[2] * graphics::par("cex") / 2)
    graphics::points(xy[shuffled, ],
      pch = symbol[shuffled], col = faces[shuffled], cex = size[shuffled]
    )
    return(invisible())
  }
  for (i in order(-radii)) {
    whole <- arc(xy[i, ], radii[i], 0, 1, outlines[i, ])
    graphics::polygon(whole, col = faces[i], border = NA)
    ends <- cumsum(c(0, shares[i, ]))
    for (g in which(shares[i, ] > 0.002)) {
      slice <- rbind(xy[i, ], arc(xy[i, ], radii[i], ends[g], ends[g + 1], outlines[i, ]))
      graphics::polygon(slice, col = palette[g], border = NA)
    }
    graphics::polygon(whole, border = "grey15", lwd = 0.6)
  }
}

# Return the points of an arc between two fractions of a turn, clockwise from the top. An `outline`
# is a regular polygon's number of sides and the place of a corner; it has the circle's area.
arc <- function(centre, radius, from, to, outline = c(0, 0)) {
  steps <- (0:120) / 120
  turn <- c(from, steps[steps > from & steps < to], to)
  if ((sides <- outline[1]) > 0) {
    from_a_side <- 2 * pi * ((turn - outline[2]) %% (1 / sides)) - pi / sides
    radius <- radius * sqrt(pi / (sides * tan(pi / sides))) / cos(from_a_side)
  }
  cbind(centre[1] + radius * sin(2 * pi * turn), centre[2] + radius * cos(2 * pi * turn))
}
