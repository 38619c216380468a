# The parts of a fit that latentnet's scripts read. Each is made when it is first asked for.

latentnet_names <- c(
  "sample", "model", "prior", "control", "mkl", "mle", "pmode", "mcmc.mle", "start",
  "burnin.start", "sampling.start", "starting.seed"
)
beyond_us <- c(
  mcmc.pmode = "Use fit$pmode, the posterior mode itself.",
  burnin.samples = "Use as.mcmc.list(fit, burnin = TRUE).",
  burnin.controls = "The sampler has no pilot runs.",
  main.start = "Use fit$sampling.start."
)
# What latentnet records with each draw, of its own sampler and of the prior's density.
unrecorded <- c("lpZ", "lpbeta", "lpRE", "lpLV", "lpREV", "lpdispersion", "beta.rate", "Z.rate")

#' @export
`$.lpcm` <- function(x, name) {
  if (name %in% c(latentnet_names, names(beyond_us))) latentnet_part(x, name) else NextMethod()
}

#' @export
`[[.lpcm` <- function(x, name, ...) {
  is_theirs <- isTRUE(name %in% c(latentnet_names, names(beyond_us)))
  if (is_theirs) latentnet_part(x, name) else NextMethod()
}

#' @export
with.lpcm <- function(data, expr, ...) {
  parts <- list2env(unclass(data), parent = parent.frame())
  lapply(latentnet_names, function(name) delayedAssign(name, data[[name]], assign.env = parts))
  eval(substitute(expr), parts)
}

#' @importFrom utils .DollarNames
#' @export
.DollarNames.lpcm <- function(x, pattern = "") {
  grep(pattern, c(names(x), latentnet_names), value = TRUE)
}

# The last fit's parts are kept, since scripts read fit$sample in loops.
latentnet_part <- function(fit, name, G = NULL, d = NULL) {
  if (name %in% names(beyond_us)) refuse("A pylpcm fit has no ", name, ". ", beyond_us[[name]])
  key <- list(stored(fit)$key, G, d, isNamespaceLoaded("latentnet"))
  if (!identical(session$parts_key, key)) session$parts <- list()
  session$parts_key <- key
  if (is.null(session$parts[[name]])) {
    made <- made_part(fit, name, G, d)
    session$parts[[name]] <- made
  }
  session$parts[[name]]
}

made_part <- function(fit, name, G, d) {
  ask <- function(command, ...) ask_about(fit, command, ..., G = G, d = d)
  sample <- function() latentnet_part(fit, "sample", G, d)
  switch(name,
    sample = as_sample(ask("sample")),
    model = as_model(model_parts(ask("model")), fit, G, d),
    prior = prior_parts(ask_about(fit, "prior")),
    control = do.call(control.ergmm, ask("control")),
    mcmc.mle = sample()[[which.max(sample()$lpY)]],
    sampling.start = sample()[[1]],
    starting.seed = fit$seed,
    lacking(unnamed(ask("point", kind = sub("burnin.", "", name))), c(unrecorded, "mlp", "hessian"))
  )
}

unnamed <- function(parts) lapply(parts, function(x) if (is.list(x)) unnamed(x) else unname(x))

# A list that refuses the names in `lacks`, where a plain one would give NULL.
lacking <- function(parts, lacks, class = NULL) {
  structure(parts, lacks = setdiff(lacks, names(parts)), class = c(class, "lpcm_list"))
}

# Python takes a plain list of parameters, without the tables that a summary adds.
without_class <- function(x) {
  if (!is.list(x)) return(x)
  if (inherits(x, c("lpcm_list", "ergmm.par.list"))) x <- c(unclass(x))
  x
}

check_part <- function(x, name) {
  if (is.character(name) && isTRUE(name %in% attr(x, "lacks"))) {
    refuse("pylpcm cannot give latentnet's ", name, " here. See ?`from-latentnet`.")
  }
}

#' @export
`$.lpcm_list` <- function(x, name) {
  check_part(x, name)
  .subset2(x, name, exact = FALSE)
}

#' @export
`[[.lpcm_list` <- function(x, name, ...) {
  check_part(x, name)
  .subset2(x, name, ...)
}

#' @export
print.lpcm_list <- function(x, ...) {
  print(c(unclass(x)), ...)
  invisible(x)
}

as_sample <- function(found) {
  structure(lacking(found$draws, unrecorded, "lpcm_sample"), Q = found$Q)
}

# As in latentnet, a number takes draws and a name takes a parameter.
#' @export
`[.lpcm_sample` <- function(x, i) {
  if (is.character(i)) return(unclass(x)[i])
  rows <- function(values) {
    if (is.null(dim(values))) return(values[i])
    do.call(`[`, c(list(values, i), rep(TRUE, length(dim(values)) - 1), drop = FALSE))
  }
  as_sample(list(draws = lapply(unclass(x), rows), Q = attr(x, "Q")))
}

#' @export
`[[.lpcm_sample` <- function(x, name, ...) {
  if (is.character(name)) return(NextMethod())
  one <- function(draw) if (length(dim(draw)) == 3) array(draw, dim(draw)[-1]) else c(draw)
  lacking(lapply(unclass(x[name]), one), unrecorded)
}

#' @export
length.lpcm_sample <- function(x) length(.subset2(x, "lpY"))

