#' R's usual methods for a fit
#'
#' Coefficients are summarised over every G and d.
#'
#' @param object,x A fit from [lpcm()].
#' @param parm The names or numbers of the coefficients; by default all.
#' @param level,conf.level The probability of the central posterior interval.
#' @param conf.int Whether to add that interval.
#' @param type `"response"`, or `"pearson"` to divide by the predictive standard deviation.
#' @param ... For `BIC()`, more fits. For `loo()`, the arguments of `loo::loo()`.
#' @return
#' * `confint()`, `vcov()`: the coefficients' posterior quantiles and covariances.
#' * `nobs()`: the number of observed dyads.
#' * `fitted()`, `residuals()`: matrices with senders as rows, and `NA` where there is no dyad.
#' * `logLik()`: the log-likelihood at the MKL estimate. Its `df` counts the positions and effects.
#' * `BIC()`: latentnet's, as in [lpcm_bic()]. It has the mixture's part too, so it does not follow
#'   from `logLik()`.
#' * `tidy()`, `glance()`: broom's data frames, which modelsummary reads. `p.value` is twice the
#'   posterior probability of the less likely sign.
#' * `as_draws()`: the posterior package's array of the coefficients, variances, G and `lpY`.
#' * `loo()`: the loo package's result, for leaving out each pair of actors. It holds every pair in
#'   every draw of the most probable d, so [lpcm_loo()] needs far less memory.
#' @examplesIf lpcm_available()
#' fit <- lpcm(karate ~ euclidean(d = 2) + nodematch("club"), seed = 1)
#' confint(fit)
#' range(residuals(fit), na.rm = TRUE)
#' @importFrom stats confint vcov nobs fitted residuals logLik BIC
#' @name lpcm-methods
#' @export
confint.lpcm <- function(object, parm, level = 0.95, ...) {
  draws <- coefficient_draws(object)
  if (!missing(parm)) draws <- draws[, parm, drop = FALSE]
  intervals(draws, level)
}

coefficient_draws <- function(fit) ask_about(fit, "scalars")[, seq_along(coef(fit)), drop = FALSE]

intervals <- function(draws, level) {
  if (!isTRUE(level > 0 && level < 1)) refuse("The level must be between 0 and 1, such as 0.95.")
  ends <- (1 + c(-level, level)) / 2
  found <- vapply(seq_len(ncol(draws)), function(k) stats::quantile(draws[, k], ends), ends)
  matrix(t(found), ncol = 2, dimnames = list(colnames(draws), paste(signif(100 * ends, 4), "%")))
}

#' @rdname lpcm-methods
#' @export
vcov.lpcm <- function(object, ...) stats::cov(coefficient_draws(object))

#' @rdname lpcm-methods
#' @export
nobs.lpcm <- function(object, ...) ask_about(object, "nobs")

#' @rdname lpcm-methods
#' @export
fitted.lpcm <- function(object, ...) predict(object)

#' @rdname lpcm-methods
#' @export
residuals.lpcm <- function(object, type = c("response", "pearson"), ...) {
  ask_about(object, "residuals", pearson = match.arg(type) == "pearson")
}

#' @rdname lpcm-methods
#' @export
logLik.lpcm <- function(object, ...) {
  found <- ask_about(object, "log_likelihood")
  structure(found$value, df = found$df, nobs = nobs(object), class = "logLik")
}

#' @rdname lpcm-methods
#' @export
BIC.lpcm <- function(object, ...) {
  values <- vapply(list(object, ...), function(fit) lpcm_bic(fit)$overall, 1)
  if (length(values) == 1) return(values)
  data.frame(BIC = values, row.names = make.unique(as.character(match.call()[-1])))
}

#' @rdname lpcm-methods
#' @exportS3Method generics::tidy
tidy.lpcm <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  draws <- ask_about(x, "scalars")
  tail <- 2 * pmin(colMeans(draws <= 0), colMeans(draws >= 0))
  table <- data.frame(
    term = as.character(colnames(draws)), estimate = colMeans(draws), row.names = NULL,
    std.error = sqrt(diag(stats::cov(draws))),
    p.value = replace(tail, seq_along(tail) > length(coef(x)), NA)
  )
  if (conf.int) table[c("conf.low", "conf.high")] <- unname(intervals(draws, conf.level))
  table
}

#' @rdname lpcm-methods
#' @exportS3Method generics::glance
glance.lpcm <- function(x, ...) {
  probability <- round(max(posterior_G(x)$probability), 3)
  data.frame(nobs = nobs(x), d = x$d, G = x$G, probability.G = probability, status = status_of(x))
}

#' @rdname lpcm-methods
#' @exportS3Method posterior::as_draws
as_draws.lpcm <- function(x, ...) posterior::as_draws_array(as.mcmc.list(x, ...))

#' @rdname lpcm-methods
#' @exportS3Method loo::loo
loo.lpcm <- function(x, ...) {
  values <- ask_about(x, "pointwise")
  draw(loo::loo, list(...), x = values, r_eff = loo::relative_eff(exp(values)))
}
