# One fit by each peer. Each returns lists with an element for every G that it has a result for.
# `model` holds the terms beyond distances and an intercept, as numbers and matrices.

fit_latentnet <- function(net, G, d, options, model = NULL) {
  options <- route(options, list(
    control = names(formals(latentnet::control.ergmm)),
    term = c(
      "var.mul", "var", "var.df.mul", "var.df", "mean.var.mul", "mean.var", "pK.mul", "pK"
    ),
    bic = "eff.obs",
    fit = setdiff(names(formals(latentnet::ergmm)), c("formula", "control", "seed"))
  ))
  formula <- latentnet_formula(net, c(list(d = d, G = G), options$term), model)
  if (length(model$fit$fam.par$trials) > 1 && utils::packageVersion("latentnet") < "2.12") {
    stop("latentnet takes a matrix of trials only from version 2.12.", call. = FALSE)
  }
  if (!is.null(model)) {
    options$fit[names(model$fit)] <- model$fit
    options$fit$prior$adjust.beta.var <- FALSE
  }
  if (!is.null(options$fit[["prior"]])) {
    options$fit$prior <- do.call(latentnet::ergmm.prior, dotted(options$fit$prior))
  }
  for (name in intersect(c("user.start", "fam.par"), names(options$fit))) {
    options$fit[[name]] <- dotted(options$fit[[name]])
  }
  control <- do.call(latentnet::control.ergmm, options$control)
  fit <- withCallingHandlers(
    do.call(latentnet::ergmm, c(list(formula, control = control), options$fit)),
    warning = function(condition) {
      # We chose that term, not the user.
      if (grepl("`latentcov`", conditionMessage(condition))) invokeRestart("muffleWarning")
    }
  )

  shares <- fit$mkl$mbc$Z.pZK
  if (is.null(shares)) shares <- t(apply(fit$sample$Z.K, 2, tabulate, G)) / nrow(fit$sample$Z.K)
  list(
    G = list(G),
    scores = list(do.call(latentnet::bic.ergmm, c(list(fit), options$bic))$overall),
    positions = list(matrix(fit$mkl$Z, ncol = d)),
    memberships = list(matrix(shares, ncol = G))
  )
}

# Each covariate is a matrix in the formula's environment, so no text of the user's becomes code.
latentnet_formula <- function(net, arguments, model) {
  term <- function(name, arguments) as.call(c(as.name(name), arguments))
  variables <- list2env(c(list(net = net), lapply(model$fixed, `[[`, "x")), parent = globalenv())
  arguments <- c(arguments, model$term[setdiff(names(model$term), names(arguments))])
  terms <- list(term(if (is.null(model)) "euclidean" else model$space, arguments))
  has_intercept <- is.null(model)
  for (name in names(model$fixed)) {
    prior <- model$fixed[[name]][c("mean", "var")]
    is_intercept <- name == names(model$fixed)[1] && all(model$fixed[[name]]$x == 1)
    has_intercept <- has_intercept || is_intercept
    covariate <- c(list(as.name(name), attrname = name), prior)
    terms <- c(terms, if (is_intercept) term("Intercept", prior) else term("latentcov", covariate))
  }
  terms <- c(terms, Map(term, names(model$random), model$random))
  right <- Reduce(function(left, right) call("+", left, right), terms)
  if (!has_intercept) right <- call("-", right, 1)
  stats::as.formula(call("~", as.name("net"), right), env = variables)
}

