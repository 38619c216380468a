#' Describe the clusters
#'
#' `lpcm_profile()` gives each cluster's size and its make-up by an attribute: each category's
#' share, or a quantity's average. `lpcm_tie_chances()` gives the chance of a tie within each
#' cluster and between each two. `lpcm_agreement()` compares [lpcm_partition()] with another fit's
#' or with an attribute, on the actors that both have. Intervals allow for the doubt about who is in
#' which cluster.
#'
#' @param fit A fit from [lpcm()].
#' @param attribute An attribute's name, or a value for each actor, as `color` in [plot.lpcm()].
#' @param other Another fit, or such an attribute.
#' @param G,d The number of clusters and the dimension; by default the most probable.
#' @param interval The probability of the central posterior interval.
#' @param categorical By default, whole numbers with up to 12 values are taken for categories.
#' @param values Whether to give the average value in place of the chance of a tie.
#' @return `lpcm_profile()` gives a data frame with a row for each cluster, in which each mean is
#'   followed by its interval's ends. `lpcm_tie_chances()` gives one with a row for each pair of
#'   clusters, and the share of its dyads that were `observed` to be tied. `lpcm_agreement()` gives
#'   a list that prints as a report, with the adjusted Rand index `ari` and the cross `table`.
#' @seealso [lpcm_table()], to print these for a paper.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3), seed = 1)
#' lpcm_table(lpcm_profile(fit, "group"))
#' lpcm_tie_chances(fit)
#' lpcm_agreement(fit, "group")
#' @export
lpcm_profile <- function(fit, attribute, G = NULL, d = NULL, interval = 0.95, categorical = NULL) {
  ask_about(fit, "profile",
    attribute = attribute, G = G, d = d, interval = interval, categorical = categorical
  )
}

#' @rdname lpcm_profile
#' @export
lpcm_tie_chances <- function(fit, G = NULL, d = NULL, interval = 0.95, values = FALSE) {
  ask_about(fit, "tie_chances", G = G, d = d, interval = interval, values = values)
}

#' @rdname lpcm_profile
#' @export
lpcm_agreement <- function(fit, other, interval = 0.95) {
  other <- if (inherits(other, "lpcm")) list(other.fit = stored(other)) else list(other = other)
  found <- do.call(ask_about, c(list(fit, "agreement", interval = interval), other))
  structure(found, class = "lpcm_report")
}

#' Predict the clusters and ties of new actors
#'
#' Each new actor is placed among the fit's, which stay as they were.
#'
#' @param fit A fit from [lpcm()].
#' @param vertices The new actors' names, or a data frame of their attributes with a column `name`.
#' @param ties A data frame of `from`, `to` and perhaps a value, in which each row joins a new actor
#'   and a fitted one. A value of 0 says that there is no tie.
#' @param complete Whether the dyads that are not listed have no tie, or are unknown. `"sent"` or
#'   `"received"` says so of one direction.
#' @param ... Any of `G`, `d`, `interval` and `seed`; `second.mode`, for new actors of a bipartite
#'   network who have no listed tie; and `data`, a list of any variables that the formula names,
#'   with the new actors last in their mode.
#' @return A list that prints as a report, with the matrix `memberships` and the data frame `ties`.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3), seed = 1)
#' lpcm_predict_actors(fit, "Novice", data.frame(from = "Novice", to = c("Basil", "Elias")), "sent")
#' @export
lpcm_predict_actors <- function(fit, vertices, ties = NULL, complete = FALSE, ...) {
  tables <- lapply(list(vertices = vertices, ties = ties), function(x) {
    if (is.matrix(x)) x <- as.data.frame(x)
    if (is.data.frame(x)) x[] <- lapply(x, whole_as_integer)
    if (is.atomic(x) && length(x)) data.frame(name = whole_as_integer(x)) else x
  })
  others <- lapply(list(complete = complete, ...), whole_as_integer)
  structure(do.call(ask_about, c(list(fit, "new_actors"), tables, others)), class = "lpcm_report")
}

#' A table for a paper
#'
#' Each interval stands beside its estimate, names stay text, and a probability that is too small to
#' estimate is written as a bound.
#'
#' @param x A fit or its summary, for the coefficients; a result of [lpcm_compare_fits()]; or a data
#'   frame, such as [lpcm_profile()] gives.
#' @param style `"markdown"`, `"text"`, or `"latex"` that needs no package.
#' @param digits The number of decimals.
#' @return The text, which prints as it is. Save it with [writeLines()].
#' @examplesIf lpcm_available()
#' lpcm_table(lpcm(karate ~ euclidean(d = 2) + nodematch("club"), seed = 1), "latex")
#' @export
lpcm_table <- function(x, style = "markdown", digits = 2) {
  if (inherits(x, "summary.lpcm")) x <- attr(x, "fit")
  subject <- attr(x, "compared")
  if (is.data.frame(x)) subject <- list(frame = x)
  if (is.null(subject)) subject <- list(fit = stored(x))
  text <- ask_python("format", c(subject, list(style = style, digits = digits)))
  structure(text, class = "lpcm_table")
}

#' @export
print.lpcm_table <- function(x, ...) {
  writeLines(x)
  invisible(x)
}

#' The actors and the ties as data frames, for ggplot2 and ggraph
#'
#' The coordinates are those of the default picture of [plot.lpcm()]. An actor that is not `placed`
#' has no known place, so it is best left out, as are its ties.
#'
#' @param fit A fit from [lpcm()].
#' @param G,d,mode As in [lpcm_positions()].
#' @return `lpcm_actors()` gives each actor's `name`, `x`, `y`, whether it is `placed`, its degree,
#'   cluster and random effects, and its attributes. `lpcm_ties()` gives each tie's `from`, `to`,
#'   `x`, `y`, `xend`, `yend`, whether both ends are `placed`, and its attributes.
#' @examplesIf lpcm_available() && requireNamespace("ggplot2", quietly = TRUE)
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3), seed = 1)
#' library(ggplot2)
#' ggplot(lpcm_actors(fit), aes(x, y)) +
#'   geom_segment(aes(xend = xend, yend = yend), lpcm_ties(fit), colour = "grey") +
#'   geom_point(aes(colour = cluster, size = degree)) +
#'   coord_equal()
#' @export
lpcm_actors <- function(fit, G = NULL, d = NULL, mode = NULL) {
  ask_about(fit, "frames", G = G, d = d, mode = mode)$actors
}

#' @rdname lpcm_actors
#' @export
lpcm_ties <- function(fit, G = NULL, d = NULL, mode = NULL) {
  ask_about(fit, "frames", G = G, d = d, mode = mode)$ties
}
