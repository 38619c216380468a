#' A fit's results
#'
#' Actors are named, and clusters are counted from 1 in the order of the first actor in each.
#'
#' @param fit A fit from [lpcm()].
#' @param G Use the draws with this many clusters; by default the most probable number.
#' @param d If the dimension was inferred, use the draws with this one. By default positions and
#'   clusters are those of the most probable d, and P(G) is averaged over d.
#' @param mode A row of `lpcm_modes()`, whose own G is then the default. Without it, and where
#'   several modes matter, positions come from the most probable mode given G.
#' @param type `"mkl"`, `"mle"`, `"pmode"` or `"pmean"`, as in latentnet.
#' @param eff.obs The sample size in the BIC's penalty: `"ties"`, `"dyads"`, `"actors"` or a number.
#' @param gamma.multiples The multiples of the prior mean of gamma to refit with.
#' @return
#' * `posterior_G()`: a data frame with each `G`, its `probability`, that one's Monte Carlo error
#'   `mcse`, and `occupied`, the probability that exactly so many clusters have a member.
#' * `posterior_d()`: the same for `d`, with its `log.evidence` against the most probable d, which
#'   is `fit$d`. `posterior_dG()`: the joint probabilities, with a row for each d.
#' * `lpcm_positions()`, `lpcm_memberships()`, `lpcm_random_effects()`: posterior means, with a row
#'   for each actor. `lpcm_clusters()`: each actor's likeliest cluster.
#' * `lpcm_layout()`: the positions that `plot()` draws, whose distances follow their posterior
#'   means, with each actor's `scatter` and whether it is `placed`.
#' * `lpcm_modes()`: a data frame with each `mode` of the layout, its `weight`, that one's `mcse`,
#'   its mean log-likelihood `lpY` and its most probable `G`.
#' * `lpcm_coclustering()`: the probability that two actors share a cluster, averaged over G.
#' * `lpcm_estimate()`, `lpcm_bic()`: lists under latentnet's names.
#' * `lpcm_draws()`: a list of arrays by chain and draw; given `G`, pooled and relabelled.
#' * `lpcm_sensitivity()`: a data frame of P(G) from refits under other priors on gamma and G.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 1:10), control = list(mcse = 0.02), seed = 1)
#' table(lpcm_clusters(fit), network::get.vertex.attribute(monks, "group"))
#' @export
posterior_G <- function(fit, d = NULL) {
  stored(fit)
  if (is.null(d)) fit$posterior.G else ask_about(fit, "posterior_G", d = d)
}

#' @rdname posterior_G
#' @export
posterior_d <- function(fit) ask_about(fit, "posterior_d")

#' @rdname posterior_G
#' @export
posterior_dG <- function(fit) {
  joint <- ask_about(fit, "posterior_dG")
  names(dimnames(joint)) <- c("d", "G")
  joint
}

#' @rdname posterior_G
#' @export
lpcm_positions <- function(fit, G = NULL, mode = NULL, d = NULL) {
  ask_about(fit, "positions", G = G, mode = mode, d = d)
}

#' @rdname posterior_G
#' @export
lpcm_layout <- function(fit, G = NULL, mode = NULL, d = NULL) {
  ask_about(fit, "layout", G = G, mode = mode, d = d)
}

#' @rdname posterior_G
#' @export
lpcm_modes <- function(fit, d = NULL) ask_about(fit, "modes", d = d)

#' @rdname posterior_G
#' @export
lpcm_memberships <- function(fit, G = NULL, d = NULL) ask_about(fit, "memberships", G = G, d = d)

#' @rdname posterior_G
#' @export
lpcm_clusters <- function(fit, G = NULL, d = NULL) ask_about(fit, "clusters", G = G, d = d)

#' @rdname posterior_G
#' @export
lpcm_coclustering <- function(fit) ask_about(fit, "coclustering")

#' @rdname posterior_G
#' @export
lpcm_random_effects <- function(fit) ask_about(fit, "random_effects")

#' @rdname posterior_G
#' @export
lpcm_estimate <- function(fit, type = "mkl", G = NULL, d = NULL) {
  ask_about(fit, "estimate", type = type, G = G, d = d)
}

#' @rdname posterior_G
#' @export
lpcm_bic <- function(fit, G = NULL, eff.obs = "ties", d = NULL) {
  ask_about(fit, "bic", G = G, eff.obs = eff.obs, d = d)
}

#' @rdname posterior_G
#' @export
lpcm_draws <- function(fit, G = NULL, d = NULL) {
  found <- ask_about(fit, "draws", G = G, d = d)
  draws <- found$draws
  axis <- if (is.null(G)) 3 else 2
  for (name in intersect(names(draws), c("beta", "Z", "Z.K", "sender", "receiver", "sociality"))) {
    labels <- vector("list", length(dim(draws[[name]])))
    labels[axis] <- list(if (name == "beta") found$coefficients else found$actors)
    dimnames(draws[[name]]) <- labels
  }
  draws
}

