# The legends of a plot of actors. A key has a `title` and a data frame of `entries`.

key_size <- 0.75

cluster_key <- function(palette) {
  if (length(palette) < 2) return(list())
  entries <- data.frame(label = seq_along(palette), colour = palette, size = 1, shape = 0)
  list(list(title = "Cluster", entries = entries))
}

# The room that the keys need, in inches.
keys_width <- function(keys) {
  texts <- unlist(lapply(keys, function(key) c(key$title, paste("MMM", key$entries$label))))
  max(0, 1.3 * graphics::strwidth(texts, "inches", cex = key_size))
}

# `usual` is the radius of an actor of size 1.
draw_keys <- function(keys, outlines, left, usual) {
  if (!length(keys)) return(invisible())
  rows <- sum(vapply(keys, function(key) nrow(key$entries) + 1.5, 1))
  heights <- graphics::par("usr")[3:4]
  step <- min(1.9 * graphics::strheight("M", cex = key_size), diff(heights) / (rows + 1))
  y <- heights[2] - step
  for (key in keys) {
    graphics::text(left, y, key$title, adj = 0, cex = key_size, font = 2)
    entries <- key$entries
    at <- cbind(left + step / 2, y - step * seq_len(nrow(entries)))
    radii <- entries$size * if (any(entries$size != 1)) usual else 0.33 * step
    draw_actors(at, radii, outlines[entries$shape + 1, , drop = FALSE], entries$colour)
    graphics::text(left + 1.3 * step, at[, 2], entries$label, adj = 0, cex = key_size)
    y <- min(at[, 2]) - 1.5 * step
  }
}

# For plots that have no room kept for a key.
draw_key <- function(palette) {
  if (length(palette) < 2) return(invisible())
  corner <- graphics::par("usr")[c(2, 4)]
  graphics::legend(corner[1], corner[2], seq_along(palette),
    col = palette, pch = 16, bty = "n", cex = 0.8, x.intersp = 0.5, xpd = NA
  )
}
