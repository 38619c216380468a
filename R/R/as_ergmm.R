#' A fit as latentnet's own object
#'
#' The result holds the draws with `G` clusters, so that latentnet's `plot()`, `summary()`,
#' `predict()`, `simulate()`, `gof()` and `mcmc.diagnostics()` work on it. It needs latentnet.
#'
#' Its limits then apply: `gof()` of an undirected network needs `GOF = ~degree`, and its
#' simulations of a bipartite network ignore the modes. [lpcm_gof()] has neither.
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
  parts <- ask_about(fit, "as_ergmm", G = G, d = d, tofit = tofit)
  if (length(parts$ties$fam.par$trials) > 1) refuse("latentnet takes only one number of trials.")
  made <- ergmm_model(parts)
  sample <- latentnet::as.ergmm.par.list(parts$sample)
  control <- latentnet::control.ergmm(
    sample.size = length(parts$sample$lpY), burnin = parts$burnin, interval = parts$interval
  )
  control$verbose <- FALSE
  estimates <- lapply(parts$estimates, lapply, unname)
  clusters <- intersect(names(estimates$mkl), c("Z.mean", "Z.var", "Z.K", "Z.pK", "Z.pZK"))
  if (parts$G && !anyNA(estimates$mkl$Z.var)) estimates$mkl$mbc <- estimates$mkl[clusters]
  object <- list(
    sample = sample, model = made$model, prior = utils::modifyList(made$prior, parts$prior),
    control = control, start = sample[[1]], mcmc.mle = sample[[which.max(parts$sample$lpY)]]
  )
  structure(c(object, estimates), class = "ergmm")
}

# latentnet lays out the model without covariates, and ours are then put in as numbers.
ergmm_model <- function(parts) {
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
    X = unname(parts$X), p = length(parts$X), coef.names = as.character(names(parts$X)),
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
