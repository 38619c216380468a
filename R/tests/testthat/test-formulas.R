test_that("arguments are evaluated in the formula's environment", {
  formula <- local({
    k <- 4
    pairs <- list(near = abs(outer(1:18, 1:18, "-")))
    monks ~ euclidean(d = k / 2, G = seq_len(k)) + edgecov(log1p(pairs$near)) +
      nodeicov(~ group %in% c("Turks", "Loyal")) +
      nodematch("group", levels = I("Loyal"), diff = 1 > 0)
  })
  k <- 9
  fit <- quick(formula)
  expect_identical(posterior_G(fit)$G, 1:4)
  expect_named(coef(fit), c(
    "(Intercept)", "edgecov.log1p(pairs$near)", "nodeicov.group%in%c(\"Turks\",\"Loyal\")",
    "nodematch.group.Loyal"
  ))
})

test_that("a range of one G keeps the collapsed prior", {
  k <- 3
  expect_true("gamma" %in% names(lpcm_draws(quick(monks ~ euclidean(d = 2, G = k:k)))))
  expect_false("gamma" %in% names(lpcm_draws(quick(monks ~ euclidean(d = 2, G = k)))))
})

test_that("a matrix can be a variable, in data, or an attribute of the network", {
  m <- cos(outer(1:18, 2:19))
  net <- network::set.network.attribute(network::network.copy(monks), "m", m)
  expected <- coef(quick(monks ~ edgecov(m) - 1))
  expect_named(expected, "edgecov.m")
  rm(m)
  expect_identical(coef(quick(net ~ edgecov("m") - 1)), expected)
  data <- list(y = monks, m = network::get.network.attribute(net, "m"))
  expect_identical(coef(quick(y ~ 0 + edgecov(m), data)), expected)
})

test_that("latentnet's spellings work", {
  fit <- quick(
    monks ~ euclidean(d = 2, G = 2, var.mul = 1 / 4),
    response = "nominations", family = "binomial", fam.par = list(trials = 3),
    prior = lpcm_ergmm_prior(beta.mean = 5, beta.var = 1e-6), user.start = list(Z.K = rep(1:2, 9)),
    Z.K.ref = rep(2:1, 9)
  )
  expect_equal(unname(coef(fit)), 5, tolerance = 0.01)
  expect_gt(max(predict(fit), na.rm = TRUE), 1)
  expect_warning(quick(monks ~ 1, control = c(short, Z.delta = 1)), class = "lpcm_option_warning")
})

test_that("set.seed() decides the fit", {
  fits <- lapply(c(1, 1, 2), function(seed) {
    set.seed(seed)
    coef(quick(monks ~ euclidean(d = 2), seed = NULL))
  })
  expect_identical(fits[[1]], fits[[2]])
  expect_false(identical(fits[[1]], fits[[3]]))
})

test_that("Python's errors and warnings are R's conditions", {
  needs_python()
  error <- expect_error(lpcm(monks ~ euclidian(d = 2)), "'euclidean'", class = "lpcm_formula_error")
  expect_false(grepl("Traceback|\\.py", conditionMessage(error)))
  expect_error(lpcm(monks ~ gwesp(nowhere)), "depend on other ties")
  expect_error(lpcm(monks ~ edgecov(nowhere)), "'nowhere' not found", class = "lpcm_formula_error")
  expect_error(lpcm(monks ~ 1, control = list(sample.sise = 1)), "sample.size", fixed = TRUE)
  expect_error(predict(inferred(), tipe = 1), "Did you mean 'type'")
  expect_warning(
    lpcm(monks ~ euclidean(d = 2), control = list(sample.size = 8)), "lpcm_extend",
    class = "lpcm_convergence_warning"
  )
})

test_that("ergm's ways of giving covariates work", {
  age <- (1:18 * 7) %% 11
  net <- network::set.vertex.attribute(network::network.copy(monks), "age", age)
  values <- function(formula) unname(coef(quick(formula)))
  expected <- values(net ~ nodeicov("age"))
  expect_identical(values(net ~ nodeicov(~ network::get.vertex.attribute(., "age"))), expected)
  expect_identical(values(net ~ nodeicov(function(nw) age)), expected)
  expect_named(coef(quick(net ~ nodecov(~ poly(age, 2)) - 1)), paste0("nodecov.poly(age,2).", 1:2))
  # absdiff holds no table, so it rounds otherwise and gives other draws.
  apart <- values(net ~ diff("age", sign.action = "abs"))
  expect_identical(values(net ~ edgecov(as.matrix(dist(age)))), apart)
})

test_that("data cannot silently replace the formula's network", {
  needs_python()
  expect_error(lpcm(monks ~ 1, data.frame(a = 1:18, b = 18:1)), "Leave data out")
  expect_identical(coef(quick(nowhere ~ 1, monks)), coef(quick(monks ~ 1)))
})

test_that("text that the C locale cannot mark still compares equal", {
  needs_python()
  said <- in_new_r(env = "LC_ALL=C", quote({
    odd <- rawToChar(as.raw(c(0xc3, 0xa9)))
    net <- network::network.copy(monks)
    network::set.vertex.attribute(net, "g", rep(c(odd, "a", "z"), 6))
    fits <- list(net ~ nodefactor(~ g %in% c(odd, "z")), net ~ nodefactor(~ g != "a"))
    cat(diff(vapply(fits, function(formula) coef(lpcm(formula, seed = 1, verbose = FALSE))[2], 1)))
  }))
  expect_identical(said, "0")
})
