#' latentnet's functions, with or without latentnet
#'
#' These take a fit from [lpcm()] whether latentnet is absent, or is attached before or after
#' pylpcm. Given any other object, they pass it on to latentnet or ergm.
#'
#' @param object,x A fit from [lpcm()].
#' @param sample.size,burnin,interval For `control.ergmm()`, the number of draws to keep, the sweeps
#'   to discard, and the sweeps between draws. They fix the run's length, so without a `control` a
#'   fit is usually quicker. For the diagnostics, `burnin` shows the draws that `store.burnin` kept.
#' @param eff.obs As in [lpcm_bic()].
#' @param adjust.beta.var Whether to divide each `beta.var` by its covariate's mean square.
#' @param which.diags Any of `"cor"` and `"raftery"`, which print, and `"acf"` and `"trace"`.
#' @param which.vars A list of parameters with the places to take, as in `list(receiver = 1:3)`.
#'   A place in `Z` is a row of an actor and an axis.
#' @param vertex.i The actors whose positions and random effects to add.
#' @param ... For `gof()`, the arguments of [lpcm_gof()]. Otherwise, latentnet's other settings.
#' @return `gof()` gives the result of [lpcm_gof()], and `bic.ergmm()` that of [lpcm_bic()].
#'   `as.mcmc.list()` gives coda's chains of G, the coefficients, the variances and the
#'   log-likelihood. `mcmc.diagnostics()` gives the `diagnostics` of [summary.lpcm()].
#' @seealso [from-latentnet]
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3), control = control.ergmm(burnin = 1000), seed = 1)
#' bic.ergmm(fit)$overall
#' mcmc.diagnostics(fit, "trace")
#' coda::effectiveSize(coda::as.mcmc.list(fit))
#' @name latentnet-functions
#' @export
gof <- function(object, ...) {
  if (inherits(object, "lpcm")) return(gof.lpcm(object, ...))
  if (inherits(object, "lpcm_ergmm")) return(gof.lpcm_ergmm(object, ...))
  passed_on("ergm", "gof", object)(object, ...)
}

#' @rawNamespace S3method(ergm::gof, lpcm)
gof.lpcm <- function(object, ..., verbose = FALSE) lpcm_gof(object, ...)

#' @rdname latentnet-functions
#' @export
mcmc.diagnostics <- function(object, ...) {
  if (inherits(object, "lpcm")) return(mcmc.diagnostics.lpcm(object, ...))
  passed_on("ergm", "mcmc.diagnostics", object)(object, ...)
}

#' @rdname latentnet-functions
#' @method mcmc.diagnostics lpcm
#' @rawNamespace S3method(ergm::mcmc.diagnostics, lpcm)
mcmc.diagnostics.lpcm <- function(object, which.diags = c("cor", "acf", "trace", "raftery"),
                                  burnin = FALSE, which.vars = NULL, vertex.i = 1, ...) {
  which.diags <- match.arg(which.diags, several.ok = TRUE)
  local_mark(status_of(object))
  chains <- as.mcmc.list(object, burnin = burnin, which.vars = which.vars, vertex.i = vertex.i)
  pooled <- as.matrix(chains)
  moving <- apply(pooled, 2, stats::sd) > 0
  if ("cor" %in% which.diags) print(round(stats::cor(pooled[, moving, drop = FALSE]), 2))
  if ("acf" %in% which.diags) coda::autocorr.plot(chains[[1]][, moving, drop = FALSE], ask = FALSE)
  if ("trace" %in% which.diags) draw(graphics::plot, list(...), x = chains, ask = FALSE)
  if ("raftery" %in% which.diags) {
    # Its quantiles suit only quantities that take many values.
    varied <- apply(pooled, 2, function(x) length(unique(x)) > 100)
    joined <- coda::mcmc(pooled[, varied, drop = FALSE], thin = coda::thin(chains))
    if (any(varied)) print(coda::raftery.diag(joined, r = 0.0125))
  }
  summary(object, character())$diagnostics
}

