three <- local({
  fit <- NULL
  function() {
    control <- control.ergmm(1000, 500, 2, store.burnin = TRUE)
    if (is.null(fit)) fit <<- quick(monks ~ euclidean(2, G = 3) + rreceiver, control = control)
    fit
  }
})

test_that("a fit has latentnet's parts, in their shapes", {
  fit <- inferred()
  draws <- lpcm_draws(fit, G = fit$G)
  size <- length(draws$lpY)
  expect_length(fit$sample, size)
  expect_identical(fit$control$sample.size, size)
  expect_identical(dim(fit$sample$Z.mean), c(size, 3L, 2L))
  expect_equal(fit$sample[[5]]$Z, draws$Z[5, , ], ignore_attr = TRUE)
  expect_identical(fit[["sample"]][2:3][[2]], fit$sample[[3]])
  expect_equal(attr(fit$sample, "Q"), lpcm_memberships(fit), ignore_attr = TRUE)
  expect_equal(fit$mkl$Z, lpcm_estimate(fit)$Z, ignore_attr = TRUE)
  expect_identical(fit$mcmc.mle$lpY, max(draws$lpY))
  expect_equal(fit$model$Ym[1, -1], as.matrix(monks)[1, -1], ignore_attr = TRUE)
  expect_equal(unclass(fit$model)[c("d", "G", "receiver")], list(d = 2, G = 3, receiver = TRUE))
  report <- summary(fit)
  expect_identical(report$pmean$Z.K, unname(lpcm_clusters(fit)))
  expect_identical(report$pmean$coef.table$Estimate, unname(coef(fit)))
  expect_identical(report$bic$overall, bic.ergmm(fit)$overall)
  expect_equal(with(fit, model$G + G), 6)
})

test_that("the MKL clusters' variances are as latentnet's", {
  # latentnet 2.12 gave these for this model.
  expect_equal(sort(three()$mkl$mbc$Z.var), c(0.22, 0.26, 0.36), tolerance = 0.15)
})

test_that("what we cannot give is an error, and not NULL", {
  fit <- inferred()
  expect_error(fit$mcmc.pmode, "has no mcmc.pmode", class = "lpcm_error")
  expect_error(fit$sample$lpZ, "cannot give")
  expect_error(fit$sample[[1]][["Z.rate"]], "cannot give")
  expect_error(fit$prior$Z.var, "cannot give")
  expect_error(quick(monks ~ euclidean(2, 1:3), prior = fit$prior), "no form in latentnet's")
  expect_error(simulate(fit, 2)$stats, "only the parts")
  expect_error(gof(fit, 2, ~idegree)$pval.espart, "Name that statistic")
})

test_that("a fit's prior, control and draws can be passed on", {
  fit <- three()
  again <- quick(monks ~ euclidean(2, G = 3) + rreceiver, prior = fit$prior, control = fit$control)
  expect_identical(again$prior, fit$prior)
  expect_identical(again$sample$lpY, fit$sample$lpY)
  net <- with(fit, simulate(model, seed = 1, par = sample[[1]], prior = prior))
  expect_identical(as.matrix(net), as.matrix(simulate(fit, seed = 1, par = fit$sample[[1]])))
  expect_error(simulate(fit$model, par = list(), prior = list(beta.var = 1)), "fit's own prior")
  expect_equal(predict(fit, fit$mkl), predict(fit, "mkl"))
  nets <- simulate(fit, nsim = 2)
  expect_identical(nets$networks, list(nets[[1]], nets[[2]]))
})

test_that("plot takes latentnet's arguments", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  fit <- three()
  mirrored <- plot(fit, what = "mkl")[, 2:1] + 1
  drawn <- plot(fit,
    what = "mkl", Z.ref = mirrored, Z.K.ref = 4 - fit$mkl$Z.K, vertex.col = 1:2, zoom.on = 1:7,
    plot.means = TRUE, plot.vars = FALSE, print.formula = TRUE, suppress.axes = TRUE, pad = 1
  )
  expect_equal(drawn, mirrored, ignore_attr = TRUE)
  expect_no_warning(plot(fit, "density", Z.ref = mirrored, density.par = list(subdens = FALSE)))

  shuffled <- network::network(network::as.edgelist(karate)[78:1, 2:1], directed = FALSE)
  fit <- quick(shuffled ~ euclidean(2))
  scene <- scene_of(fit, "positions", list(set.apart = FALSE), TRUE)
  expect_identical(tie_colours(scene, 1:78, edges_of(fit)), 78:1)
})

test_that("the diagnostics take latentnet's arguments", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_output(mcmc.diagnostics(three(), c("cor", "raftery"), vertex.i = 2), "Z.2.1.*Dependence")
  expect_output(mcmc.diagnostics(three(), "cor", burnin = 4), "lpY")
  chains <- as.mcmc.list(three(), which.vars = list(receiver = 3, Z = cbind(2, 1)))
  expect_identical(coda::varnames(chains), c("receiver.3", "Z.2.1"))
  expect_equal(c(chains[[2]][, 2]), lpcm_draws(three())$Z[2, , 2, 1])
  expect_error(mcmc.diagnostics(inferred(), burnin = TRUE), "store.burnin")
})

test_that("latentnet's names work in either order of attaching, and on its own fits", {
  skip_if_not_installed("latentnet")
  saveRDS(three(), path <- tempfile())
  for (again in c(FALSE, TRUE)) {
    said <- in_new_r(bquote(suppressMessages(suppressWarnings({
      library(latentnet)
      if (.(again)) detach("package:pylpcm")
      library(pylpcm)
      grDevices::pdf(NULL)
      control <- control.ergmm(sample.size = 100, burnin = 800)
      for (fit in list(readRDS(.(path)), ergmm(monks ~ euclidean(2), control = control))) {
        utils::capture.output(mcmc.diagnostics(fit, "trace"))
        cat(bic.ergmm(fit)$overall, sum(gof(fit, nsim = 2)$obs.ideg), "\n")
      }
    }))))
    expect(is.null(attr(said, "status")), paste(said, collapse = "\n"))
    numbers <- utils::read.table(text = grep("^[0-9]", said, value = TRUE))
    expect_equal(numbers[1, 1], lpcm_bic(three())$overall, tolerance = 1e-3)
    expect_equal(numbers[, 2], c(18, 18))
  }
})

test_that("a matrix of trials and an attribute of the whole network are taken", {
  net <- network::set.network.attribute(network::network.copy(monks), "M", outer(1:18, 1:18) / 99)
  fit <- quick(net ~ euclidean(2) + latentcov("M"),
    response = "nominations", family = "binomial", fam.par = list(trials = matrix(3:4, 18, 18))
  )
  expect_named(coef(fit), c("(Intercept)", "latentcov.x"))
  skip_if_not_installed("latentnet", "2.12")
  expect_equal(predict(as.ergmm(fit))[2, 1], predict(fit)[2, 1], tolerance = 1e-4)
})

test_that("every term has help", {
  needs_python()
  index <- system.file("help", "aliases.rds", package = "pylpcm")
  skip_if_not(nzchar(index), "the help is not installed")
  expect_identical(setdiff(known_terms(), sub("-term$", "", names(readRDS(index)))), "1")
})
