# Actors in the latent space, with their ties and clusters.

draw_scene <- function(scene, pie, labels, edge.col, cluster.col, vertex.cex, given) {
  actors <- rownames(scene$positions)
  named <- chosen_actors(labels, actors)
  xy <- on_page(scene$positions)
  is_flat <- ncol(scene$positions) == 1
  shares <- if (is.null(scene$memberships)) matrix(1, nrow(xy)) else scene$memberships
  palette <- colours(ncol(shares), cluster.col)
  reach <- function(axis) {
    circles <- if (!is_flat && length(scene$radii)) scene$centres[, axis] + scene$radii %o% c(-1, 1)
    grDevices::extendrange(c(xy[, axis], circles), f = 0.05)
  }
  draw(graphics::plot, given,
    x = reach(1), y = reach(2), type = "n", asp = 1, main = scene$title, cex.main = 1,
    xlab = axis_label(1), ylab = if (is_flat) "Actors in order of position" else axis_label(2),
    yaxt = if (is_flat) "n" else "s"
  )
  inch <- graphics::xinch(min(graphics::par("pin") / 5, 1))
  radii <- vertex.cex * inch * min(max(0.5 / sqrt(nrow(xy)), 0.015), 0.09) * if (pie) 1 else 0.7
  radii <- radii * if (is.null(scene$sizes)) rep(1, nrow(xy)) else scene$sizes
  draw_clusters(scene, palette, is_flat)
  draw_ties(xy, scene$ties, scene$directed, radii, edge.col)
  if (!pie) shares <- diag(ncol(shares))[max.col(shares, "first"), , drop = FALSE]
  draw_actors(xy, shares, radii, palette, scene$second_mode)
  draw_labels(xy, radii, actors, named)
  draw_key(palette)
  if (isTRUE(scene$unreliable)) mark_unreliable()
  xy
}

chosen_actors <- function(labels, actors) {
  if (is.null(labels)) labels <- length(actors) <= 70
  if (isTRUE(labels) || isFALSE(labels)) return(seq_along(actors)[labels])
  found <- match(as.character(labels), actors)
  if (anyNA(found)) refuse("labels names ", labels[is.na(found)][1], ", which is not an actor.")
  found
}

# Each name takes the nearest place that is free of actors and other names, with a line if far.
draw_labels <- function(xy, radii, actors, named, size = 0.65) {
  taken <- cbind(xy, radii, radii) # boxes, as centres and half sides
  height <- 0.75 * graphics::strheight("M", cex = size)
  frame <- graphics::par("usr")
  places <- expand.grid(angle = pi / 2 + (0:15) * pi / 8, gap = height * (0:8) * 1.5)
  for (i in named) {
    width <- graphics::strwidth(actors[i], cex = size) / 2 + height / 4
    along <- cbind(cos(places$angle), sin(places$angle))
    foot <- sweep(along * (1.1 * radii[i] + places$gap), 2, xy[i, ], "+")
    centre <- foot + sweep(along / apply(abs(along), 1, max), 2, c(width, height), "*")
    meets <- function(axis, half) {
      abs(outer(taken[, axis], centre[, axis], "-")) < taken[, axis + 2] + half
    }
    outside <- abs(centre[, 1] - mean(frame[1:2])) + width > diff(frame[1:2]) / 2 |
      abs(centre[, 2] - mean(frame[3:4])) + height > diff(frame[3:4]) / 2
    best <- which.min(colSums(meets(1, width) & meets(2, height)) + outside)
    if (places$gap[best] > 0) {
      edge <- xy[i, ] + radii[i] * along[best, ]
      graphics::lines(rbind(edge, foot[best, ]), col = "grey20", lwd = 0.6, lty = 3)
    }
    graphics::text(centre[best, 1], centre[best, 2], actors[i], cex = size)
    taken <- rbind(taken, c(centre[best, ], width, height))
  }
}

# In one dimension, the actors are stacked in order of position.
on_page <- function(positions) {
  if (ncol(positions) > 1) return(positions[, 1:2])
  x <- positions[, 1]
  cbind(Z1 = x, order = 0.75 * diff(range(x)) * rank(x, ties.method = "first") / length(x))
}

draw_clusters <- function(scene, palette, is_flat) {
  for (g in which(!is.na(scene$radii))) {
    centre <- scene$centres[g, ]
    shade <- grDevices::adjustcolor(palette[g], 0.1)
    if (is_flat) {
      ends <- centre + c(-1, 1) * scene$radii[g]
      height <- graphics::par("usr")[3:4]
      graphics::rect(ends[1], height[1], ends[2], height[2], col = shade, border = NA)
    } else {
      graphics::polygon(arc(centre, scene$radii[g], 0, 1), col = shade, border = palette[g])
    }
  }
}

draw_ties <- function(xy, ties, directed, radii, colour) {
  if (!length(ties)) return(invisible())
  if (is.null(colour)) colour <- grDevices::grey(0.4, min(max(4 / sqrt(nrow(ties)), 0.03), 0.5))
  from <- xy[ties[, 1], , drop = FALSE]
  along <- xy[ties[, 2], , drop = FALSE] - from
  distance <- sqrt(rowSums(along^2))
  left <- distance - radii[ties[, 2]]
  to <- from + along * left / distance
  to[left < graphics::xinch(0.01), ] <- NA # too short to have a direction
  head <- if (directed) 0.05 else 0
  graphics::arrows(from[, 1], from[, 2], to[, 1], to[, 2], head, 20, col = colour, lwd = 0.7)
}

draw_actors <- function(xy, shares, radii, palette, second_mode) {
  for (i in seq_len(nrow(xy))) {
    is_square <- isTRUE(second_mode[i])
    ends <- cumsum(c(0, shares[i, ]))
    for (g in which(shares[i, ] > 0.002)) {
      slice <- rbind(xy[i, ], arc(xy[i, ], radii[i], ends[g], ends[g + 1], is_square))
      graphics::polygon(slice, col = palette[g], border = NA)
    }
    graphics::polygon(arc(xy[i, ], radii[i], 0, 1, is_square), border = "grey15", lwd = 0.6)
  }
}

# Return the points of an arc between two fractions of a turn, clockwise from the top.
arc <- function(centre, radius, from, to, is_square = FALSE) {
  steps <- (0:64) / 64
  angle <- 2 * pi * c(from, steps[steps > from & steps < to], to)
  if (is_square) radius <- 0.9 * radius / pmax(abs(sin(angle)), abs(cos(angle)))
  cbind(centre[1] + radius * sin(angle), centre[2] + radius * cos(angle))
}