#' @rdname latentnet-functions
#' @importFrom coda as.mcmc.list
#' @method as.mcmc.list lpcm
#' @export
as.mcmc.list.lpcm <- function(x, ..., burnin = FALSE, which.vars = NULL, vertex.i = NULL) {
  found <- ask_about(x, "chains", ..., burnin = burnin > 0)
  if (burnin > 0 && !is.null(which.vars)) refuse("which.vars does not apply to the burn-in.")
  others <- if (!burnin && length(c(which.vars, vertex.i))) chosen_draws(x, which.vars, vertex.i)
  chains <- lapply(seq_along(found$chains), function(chain) {
    added <- do.call(cbind, lapply(others, function(values) values[chain, ]))
    values <- cbind(if (is.null(which.vars)) found$chains[[chain]], added)
    coda::mcmc(`rownames<-`(values, NULL), start = found$start, thin = found$thin)
  })
  coda::mcmc.list(chains)
}

# Return a matrix by chain and draw for each place that is asked for.
chosen_draws <- function(fit, which.vars, vertex.i) {
  draws <- lpcm_draws(fit)
  if (is.null(which.vars)) {
    effects <- intersect(names(draws), c("sender", "receiver", "sociality"))
    which.vars <- lapply(stats::setNames(nm = effects), function(name) vertex.i)
    places <- as.matrix(expand.grid(vertex.i, seq_len(max(0, dim(draws[["Z"]])[4]))))
    which.vars <- c(if (nrow(places)) list(Z = places), which.vars)
  }
  chosen <- list()
  for (name in names(which.vars)) {
    if (is.null(draws[[name]])) refuse("which.vars names ", name, ", which this fit does not draw.")
    sizes <- dim(draws[[name]])
    places <- matrix(which.vars[[name]], ncol = max(length(sizes) - 2, 1))
    for (row in seq_len(nrow(places))) {
      place <- if (length(sizes) > 2) places[row, ]
      values <- do.call(`[`, c(list(draws[[name]], TRUE, TRUE), place))
      chosen[[paste(c(name, place), collapse = ".")]] <- matrix(values, sizes[1])
    }
  }
  chosen
}

#' @importFrom coda as.mcmc
#' @export
as.mcmc.lpcm <- function(x, ...) as.mcmc.list(x, ...)

#' @rdname latentnet-functions
#' @export
bic.ergmm <- function(object, eff.obs = c("ties", "dyads", "actors"), ...) {
  if (!inherits(object, "lpcm")) {
    return(passed_on("latentnet", "bic.ergmm", object)(object, eff.obs, ...))
  }
  parts <- c("Y", "Z", "sender", "receiver", "sociality", "overall")
  lpcm_bic(object, eff.obs = eff.obs[1], ...)[parts]
}

#' @rdname latentnet-functions
#' @export
control.ergmm <- function(sample.size = 4000, burnin = 10000, interval = 10, ...) {
  if (isNamespaceLoaded("latentnet")) {
    return(latentnet::control.ergmm(sample.size, burnin, interval, ...))
  }
  settings <- list(sample.size = sample.size, burnin = burnin, interval = interval, pilot.runs = 4)
  utils::modifyList(settings, list(...))
}

#' @rdname latentnet-functions
#' @export
ergmm.control <- control.ergmm

#' @rdname latentnet-functions
#' @export
ergmm.prior <- function(..., adjust.beta.var = TRUE) {
  make <- if (isNamespaceLoaded("latentnet")) latentnet::ergmm.prior else list
  make(..., adjust.beta.var = adjust.beta.var)
}

# Return the function of this name that ours hides.
passed_on <- function(package, name, object) {
  if (!requireNamespace(package, quietly = TRUE)) {
    refuse(name, "() needs a fit from lpcm(), not a ", class(object)[1], ".")
  }
  getExportedValue(package, name)
}