fit_VBLPCM <- function(net, G, d, options, model = NULL) {
  options <- route(options, list(
    search = "starts",
    start = setdiff(names(formals(VBLPCM::vblpcmstart)), c("g.network", "G", "d", "lcc", "seed")),
    fit = setdiff(names(formals(VBLPCM::vblpcmfit)), c("variational.start", "seed"))
  ))
  options$start <- c(options$start, model[setdiff(names(model), names(options$start))])
  starts <- if (is.null(options$search$starts)) 10 else options$search$starts
  # VBLPCM reseeds R's generator, so every seed is drawn before the first start.
  seeds <- sample.int(1e6, starts)
  attempt <- function(seed) {
    # By default it would drop every actor outside the largest component.
    fixed <- list(net, G = G, d = d, lcc = FALSE, seed = seed)
    start <- with_bounded_retries(do.call(VBLPCM::vblpcmstart, c(fixed, options$start)))
    fit <- do.call(VBLPCM::vblpcmfit, c(list(start, seed = seed), options$fit))
    # Despite its name this is the lower bound, so larger is better.
    bound <- VBLPCM::vblpcmKL(fit)
    if (!is.finite(bound)) stop("The variational bound is not finite.", call. = FALSE)
    list(fit = fit[c("V_z", "V_lambda", "conv")], bound = bound, bic = fit$BIC$overall)
  }
  attempts <- lapply(seeds, function(seed) tryCatch(attempt(seed), error = identity))
  failed <- vapply(attempts, inherits, TRUE, "error")
  if (all(failed)) stop(attempts[[1]])
  if (any(failed)) {
    reason <- describe_error(attempts[failed][[1]])
    warning(sum(failed), " of ", starts, " starts failed. ", reason)
  }
  attempts <- attempts[!failed]
  best <- attempts[[which.max(vapply(attempts, `[[`, 1, "bound"))]]
  if (!isTRUE(best$fit$conv)) warning("The best start had not converged; raise STEPS.")
  list(
    G = list(G),
    scores = list(best$bic),
    positions = list(best$fit$V_z),
    memberships = list(t(best$fit$V_lambda))
  )
}

# VBLPCM retries its initial clustering without end, with a warning each time.
with_bounded_retries <- function(start, most = 50) {
  retries <- 0
  withCallingHandlers(start, warning = function(condition) {
    retries <<- retries + grepl("initial clustering", conditionMessage(condition), fixed = TRUE)
    if (retries >= most) stop("No initial clustering was found in ", most, " tries.", call. = FALSE)
  })
}

fit_collpcm <- function(net, G, d, options, model = NULL) {
  n <- network::network.size(net)
  options <- route(options, list(control = names(collpcm::collpcm.control(n = n, d = d))))
  fit <- collpcm::collpcm.fit(net, d = d, control = options$control)
  list(
    G = as.list(as.integer(fit$Gpost[, 1])),
    scores = as.list(unname(fit$Gpost[, 2])),
    positions = unname(lapply(fit$Xpostmean, matrix, nrow = n)),
    memberships = unname(lapply(fit$sample$label.probs, matrix, nrow = n))
  )
}

fit_JANE <- function(net, G, d, options, model = NULL) {
  settings <- c("n_start", "max_its", "min_its", "priors", "tolerance", "max_retry")
  options <- route(options, list(control = settings, fit = c("initialization", "DA_type")))
  ties <- network::as.sociomatrix(net)
  dimnames(ties) <- list(seq_len(nrow(ties)), seq_len(nrow(ties)))
  kind <- if (network::is.directed(net)) "RSR" else if (isTRUE(model$activity)) "RS" else "NDH"
  fixed <- list(ties, D = d, K = G, model = kind, seed = sample.int(1e6, 1))
  control <- c(options$control, IC_selection = "Total_BIC")
  fit <- do.call(JANE::JANE, c(fixed, options$fit, list(control = control)))
  best <- fit$optimal_res
  if (is.null(best)) stop("No start converged.", call. = FALSE)
  if (kind == "RSR") warning("For a directed network it always adds sender and receiver effects.")
  # It drops isolates, which get the mixture's mean and its weights.
  kept <- as.integer(rownames(best$U))
  if (length(kept) < nrow(ties)) warning("It leaves out the isolates.")
  filled <- function(values, usual) {
    whole <- matrix(usual, nrow(ties), length(usual), byrow = TRUE)
    whole[kept, ] <- values
    whole
  }
  list(
    G = list(G),
    scores = list(unname(fit$IC_out[fit$IC_out[, "selected"] == 1, "Total_BIC"])),
    positions = list(filled(best$U, colMeans(best$U))),
    memberships = list(filled(best$prob_matrix, c(best$p)))
  )
}

# Hand each option to the group that knows its name, with underscores standing for dots.
route <- function(options, groups) {
  options <- c(options[names(options) != "control"], options[["control"]])
  known <- unlist(groups, use.names = FALSE)
  place <- match(chartr("_", ".", names(options)), chartr("_", ".", known))
  if (anyNA(place)) {
    stop(
      "There is no option ", names(options)[is.na(place)][1], ". Choose from: ",
      paste(chartr(".", "_", known), collapse = ", "), ".",
      call. = FALSE
    )
  }
  names(options) <- known[place]
  lapply(groups, function(group) options[names(options) %in% group])
}

dotted <- function(options) stats::setNames(options, chartr("_", ".", names(options)))
