#' Fit a latent position cluster model
#'
#' With a range for `G`, one run gives the posterior of the number of clusters. Sampling goes on
#' until each probability has a Monte Carlo error of at most 0.01, or else warns.
#'
#' A formula that latentnet accepts means the same model here, priors included, or is refused with
#' the reason. Its [terms][lpcm-terms] are
#' `euclidean`, `euclidean2` and `bilinear`; `rsender`, `rreceiver` and
#' `rsociality`; latentnet's fixed effects; and those of ergm's terms in which no tie depends on
#' another. `G = 3` has latentnet's prior. `G = 1:10` and `G = "auto"` infer G, under the prior of
#' Ryan, Wyse and Friel (2017). Beyond latentnet, there are `mutual` and `offset`, as in
#' `offset(log(exposure))` or `offset(nodematch("sex"), coef = -Inf)`.
#'
#' A covariate with names or labels is matched to the actors by them; `unname()` takes it in order.
#'
#' Errors have the class `lpcm_error`, and warnings `lpcm_warning`. A doubt about the result is an
#' `lpcm_convergence_warning`, and misfit that can overturn it an `lpcm_model_warning`.
#'
#' @param formula As for latentnet's `ergmm()`. Its left side is anything that [lpcm_network()]
#'   takes. Names and arguments are evaluated in the formula's environment.
#' @param data The network, or a list of objects that the formula names.
#' @param response The edge attribute with the ties' values, or a matrix of them.
#' @param family,fam.par `"Bernoulli"`; `"binomial"` with `list(trials = 3)`; `"Poisson"`;
#'   `"normal"` with `list(prior.var = 1, prior.var.df = 2)`; or with no `fam.par`,
#'   `"negative.binomial"`, `"ordinal"`, `"hurdle.lognormal"` or `"hurdle.negative.binomial"`.
#' @param prior From [lpcm_adaptive_prior()], which is the default where d is inferred,
#'   [lpcm_collapsed_prior()], [lpcm_ergmm_prior()] or [ergmm.prior()].
#' @param control A list of settings, or [control.ergmm()], which fixes the length:
#'   * `mcse`, the largest error to accept, and `max.sweeps` and `time.limit`, when to give up;
#'   * `sample.size`, `burnin` and `interval`, for a run of fixed length;
#'   * `chains` (4) and `threads`, which never changes the draws;
#'   * `likelihood`: `"exact"`, `"approximate"`, or `"auto"`, which chooses by the network's size.
#' @param user.start A list of starting values, such as `list(Z = positions)`.
#' @param tofit latentnet's. `"mle"` and `"pmode"` add that estimate to the summary.
#' @param Z.ref,Z.K.ref Positions to align the draws to, and labels to number the clusters by.
#'   With names, they are matched on the actors that they share with the network.
#' @param seed The same seed gives the same fit as in Python. By default it is drawn from R's
#'   generator, so that [set.seed()] makes a fit reproducible.
#' @param verbose Whether to show progress. By default a run of over two seconds does.
#' @param checkpoint A file that keeps the run as it goes. The same call again takes it up.
#' @param offset.coef As in ergm, the coefficients of the offsets that have no `coef` of their own.
#'   By default 1.
#' @return An object of class `lpcm`, which [saveRDS()] keeps whole. It is a list with `G`, the most
#'   probable number of clusters, and `posterior.G`, `coefficients`, `converged`, `finished`,
#'   `seed`, `kernel`, `likelihood` and `call`. Its `status` is `"converged"`; `"imprecise"`, if it
#'   can be used within its stated errors but needs [lpcm_extend()] to meet its goal; or
#'   `"unreliable"`, if it must not be relied on. It also has [latentnet's parts][from-latentnet],
#'   such as `fit$mkl$Z` and `fit$sample`.
#' @seealso [posterior_G()] and the other results, [summary.lpcm()], [plot.lpcm()],
#'   [predict.lpcm()], [lpcm_check()], [lpcm_gof()], [lpcm_extend()] and [as.ergmm()].
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 1:10), seed = 1)
#' posterior_G(fit)
#' plot(fit, pie = TRUE)
#' @export
lpcm <- function(formula, data = NULL, response = NULL, family = "Bernoulli", fam.par = NULL,
                 prior = NULL, control = list(), user.start = NULL, tofit = NULL, Z.ref = NULL,
                 Z.K.ref = NULL, seed = NULL, verbose = NULL, checkpoint = NULL,
                 offset.coef = NULL) {
  if (is.character(data)) {
    refuse("The second argument is data. For the ties' values, write response = \"", data[1], "\".")
  }
  if (!is.character(family)) refuse("family must be a name in quotes, such as \"Poisson\".")
  if (!isTRUE(file.size(as.character(checkpoint)) > 0)) seed <- seed_or_drawn(seed)
  arguments <- list(
    response = response, family = family, fam.par = fam.par, prior = as_prior(prior),
    control = as_control(control), user.start = without_class(user.start), tofit = tofit,
    Z.ref = Z.ref, Z.K.ref = Z.K.ref, seed = whole_as_integer(seed), verbose = verbose,
    checkpoint = checkpoint, offset.coef = offset.coef
  )
  subject <- translate_formula(formula, data)
  edges <- if (inherits(subject$network, "network")) edge_ends(subject$network)
  as_fit(ask_python("fit", c(subject, arguments)), match.call(), edges)
}

