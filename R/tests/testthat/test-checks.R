test_that("the further families, mutual and offsets are fitted", {
  grades <- quick(monks ~ euclidean(d = 2), response = "nominations", family = "ordinal")
  expect_identical(rownames(summary(grades)$variances), c("cut.2", "cut.3"))
  expect_named(coef(quick(monks ~ mutual)), c("(Intercept)", "mutual"))

  exposure <- matrix(2, 18, 18)
  shift <- function(...) unname(coef(quick(...)) - coef(quick(monks ~ 1)))
  expect_equal(shift(monks ~ offset(log(exposure))), -log(2), tolerance = 0.1)
  expect_equal(shift(monks ~ offset(edgecov(exposure)), offset.coef = -0.5), 1, tolerance = 0.1)
  expect_error(quick(monks ~ offset(nodematch("group"), coef = -Inf)), "rule out")
})

test_that("misfit is warned of, and the check says what to try", {
  back <- t(as.matrix(monks))
  expect_warning(fit <- quick(monks ~ edgecov(back)), "Add mutual", class = "lpcm_model_warning")
  expect_false(lpcm_check(fit)$table["covariates", "passed"])

  check <- lpcm_check(quick(monks ~ 1))
  expect_match(check$formula, "monks ~ 1 + mutual", fixed = TRUE)
  expect_output(print(check), "reciprocity")
  gof <- lpcm_gof(quick(monks ~ 1), seed = 1)
  expect_match(gof$conclusion, "mutual")
  expect_identical(gof$missed$mutual, c(TRUE, TRUE))
})

test_that("fits are scored and set side by side", {
  plain <- quick(monks ~ 1)
  both <- lpcm_compare_fits(plain, returned = quick(monks ~ mutual))
  expect_identical(rownames(both$table), c("plain", "returned"))
  expect_equal(both$table["plain", "elpd"], lpcm_loo(plain)$elpd)
  expect_lt(both$table["plain", "difference"], -15)
  expect_identical(rownames(lpcm_compare_fits(list(plain, plain))$table), c("fit 1", "fit 2"))
})
