#' Check a model, and compare fits
#'
#' `lpcm_check()` says whether the model fits the network, and if not what to try. `lpcm_loo()`
#' estimates how well each pair of actors would be predicted if it were left out, without refitting.
#' `lpcm_compare_fits()` sets fits side by side, with those scores where they are comparable.
#'
#' @param fit A fit from [lpcm()].
#' @param draws The number of evenly spaced draws to use; by default 1,000.
#' @param ... Two or more fits, or a list of them. Their names label the columns.
#' @param loo Whether to compute the scores.
#' @return A list that prints as a report.
#' * `lpcm_check()`: a `table` with a row for each check, whether all `passed`, the `problems`, and
#'   the `formula` and `family` to try next, if there are any.
#' * `lpcm_loo()`: `elpd`, its `se`, `p.loo`, a `pointwise` data frame and the `problems`.
#' * `lpcm_compare_fits()`: a `table` with a row for each fit, the matrices `coefficients` and `sd`,
#'   and the `problems`.
#' @examplesIf lpcm_available()
#' plain <- lpcm(monks ~ euclidean(d = 2), seed = 1)
#' lpcm_check(plain)
#' mutual <- lpcm(monks ~ euclidean(d = 2) + mutual, seed = 1)
#' lpcm_compare_fits(plain, mutual)
#' @export
lpcm_check <- function(fit) structure(ask_about(fit, "check"), class = "lpcm_report")

#' @rdname lpcm_check
#' @export
lpcm_loo <- function(fit, draws = NULL) {
  structure(ask_about(fit, "loo", draws = draws), class = "lpcm_report")
}

#' @rdname lpcm_check
#' @export
lpcm_compare_fits <- function(..., loo = TRUE) {
  fits <- list(...)
  labels <- vapply(as.list(substitute(list(...)))[-1], function(x) {
    if (is.name(x)) as.character(x) else ""
  }, "")
  if (length(fits) == 1 && is.list(fits[[1]]) && !inherits(fits[[1]], "lpcm")) {
    fits <- fits[[1]]
    labels <- character(length(fits))
  }
  if (length(fits) < 2) refuse("There is nothing to compare. Give two fits or more.")
  labels[nzchar(names(fits))] <- names(fits)[nzchar(names(fits))]
  labels[!nzchar(labels)] <- paste("fit", which(!nzchar(labels)))
  arguments <- list(fits = unname(lapply(fits, stored)), names = make.unique(labels), loo = loo)
  structure(ask_python("compare_fits", arguments), class = "lpcm_report", compared = arguments)
}

#' @export
print.lpcm_report <- function(x, ...) print.lpcm(x)