# `edges` keeps the order of the user's own network, which Python has sorted.
as_fit <- function(parts, call = NULL, edges = NULL) {
  parts$kept$edges <- edges
  structure(c(parts, list(call = call)), class = "lpcm")
}

#' Priors
#'
#' `lpcm_collapsed_prior()` is the prior of Ryan, Wyse and Friel (2017), under which G can be
#' inferred. `lpcm_ergmm_prior()` is latentnet's, for a fixed G.
#'
#' @param ... For the collapsed prior, any of:
#'   * `alpha` (3): the clusters' weights are Dirichlet(alpha);
#'   * `delta` (2) and `gamma` (0.103): a cluster's precision is Gamma(delta / 2, gamma / 2);
#'   * `kappa` (0.1): a centre's precision is kappa times its cluster's;
#'   * `gamma.sd` (gamma / 4) and `kappa.sd` (0): the spreads of their hyperpriors;
#'   * `G.rate` (1) of the Poisson prior on G, or `G.weights`, one for each G in the range;
#'   * `beta.mean` (0) and `beta.var` (2) of the intercept.
#'
#'   For latentnet's, the arguments of its `ergmm.prior()`, such as `Z.var` and `beta.var`.
#' @return A list for the `prior` of [lpcm()], which checks it.
#' @examples
#' lpcm_collapsed_prior(gamma = 0.2, G.rate = 3)
#' @export
lpcm_collapsed_prior <- function(...) list(kind = "collapsed", ...)

#' @rdname lpcm_collapsed_prior
#' @export
lpcm_ergmm_prior <- function(...) list(kind = "ergmm", ...)

#' The adaptive prior
#'
#' The collapsed prior, with the clusters' spread and separation learnt from the data. It is the
#' default where d is inferred, and an option for a fixed d.
#'
#' No units or origins matter. In a model with an intercept, covariates are centred, so the
#' intercept is the linear predictor at their means, which [summary.lpcm()] lists. Slopes stay in
#' the covariates' own units. Under the normal family the settings are for the response less its
#' mean, over half its standard deviation, and `fam.par` may be left out.
#'
#' @param ... Any of:
#'   * `alpha` (3): the clusters' weights are Dirichlet(alpha);
#'   * `delta` (4) and `gamma` (4): a cluster's precision is Gamma(delta / 2, gamma / 2);
#'   * `kappa` (0.15): a centre's precision is kappa times its cluster's;
#'   * `gamma.sd` (gamma) and `kappa.sd` (kappa): the spreads of their hyperpriors;
#'   * `G.rate` (1) of the Poisson prior on G, or `G.weights`, one for each G in the range;
#'   * `beta.mean` (0) and `beta.var` (100) of the intercept;
#'   * `slope.var` (9) of what one standard deviation of a covariate adds to the predictor.
#' @return A list for the `prior` of [lpcm()], which checks it.
#' @seealso [lpcm_collapsed_prior()]
#' @examples
#' lpcm_adaptive_prior(G.rate = 3)
#' @export
lpcm_adaptive_prior <- function(...) list(kind = "adaptive", ...)