#' @rdname posterior_G
#' @export
lpcm_sensitivity <- function(fit, gamma.multiples = c(0.25, 0.5, 1, 2, 4)) {
  ask_about(fit, "sensitivity", gamma.multiples = gamma.multiples)
}

#' Summarise a fit
#'
#' @param object,x A fit from [lpcm()], or its summary.
#' @param point.est Which of `"mkl"`, `"mle"` and `"pmode"` to show beside the posterior means.
#' @param quantiles Of each coefficient and variance.
#' @param bic.eff.obs As `eff.obs` in [lpcm_bic()]. The BIC is shown with `"mkl"`.
#' @param se latentnet's. The MLE always has its standard errors.
#' @param ... Must be empty.
#' @return `summary()` gives a list that prints as a report, with the data frames `coefficients`,
#'   `variances`, `clusters`, `modes` and `diagnostics`, any `bic`, the `status`, the
#'   `problems` of a fit that has not converged, and the `check` of [lpcm_check()].
#'   As in latentnet, it also has `pmean`, `mkl`, `mle` and `pmode`, each with its `coef.table`.
#'   `coef()` gives the coefficients' posterior means, averaged over G.
#' @examplesIf lpcm_available()
#' fit <- lpcm(karate ~ euclidean(d = 2) + nodematch("club"), seed = 1)
#' summary(fit)
#' coef(fit)
#' @export
summary.lpcm <- function(object, point.est = NULL, quantiles = c(0.025, 0.975),
                         bic.eff.obs = "ties", ..., se = TRUE) {
  found <- if (nargs() == 1 && !lpcm_available()) object$kept$summary
  if (is.null(found)) {
    found <- ask_about(
      object, "summary",
      point.est = point.est, quantiles = as.list(quantiles), bic.eff.obs = bic.eff.obs[1], ...
    )
  }
  structure(found, class = "summary.lpcm", fit = object, eff.obs = bic.eff.obs[1])
}

#' @rdname summary.lpcm
#' @export
coef.lpcm <- function(object, ...) object$coefficients

#' @rdname summary.lpcm
#' @export
print.lpcm <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

#' @export
print.summary.lpcm <- print.lpcm

#' Predict ties and simulate networks
#'
#' Both average over the draws, and so over G and d unless one is named.
#'
#' @param object A fit from [lpcm()].
#' @param type `"post"`, or one set of parameters: `"mkl"`, `"mle"`, `"pmode"`, `"pmean"`,
#'   `"start"`, a draw's number or a list.
#' @param G,d Use only the draws with this many clusters, or dimensions.
#' @param pairs Only these dyads: a matrix or data frame of two columns of actors' names.
#' @param interval A probability such as 0.95, for a data frame in which each dyad's expected value
#'   runs from `low` to `high`. Valued ties also get the interval of a new value.
#' @param nsim The number of networks.
#' @param seed By default, one from R's generator.
#' @param par A list of parameters to simulate from. What it lacks is drawn from the prior.
#' @param ... Must be empty.
#' @return `predict()` gives a matrix of expected values, with senders as rows and `NA` where there
#'   is no dyad; for `pairs`, a data frame. `simulate()` gives a `network`, or a list of `nsim`,
#'   which is also its own `$networks`.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2), seed = 1)
#' predict(fit)[1:3, 1:3]
#' network::network.edgecount(simulate(fit))
#' @importFrom stats coef predict simulate
#' @export
predict.lpcm <- function(object, type = "post", G = NULL, pairs = NULL, ..., d = NULL,
                         interval = NULL) {
  if (is.matrix(pairs) || is.data.frame(pairs)) {
    pairs <- as.data.frame(lapply(as.data.frame(pairs), whole_as_integer))
  }
  ask_about(object, "predict",
    type = without_class(type), G = G, d = d, pairs = pairs,
    interval = interval, ...
  )
}

#' @rdname predict.lpcm
#' @export
simulate.lpcm <- function(object, nsim = 1, seed = NULL, G = NULL, par = NULL, ..., d = NULL) {
  seed <- seed_or_drawn(seed)
  par <- without_class(par)
  networks <- ask_about(object, "simulate", nsim = nsim, seed = seed, G = G, d = d, par = par, ...)
  if (nsim == 1) return(networks[[1]])
  structure(networks, class = c("lpcm_networks", "list"), formula = formula_text(object))
}

#' @export
`[[.lpcm_networks` <- function(x, name, ...) {
  if (identical(name, "formula")) return(stats::as.formula(attr(x, "formula"), globalenv()))
  if (identical(name, "networks")) return(c(unclass(x)))
  if (is.character(name)) refuse("Simulated networks have only the parts networks and formula.")
  NextMethod()
}

#' @export
`$.lpcm_networks` <- function(x, name) x[[name]]

#' @export
print.lpcm_networks <- function(x, ...) {
  cat(length(x), "networks simulated from", attr(x, "formula"), "\n")
  invisible(x)
}

formula_text <- function(fit) sub("^Fit: ", "", sub("\n.*", "", fit$text))
