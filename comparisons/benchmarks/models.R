# latentnet's side of models.py. The formulas are those of model_cases.py.
# It finds the arguments of ergm's terms only among the global variables.
list(
  design = function(text, variables) {
    formula <- stats::as.formula(text, env = list2env(variables, globalenv()))
    made <- latentnet:::ergmm.get.model(formula, NULL, "Bernoulli", NULL, latentnet::ergmm.prior())
    if (network::is.bipartite(made$model$Yg)) {
      # latentnet scrambles a covariate of two modes, so ergm's own stands in, under the same rule.
      cells <- ergm::ergmMPLE(formula, output = "array")$predictor
      for (name in dimnames(cells)[[3]]) {
        k <- match(name, made$model$coef.names)
        made$model$X[[k]][seq_len(nrow(cells)), -seq_len(nrow(cells))] <- cells[, , name]
        made$prior$beta.var[k] <- 9 / mean(cells[, , name]^2)
      }
    }
    list(
      names = as.list(made$model$coef.names), mean = as.list(made$prior$beta.mean),
      var = as.list(made$prior$beta.var), X = made$model$X
    )
  },
  default_bic = function(text, variables, arguments) {
    formula <- stats::as.formula(text, env = list2env(variables, globalenv()))
    fit <- do.call(latentnet::ergmm, c(list(formula, tofit = c("mcmc", "mkl")), arguments))
    lapply(c(ties = "ties", dyads = "dyads", actors = "actors"), function(size) {
      latentnet::bic.ergmm(fit, size)$overall
    })
  },
  fit = function(text, variables, arguments, control, batches, thinning) {
    formula <- stats::as.formula(text, env = list2env(variables, globalenv()))
    settings <- list(formula, tofit = "mcmc", control = do.call(latentnet::control.ergmm, control))
    seconds <- system.time(fit <- do.call(latentnet::ergmm, c(settings, arguments)))
    # Draw by draw, since the default predict() transposes the covariates.
    draws <- matrix(seq(thinning, control$sample.size, thinning), ncol = batches)
    expected <- apply(draws, 2, function(batch) {
      Reduce(`+`, lapply(batch, function(draw) stats::predict(fit, type = draw))) / length(batch)
    }, simplify = FALSE)
    variances <- c("sender.var", "receiver.var", "sociality.var", "dispersion")
    list(
      cpu = sum(seconds[1:2]), names = as.list(fit$model$coef.names), beta = fit$sample$beta,
      others = Filter(is.numeric, unclass(fit$sample)[c("lpY", variances)]),
      expected = expected
    )
  }
)
