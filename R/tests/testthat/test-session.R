test_that("a missing or unsuitable Python side is explained, and nothing is installed", {
  home <- tempfile()
  env <- c("RETICULATE_PYTHON=", paste0("R_USER_DATA_DIR=", home))
  expect_match(in_new_r(quote(lpcm(monks ~ 1)), env), "lpcm_install", all = FALSE)
  expect_false(dir.exists(home))
  expect_error(check_versions("9.9", protocol), "same source", class = "lpcm_setup_error")
  expect_error(lpcm_install(tempdir()), "not a clone", class = "lpcm_setup_error")
  expect_identical(pip_requirement("git@example.org:a/b.git"), "git+ssh://git@example.org/a/b.git")
})

test_that("a folder of wheels gives each platform its own", {
  dir.create(folder <- tempfile())
  tags <- c("manylinux_2_17_x86_64", "manylinux_2_17_aarch64", "win_amd64", "macosx_11_0_arm64")
  wheels <- sprintf("%s/pylpcm-%s-cp311-abi3-%s.whl", folder, packageVersion("pylpcm"), tags)
  file.create(c(wheels, file.path(folder, "pylpcm-0.0.1-cp311-abi3-macosx_11_0_x86_64.whl")))
  systems <- c("Linux", "Linux", "Windows", "Darwin")
  found <- mapply(wheel_in, folder, systems, c("x86_64", "aarch64"), USE.NAMES = FALSE)
  expect_identical(found, wheels)
  expect_error(wheel_in(folder, "Darwin", "x86_64"), "no wheel of pylpcm-.* for Darwin on x86_64")
})

test_that("progress shows, and an interrupt is R's own and keeps the draws", {
  needs_python()
  skip_on_os("windows")
  said <- in_new_r(quote({
    kept <- tempfile()
    # The checkpoint outgrows 200 kB only once sampling is well under way.
    wait <- "until [ -n \"$(find %s -size +200k 2>/dev/null)\" ]; do sleep 0.1; done; kill -INT %d"
    system(sprintf(paste0("(", wait, ")"), kept, Sys.getpid()), wait = FALSE)
    control <- list(sample.size = 1e5, burnin = 100, interval = 20, checkpoint.seconds = 0.1)
    tryCatch(
      lpcm(monks ~ euclidean(d = 2), control = control, verbose = TRUE, checkpoint = kept),
      interrupt = function(condition) cat("\nback in R\n")
    )
    print(lpcm_interrupted())
  }))
  advice <- c("lpcm_interrupted() gives", "UNFINISHED: call lpcm_extend()", "<- lpcm_extend(fit)")
  for (text in c("sweeps", "back in R", advice)) expect_match(said, text, all = FALSE, fixed = TRUE)
  expect_false(any(grepl("Traceback", said)))
})

test_that("advice and refusals are in R's syntax", {
  needs_python()
  formula <- monks ~ euclidean(d = 2, G = 1:4)
  advice <- "sample\\.size.*fit\\s+<-\\s+lpcm_extend\\(fit\\)"
  control <- list(sample.size = 40, burnin = 20)
  expect_warning(fit <- lpcm(monks ~ euclidean(d = 2), control = control, seed = 1), advice)
  expect_match(summary(fit)$text, advice)
  expect_error(lpcm(formula, control = list(max.sweep = 9)), "Did you mean 'max.sweeps'")
  expect_error(lpcm(formula, Z.ref = matrix(0, 2, 2)), "Z.ref has shape", fixed = TRUE)
})

test_that("a comparison runs in this R and leaves it as it was", {
  needs_python()
  set.seed(1)
  before <- list(search(), .Random.seed)
  found <- suppressWarnings(lpcm_compare(
    monks, 2:3, c("collapsed", "VBLPCM"), 1, short,
    options = list(VBLPCM = list(starts = 1)), verbose = FALSE
  ))
  expect_identical(list(search(), .Random.seed), before)
  expect_identical(dimnames(found$table), list(c("collapsed", "VBLPCM BIC"), c("2", "3")))
  if (nzchar(system.file(package = "VBLPCM"))) {
    expect_true(isNamespaceLoaded("VBLPCM") && !anyNA(found$table))
  } else {
    expect_match(found$failures$reason, "install.packages(\"VBLPCM\")", fixed = TRUE)
  }
})

test_that("a comparison in which every method fails still prints", {
  needs_python()
  failing <- list(latentnet = list(no.such.option = 1))
  found <- lpcm_compare(monks, G = 5, methods = "latentnet", options = failing, verbose = FALSE)
  expect_output(print(found), "No result")
  expect_error(plot(found), "No method has positions")
})

test_that("a Python that use_python() names is used", {
  needs_python()
  python <- reticulate::py_exe()
  env <- c("RETICULATE_PYTHON=", paste0("R_USER_DATA_DIR=", tempfile()))
  said <- in_new_r(bquote({
    Sys.unsetenv("RETICULATE_PYTHON")
    reticulate::use_python(.(python))
    cat(lpcm_available(), "\n")
  }), env)
  expect_match(said, "TRUE", all = FALSE)
  env[1] <- "RETICULATE_PYTHON=managed"
  expect_match(in_new_r(quote(lpcm(monks ~ 1)), env), "\"managed\"|1.41 or later", all = FALSE)
})

test_that("latentnet and ergm take our fits", {
  skip_if_not_installed("latentnet")
  expect_s3_class(ergm::gof(inferred(), nsim = 2), "lpcm_gof")
  control <- latentnet::control.ergmm(sample.size = 40)
  expect_length(lpcm_draws(quick(monks ~ 1, control = control))$lpY, 40)

  modes <- network::network(as.matrix(karate)[1:9, 10:34], bipartite = 9, directed = FALSE)
  fits <- list(
    inferred(), quick(karate ~ bilinear(d = 2) + nodematch("club") + rsociality),
    quick(monks ~ euclidean(3, G = 2), response = "nominations", family = "Poisson"),
    quick(modes ~ euclidean(d = 2) + b1sociality(1:2))
  )
  grDevices::pdf(NULL)
  for (fit in fits) {
    theirs <- as.ergmm(fit)
    report <- suppressWarnings(suppressMessages(summary(theirs)))
    expect_equal(report$bic$overall, lpcm_bic(fit)$overall, tolerance = 1e-3)
    p <- predict(fit, G = fit$G)
    shared <- lower.tri(p) & !is.na(p)
    expect_equal(predict(theirs)[shared], p[shared], tolerance = 1e-4)
    expect_identical(nrow(plot(theirs, pie = TRUE)), nrow(p))
  }
  undirected <- as.ergmm(fits[[2]])
  ties <- vapply(simulate(undirected, 30, seed = 1)$networks, network::network.edgecount, 1)
  expect_equal(mean(ties), 78, tolerance = 0.1)
  expect_equal(mean(ergm::gof(undirected, nsim = 30, seed = 1)$sim.dist[, 1]), 78, tolerance = 0.1)
  grDevices::dev.off()
})
