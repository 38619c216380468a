# latentnet's side of models.py. The formulas are those of model_cases.py.
list(
  design = function(text, variables) {
    formula <- stats::as.formula(text, env = list2env(variables))
    made <- latentnet:::ergmm.get.model(formula, NULL, "Bernoulli", NULL, latentnet::ergmm.prior())
    list(
      names = as.list(made$model$coef.names), mean = as.list(made$prior$beta.mean),
      var = as.list(made$prior$beta.var), X = made$model$X
    )
  },
  fit = function(text, variables, arguments, control, batches, thinning) {
    formula <- stats::as.formula(text, env = list2env(variables))
    settings <- list(formula, tofit = "mcmc", control = do.call(latentnet::control.ergmm, control))
    seconds <- system.time(fit <- do.call(latentnet::ergmm, c(settings, arguments)))
    # Draw by draw, since the default predict() transposes the covariates.
    draws <- matrix(seq(thinning, control$sample.size, thinning), ncol = batches)
    expected <- apply(draws, 2, function(batch) {
      Reduce(`+`, lapply(batch, function(draw) stats::predict(fit, type = draw))) / length(batch)
    }, simplify = FALSE)
    fit <- latentnet:::add.mkl.pos.ergmm(fit)
    variances <- c("sender.var", "receiver.var", "sociality.var", "dispersion")
    list(
      cpu = sum(seconds[1:2]), names = as.list(fit$model$coef.names), beta = fit$sample$beta,
      others = Filter(is.numeric, unclass(fit$sample)[c("lpY", variances)]),
      expected = expected,
      bic = lapply(c(ties = "ties", dyads = "dyads", actors = "actors"), function(size) {
        latentnet::bic.ergmm(fit, size)$overall
      })
    )
  }
)