as_prior <- function(prior) {
  kinds <- c("adaptive", "collapsed", "ergmm")
  if (is.null(prior) || (is.list(prior) && isTRUE(prior[["kind"]] %in% kinds))) {
    return(prior)
  }
  if (!is.null(attr(prior, "lacks"))) {
    refuse(
      "This is the prior of a fit under the collapsed prior, which has no form in latentnet's ",
      "terms. Give the same lpcm_collapsed_prior() or lpcm_adaptive_prior() as that fit had."
    )
  }
  if (!is.list(prior) || is.null(prior[["adjust.beta.var"]])) {
    refuse(
      "prior must come from lpcm_collapsed_prior(), lpcm_adaptive_prior(), lpcm_ergmm_prior() ",
      "or ergmm.prior()."
    )
  }
  do.call(lpcm_ergmm_prior, unclass(prior))
}

# control.ergmm() lists every setting, so keep only the run's length and those that were changed.
as_control <- function(control) {
  if (!length(control)) return(NULL)
  if (is.atomic(control)) control <- as.list(control)
  if (!is.list(control) || is.null(control[["pilot.runs"]])) return(control)
  usual <- control.ergmm()
  same <- vapply(names(control), function(name) identical(control[[name]], usual[[name]]), TRUE)
  control[!same | names(control) %in% c("sample.size", "burnin", "interval")]
}

#' Go on with a fit, join fits, and share them with Python
#'
#' `lpcm_extend()` samples further: until the diagnostics pass, or for a fit that has passed as long
#' again. `lpcm_interrupted()` gives the draws so far of a run that you have just interrupted, and
#' `lpcm_extend()` finishes it. `merge()` joins fits of one model from different seeds.
#'
#' `lpcm_save()` and `lpcm_load()` use the file that Python's `fit.save()` and `pylpcm.load()` do.
#' `lpcm_write()` writes the results for other programs.
#'
#' @param fit,x,y Fits from [lpcm()].
#' @param ... For `lpcm_extend()`, any of `sample.size` (exactly so many more draws), `mcse`,
#'   `max.sweeps`, `time.limit`, `verbose` and `checkpoint`. For `merge()`, more fits.
#' @param path The file, or for CSV tables a folder.
#' @param format `"csv"`, `"xlsx"`, `"graphml"` for Gephi, or `"html"` for one page to explore in a
#'   browser, offline. By default the path's ending decides.
#' @param attributes The actors' attributes to put in that page; by default all.
#' @param G,d The number of clusters and the dimension; by default the most probable.
#' @return A fit. `lpcm_save()` and `lpcm_write()` give `path`, invisibly.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2), seed = 1)
#' path <- lpcm_save(lpcm_extend(fit, sample.size = 400), tempfile())
#' lpcm_load(path)
#' @export
lpcm_extend <- function(fit, ...) as_fit(ask_about(fit, "extend", ...), fit$call, fit$kept$edges)

#' @rdname lpcm_extend
#' @export
lpcm_interrupted <- function() as_fit(ask_python("interrupted"))

#' @rdname lpcm_extend
#' @export
merge.lpcm <- function(x, y, ...) {
  fits <- unname(lapply(list(x, y, ...), stored))
  as_fit(ask_python("merge", list(fits = fits)), x$call, x$kept$edges)
}

#' @rdname lpcm_extend
#' @export
lpcm_save <- function(fit, path) {
  ask_about(fit, "save", path = path)
  invisible(path)
}

#' @rdname lpcm_extend
#' @export
lpcm_load <- function(path) as_fit(ask_python("load", list(path = path)))

#' @rdname lpcm_extend
#' @export
lpcm_write <- function(fit, path, format = NULL, G = NULL, d = NULL, attributes = NULL) {
  ending <- intersect(tolower(tools::file_ext(path)), c("xlsx", "graphml", "html"))
  if (is.null(format)) format <- c(ending, "csv")[1]
  ask_about(fit, "write", path = path, format = format, G = G, d = d, attributes = attributes)
  invisible(path)
}
