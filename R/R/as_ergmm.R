#' A fit as latentnet's own object
#'
#' The result holds the draws with `G` clusters, for latentnet's own `plot()`, `summary()`,
#' `predict()` and `mcmc.diagnostics()`. It needs latentnet. `simulate()` and `gof()` on it are
#' pylpcm's, because latentnet's give an undirected network too many ties.
#'
#' Under the collapsed prior, the clusters' means, variances and weights are drawn from their
#' conditional distributions, and the object's `prior` on positions is only latentnet's default.
#' Its chains are joined into one, since they have different numbers of draws with that G.
#'
#' @param fit A fit from [lpcm()].
#' @param G,d The number of clusters and the dimension; by default the most probable.
#' @param tofit Any of `"mle"` and `"pmode"`, to add beside the MKL estimate.
#' @return An object of class `ergmm`.
#' @examplesIf lpcm_available() && nzchar(system.file(package = "latentnet"))
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 1:10), control = list(mcse = 0.02), seed = 1)
#' plot(as.ergmm(fit, G = 3), pie = TRUE)
#' @export
as.ergmm <- function(fit, G = NULL, tofit = NULL, d = NULL) {
  if (!requireNamespace("latentnet", quietly = TRUE)) {
    refuse_setup("as.ergmm() needs latentnet. Run install.packages(\"latentnet\").")
  }
  ask_about(fit, "check_for_latentnet")
  part <- function(name) without_class(latentnet_part(fit, name, G, d))
  made <- ergmm_model(ask_about(fit, "model", G = G, d = d))
  draws <- ask_about(fit, "sample", G = G, d = d)
  sample <- structure(latentnet::as.ergmm.par.list(draws$draws), Q = draws$Q)
  object <- list(
    sample = sample, model = as_model(made$model, fit, G, d), start = sample[[1]],
    prior = utils::modifyList(made$prior, ask_about(fit, "prior")$settings),
    control = c(part("control"), verbose = FALSE), mcmc.mle = sample[[which.max(draws$draws$lpY)]]
  )
  kinds <- stats::setNames(nm = union("mkl", tofit))
  structure(c(object, lapply(kinds, part)), class = c("lpcm_ergmm", "ergmm"))
}

#' @export
simulate.lpcm_ergmm <- function(object, nsim = 1, seed = NULL, ...) {
  about <- attributes(object$model)
  drawn <- simulate(about$fit, nsim, seed, G = about$G, d = about$d, ...)
  if (nsim == 1) return(drawn)
  parts <- list(formula = object$model$formula, networks = drawn$networks)
  structure(c(parts, list(stats = NULL, coef = NULL)), class = "network.list")
}

#' @rawNamespace S3method(ergm::gof, lpcm_ergmm)
gof.lpcm_ergmm <- function(object, ..., verbose = FALSE) {
  about <- attributes(object$model)
  lpcm_gof(about$fit, ..., G = about$G, d = about$d)
}

# latentnet lays out the model without covariates, and ours are then put in as numbers.
ergmm_model <- function(parts) {
  if (length(parts$ties$fam.par$trials) > 1 && utils::packageVersion("latentnet") < "2.12") {
    refuse("latentnet takes a matrix of trials only from version 2.12. Update it.")
  }
  written <- tryCatch(str2lang(parts$formula), error = function(condition) NULL)
  latent <- if (parts$d) call(parts$space, d = as.numeric(parts$d), G = as.numeric(parts$G))
  terms <- c(latent, lapply(parts$random, as.name))
  right <- Reduce(function(left, term) call("+", left, term), terms[-1], c(terms, 1)[[1]])
  is_written <- is.call(written) && length(written) == 3 && is.name(written[[2]])
  name <- if (is_written) as.character(written[[2]]) else "net"
  scope <- list2env(stats::setNames(list(parts$network), name), parent = asNamespace("latentnet"))
  formula <- stats::as.formula(call("~", as.name(name), right), scope)
  made <- suppressWarnings(utils::getFromNamespace("ergmm.get.model", "latentnet")(
    formula, parts$ties$response, parts$ties$family, parts$ties$fam.par, latentnet::ergmm.prior()
  ))
  own <- list(
    X = parts$X, p = length(parts$X), coef.names = as.character(parts$coef.names),
    intercept = parts$intercept, response = parts$response
  )
  made$model[names(own)] <- own
  if (is.call(written)) made$model$formula[[3]] <- fixed_terms(written[[length(written)]], parts)
  made
}

# Rewrite the user's terms so that the latent term has this one d and G.
fixed_terms <- function(term, parts) {
  if (!is.call(term)) return(term)
  if (one_line(term[[1]]) %in% c("euclidean", "euclidean2", "bilinear")) {
    term <- match.call(function(d, G, ...) NULL, term)
    term$d <- as.numeric(parts$d)
    if (parts$G > 0) term$G <- as.numeric(parts$G)
  } else if (one_line(term[[1]]) %in% c("+", "-", "(")) {
    term[-1] <- lapply(as.list(term)[-1], fixed_terms, parts)
  }
  term
}
