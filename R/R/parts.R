#' Parts of a network
#'
#' Each gives a new network, and says what it made.
#'
#' @param x A network, as anything that [lpcm_network()] takes.
#' @param actors Their names, a truth value for each actor, or the attributes' values to keep, as in
#'   `list(office = "Boston")`. They keep their present order.
#' @param attributes Those that an actor must have. By default, all.
#' @param by An attribute of the ties, such as a layer or a wave: each part then has all the actors,
#'   and the rows with one value, even those that [lpcm_read()] or [lpcm_network()] merged as
#'   repeats. Or an attribute of the actors.
#' @param repeats As in [lpcm_network()], and by default as it was there.
#' @return A `network` object. `lpcm_split()` gives a list of them, named by the values.
#' @examplesIf lpcm_available()
#' ties <- data.frame(from = c("Ann", "Ann", "Bo"), to = c("Bo", "Bo", "Cy"), wave = c(1, 2, 2))
#' waves <- lpcm_split(lpcm_network(ties, repeats = "first"), "wave")
#' first <- lpcm_without_isolates(waves[["1"]])
#' @export
lpcm_subset <- function(x, actors) {
  if (is.factor(actors)) actors <- as.character(actors)
  announced(ask_for_part(x, "subset", if (is.list(actors)) actors else unname(actors)))
}

#' @rdname lpcm_subset
#' @export
lpcm_largest_component <- function(x) announced(ask_for_part(x, "largest_component"))

#' @rdname lpcm_subset
#' @export
lpcm_without_isolates <- function(x) announced(ask_for_part(x, "without_isolates"))

#' @rdname lpcm_subset
#' @export
lpcm_without_missing <- function(x, attributes = NULL) {
  announced(ask_for_part(x, "without_missing", attributes))
}

#' @rdname lpcm_subset
#' @export
lpcm_split <- function(x, by, repeats = NULL) {
  lapply(ask_for_part(x, "split", by, repeats = repeats), announced)
}

ask_for_part <- function(x, method, argument = NULL, ...) {
  arguments <- list(x = as_subject(x), method = method, rows = rows_of(x), ...)
  ask_python("part", c(arguments, list(argument = whole_as_integer(argument))))
}
