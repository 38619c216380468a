# Programs written for release 223eda1 must keep working, and the fits that it kept must open.

released <- function(name) test_path("223eda1", name)

# Says how calls that suited `usage`, a line of the listing, would fail on the function `now`.
lost_calls <- function(usage, now) {
  call <- as.list(str2lang(usage))[-1]
  optional <- vapply(call, identical, TRUE, quote(.))
  old <- as.character(call)
  old[optional] <- names(call)[optional]
  new <- names(formals(now))
  required <- setdiff(new[as.character(formals(now)) == ""], "...")
  placed <- old[cumsum(old == "...") == 0]
  moved <- placed[placed %in% new & match(placed, new) != seq_along(placed)]
  c(
    sprintf("%s is gone", setdiff(old, new)),
    sprintf("%s has moved", moved),
    sprintf("%s has no default", setdiff(required, old[!optional]))
  )
}

losses <- function(listing, fit = NULL) {
  methods <- getNamespaceInfo("pylpcm", "S3methods")
  present <- list(
    export = getNamespaceExports("pylpcm"), method = paste(methods[, 1], methods[, 2], sep = "."),
    data = utils::data(package = "pylpcm")$results[, "Item"], fit = names(fit)
  )
  as.character(unlist(lapply(listing, function(line) {
    kind <- sub(" .*", "", line)
    usage <- sub("^\\S+ ", "", line)
    name <- sub("\\(.*", "", usage)
    if (!name %in% present[[kind]]) return(paste(name, "is gone"))
    if (name != usage) sprintf("%s: %s", name, lost_calls(usage, get(name, asNamespace("pylpcm"))))
  })))
}

test_that("no released export, method, argument or network has gone", {
  listing <- readLines(released("interface.txt"))
  of_a_fit <- startsWith(listing, "fit ")
  expect_identical(losses(listing[!of_a_fit]), character())
  expect_identical(losses(listing[of_a_fit], inferred()), character())
})

test_that("a loss is noticed, and an addition is allowed", {
  expect_identical(
    losses(c("export lpcm_none(fit)", "method update.lpcm(object)", "export lpcm_load(path, to)")),
    c("lpcm_none is gone", "update.lpcm is gone", "lpcm_load: to is gone")
  )
  usage <- "f(a, b = ., ...)"
  expect_identical(lost_calls(usage, function(a = 1, b = 2, ..., new = 3) NULL), character())
  expect_identical(lost_calls(usage, function(a, new = 3, b = 2, ...) NULL), "b has moved")
  expect_identical(lost_calls(usage, function(a, b, ...) NULL), "b has no default")
  expect_identical(lost_calls(usage, function(a, b = 2) NULL), "... is gone")
})

test_that("a fit that the release kept with saveRDS opens whole and goes on", {
  needs_python()
  fit <- readRDS(released("fit.rds"))
  reported <- dget(released("reported.txt"))
  expect_output(print(fit), "rreceiver")
  expect_equal(posterior_G(fit)$probability, reported$probability)
  expect_equal(coef(fit), reported$coefficients)
  expect_equal(lpcm_draws(fit)[names(reported$draws)], reported$draws)
  expect_equal(predict(fit)[1, ], reported$predictions, tolerance = 1e-5)
  report <- summary(fit)
  expect_equal(report$coefficients$mean, unname(reported$coefficients))
  expect_output(print(report), "receiver.var")

  longer <- suppressWarnings(
    lpcm_extend(fit, sample.size = 20, verbose = FALSE), "lpcm_convergence_warning"
  )
  draws <- lpcm_draws(longer)
  expect_identical(dim(draws$lpY), c(2L, 30L))
  for (name in names(reported$draws)) expect_equal(draws[[name]][, 1:20], reported$draws[[name]])
  expect_equal(mean(draws$lpY[, 21:30]), mean(reported$draws$lpY), tolerance = 0.1)
  expect_gt(stats::sd(draws$lpY[1, 21:30]), 0)
})