#' @export
as.list.lpcm_sample <- function(x, ...) c(unclass(x))

#' @export
print.lpcm_sample <- function(x, ...) {
  cat(length(x), "draws of", paste(names(x), collapse = ", "), "\n")
  invisible(x)
}

#' @importFrom utils str
#' @export
str.lpcm_sample <- function(object, ...) str(as.list(object), ...)

# Where latentnet is loaded and can hold the model, it lays that out, so that its functions take it.
model_parts <- function(parts) {
  if (isNamespaceLoaded("latentnet") && is.null(parts$beyond) && !is.null(parts$ties)) {
    made <- tryCatch(ergmm_model(parts)$model, lpcm_error = function(condition) NULL)
    if (!is.null(made)) return(made)
  }
  latent <- c(
    euclidean = "negative.Euclidean", euclidean2 = "negative.Euclidean2", bilinear = "bilinear"
  )
  effects <- c(sender = "rsender", receiver = "rreceiver", sociality = "rsociality")
  formula <- str2lang(parts$formula)
  formula[[length(formula)]] <- fixed_terms(formula[[length(formula)]], parts)
  own <- list(
    formula = stats::as.formula(formula, globalenv()), Yg = parts$network, Ym = values_of(parts),
    response = parts$response, family = parts$family, fam.par = parts$ties$fam.par, X = parts$X,
    coef.names = as.character(parts$coef.names), p = length(parts$coef.names), d = parts$d,
    G = parts$G, dispersion = parts$dispersion, intercept = parts$intercept,
    latent = unname(latent[parts$space])
  )
  c(own[lengths(own) > 0], lapply(effects, `%in%`, parts$random))
}

# The values as an n x n matrix, with NA where there is no dyad.
values_of <- function(parts) {
  values <- parts$ties$response
  if (is.null(values)) return(NULL)
  n <- network::network.size(parts$network)
  whole <- matrix(NA_real_, n, n)
  whole[seq_len(nrow(values)), n - ncol(values) + seq_len(ncol(values))] <- values
  if (!network::has.loops(parts$network)) diag(whole) <- NA
  whole
}

as_model <- function(parts, fit, G, d) {
  lacks <- c("Ym", if (parts$p) "X", "familyID", if (parts$d) "latentID")
  class <- c("lpcm_model", if (inherits(parts, "ergmm.model")) "ergmm.model")
  structure(lacking(unclass(parts), lacks, class), fit = fit, G = G, d = d)
}

#' @export
print.lpcm_model <- function(x, ...) {
  cat("Model:", one_line(x$formula), "\nFamily:", x$family, "\n")
  invisible(x)
}

#' @export
simulate.lpcm_model <- function(object, nsim = 1, seed = NULL, par, prior = NULL, ...) {
  fit <- attr(object, "fit")
  own <- ask_about(fit, "prior")$settings
  shared <- intersect(names(own), names(prior))
  if (!isTRUE(all.equal(own[shared], unclass(prior)[shared], check.attributes = FALSE))) {
    refuse("What par lacks is drawn from the fit's own prior. Leave prior out.")
  }
  simulate(fit, nsim, seed, par = par, d = attr(object, "d"), ...)
}

prior_parts <- function(found) {
  settings <- c(Filter(length, found$settings), found$collapsed, adjust.beta.var = FALSE)
  if (is.null(found$collapsed)) return(settings)
  lacking(settings, c("Z.var", "Z.var.df", "Z.mean.var", "Z.pK"))
}

#' @export
`$.summary.lpcm` <- function(x, name) if (name %in% summary_names) x[[name]] else NextMethod()

summary_names <- c("pmean", "mkl", "mle", "pmode", "bic", "model", "ergmm")

#' @export
`[[.summary.lpcm` <- function(x, name, ...) {
  fit <- attr(x, "fit")
  if (!isTRUE(name %in% summary_names) || is.null(fit)) return(NextMethod())
  if (name == "ergmm") return(fit)
  if (name == "model") return(fit$model)
  if (name != "bic") return(with_coef_table(latentnet_part(fit, name), name, x))
  if (is.null(attr(x, "eff.obs"))) return(NULL)
  found <- .subset2(x, "bic")
  if (is.null(found)) lpcm_bic(fit, eff.obs = attr(x, "eff.obs")) else found
}

with_coef_table <- function(point, kind, summary) {
  table <- summary$coefficients
  columns <- list(Estimate = point[["beta"]])
  if (kind == "mle") {
    z <- point$beta / point$beta.se
    p <- 2 * stats::pnorm(-abs(z))
    columns <- c(columns, list(`Std. Error` = point$beta.se, `z value` = z, `Pr(>|z|)` = p))
    attr(point, "lacks") <- c(attr(point, "lacks"), "cov", "cor")
  }
  if (kind == "pmean" && nrow(table)) {
    ends <- table[endsWith(names(table), "%")]
    columns <- c(list(Estimate = table$mean), ends, list(`2*min(Pr(>0),Pr(<0))` = table$tail))
    point$cov <- stats::vcov(attr(summary, "fit"))
    point$cor <- stats::cov2cor(point$cov)
  }
  point$coef.table <- data.frame(columns, row.names = rownames(table), check.names = FALSE)
  point
}
