test_that("lpcm_auto says why, and its call gives the same fit", {
  needs_python()
  brief <- list(sample.size = 60, burnin = 40, interval = 1, chains = 2)
  expect_message(
    fit <- suppressWarnings(lpcm_auto(monks, ~ nodematch("group"), control = brief, seed = 1)),
    "rsender + rreceiver",
    fixed = TRUE
  )
  again <- suppressWarnings(eval(fit$call))
  expect_identical(posterior_dG(again), posterior_dG(fit))
  expect_true(all(c("mutual", "nodematch.group") %in% names(coef(fit))))
  expect_error(lpcm_auto(monks ~ euclidean(d = 2)), "network first", class = "lpcm_error")
})

test_that("an inferred dimension has its posterior, and can be named", {
  fit <- quick(monks ~ euclidean(d = 1:3, G = 1:5), prior = lpcm_adaptive_prior(G.rate = 2))
  of_d <- posterior_d(fit)
  expect_equal(fit$d, of_d$d[which.max(of_d$probability)])
  expect_equal(unname(rowSums(posterior_dG(fit))), of_d$probability)
  expect_equal(unname(colSums(posterior_dG(fit))), posterior_G(fit)$probability)
  expect_identical(suppressWarnings(dim(lpcm_positions(fit, d = 2))), c(18L, 2L))
  expect_identical(suppressWarnings(dim(lpcm_draws(fit, d = 3)$Z))[4], 3L)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  plot(fit, "dG")
  expect_equal(graphics::par("usr")[3], 0.5)
  expect_error(plot(inferred(), "dG"), "fixed", class = "lpcm_error")
  expect_error(plot(fit, "dG", d = 2), "does not use d", class = "lpcm_error")
})
