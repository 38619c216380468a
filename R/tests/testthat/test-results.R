test_that("results are plain, named and counted from 1", {
  fit <- inferred()
  actors <- network::network.vertex.names(monks)
  expect_equal(sum(posterior_G(fit)$probability), 1)
  shares <- lpcm_memberships(fit, G = 3)
  expect_identical(dimnames(shares), list(actors, c("1", "2", "3")))
  expect_identical(lpcm_clusters(fit, 3), stats::setNames(max.col(shares, "first"), actors))
  draws <- lpcm_draws(fit, G = 3)
  expect_equal(colMeans(draws$Z), lpcm_positions(fit, 3), tolerance = 1e-5, ignore_attr = TRUE)
  expect_equal(coef(fit), apply(lpcm_draws(fit)$beta, 3, mean))
  expect_identical(summary(fit)$coefficients$mean, unname(coef(fit)))
  expect_output(print(summary(fit)), "most probably 3")
  expect_output(print(fit), "euclidean(d = 2, G = 1:10) + rreceiver", fixed = TRUE)
})

test_that("predictions have senders as rows", {
  fit <- inferred()
  p <- predict(fit)
  expect_gt(cor(colMeans(p, na.rm = TRUE), colSums(as.matrix(monks))), 0.9)
  pairs <- cbind(rownames(p)[1:2], rownames(p)[5:6])
  expect_equal(predict(fit, pairs = pairs)$expected, p[pairs], tolerance = 1e-6)
  expect_equal(predict(fit, lpcm_estimate(fit)), predict(fit, "mkl"))
})

test_that("simulations, chains and checks are R's own objects", {
  fit <- inferred()
  nets <- simulate(fit, 30, seed = 1)
  expect_equal(mean(vapply(nets, network::network.edgecount, 1)), 88, tolerance = 0.1)
  expect_identical(network::network.vertex.names(nets[[1]]), network::network.vertex.names(monks))
  chains <- coda::as.mcmc.list(fit)
  expect_identical(c(chains[[2]][, "lpY"]), lpcm_draws(fit)$lpY[2, ])
  check <- lpcm_gof(fit, 10, ~ idegree + distance)
  expect_equal(sum(check$tables$idegree$observed), 18)
  expect_identical(nrow(check$simulated$distance), 10L)
})

test_that("every plot draws on R's device, and leaves its settings", {
  pages <- file.path(tempfile(), "%d.pdf")
  dir.create(dirname(pages))
  grDevices::pdf(pages, onefile = FALSE)
  kinds <- list("positions", "mkl", 3, "G", "summary", "coclustering", "cloud", "density")
  for (what in kinds) plot(inferred(), what)
  for (what in c("positions", "cloud", "density")) plot(quick(monks ~ euclidean(1, 2)), what)
  plot(lpcm_gof(inferred(), 5), plotlogodds = TRUE)
  drawn <- plot(inferred(), pie = TRUE, rand.eff = "receiver", labels = "Basil", main = "Monks")
  expect_identical(graphics::par("mfrow"), c(1L, 1L))
  grDevices::dev.off()
  expect_length(dir(dirname(pages)), length(kinds) + 5)
  expect_equal(drawn, as.matrix(lpcm_layout(inferred())[1:2]))
})

test_that("a fit survives saveRDS into a new process", {
  use <- quote(suppressWarnings(list(
    summary(fit)$text, predict(fit), as.matrix(simulate(fit, seed = 1)), lpcm_bic(fit),
    lpcm_gof(fit, 5, seed = 1), coda::as.mcmc.list(fit), coef(lpcm_extend(fit, sample.size = 10)),
    plot(fit, pie = TRUE)
  )))
  fit <- inferred()
  saveRDS(fit, path <- tempfile())
  said <- in_new_r(bquote({
    grDevices::pdf(NULL)
    fit <- readRDS(.(path))
    saveRDS(.(use), .(path))
  }))
  expect_identical(said, character())
  grDevices::pdf(NULL)
  expect_identical(readRDS(path), eval(use))
  grDevices::dev.off()
})

test_that("fits merge, and go to files", {
  both <- suppressWarnings(merge(quick(monks ~ 1), quick(monks ~ 1, seed = 2)))
  expect_length(coda::as.mcmc.list(both), 4)
  expect_identical(coef(lpcm_load(lpcm_save(both, tempfile()))), coef(both))
  actors <- file.path(lpcm_write(inferred(), tempfile()), "actors.csv")
  expect_equal(utils::read.csv(actors)$cluster, unname(lpcm_clusters(inferred())))
})

test_that("a matrix colours each tie by its dyad, and stray arguments are refused", {
  scene <- ask_about(inferred(), "scene", what = "positions", pie = FALSE)
  waves <- as.matrix(monks, attrname = "nominations")
  expect_identical(table(tie_colours(scene, waves)), table(waves[waves > 0]), ignore_attr = TRUE)
  expect_error(plot(inferred(), edge.col = 1:87), "one for each of the 88 edges")
  expect_error(plot(inferred(), use.rgl = TRUE), "as.ergmm")
  expect_error(summary(inferred(), sd = TRUE), "no argument 'sd'", class = "lpcm_input_error")
})

test_that("only an unreliable fit is marked, on every panel", {
  fit <- quick(monks ~ euclidean(d = 2, G = 1:5), control = list(sample.size = 20, burnin = 20))
  expect_identical(c(fit$status, summary(fit)$status), rep("unreliable", 2))
  marks <- function(x, ...) {
    grDevices::pdf(path <- tempfile(), compress = FALSE, useKerning = FALSE)
    plot(x, ...)
    grDevices::dev.off()
    sum(grepl("UNRELIABLE FIT", readLines(path, warn = FALSE), useBytes = TRUE))
  }
  for (what in c("positions", "G", "cloud", "coclustering")) expect_equal(marks(fit, what), 1)
  expect_equal(marks(fit, "summary"), 4)
  expect_equal(marks(lpcm_gof(fit, 5, ~ idegree, seed = 1)), 1)
  expect_equal(marks(utils::modifyList(fit, list(status = NULL))), 1)
  expect_equal(marks(utils::modifyList(fit, list(status = "imprecise"))), 0)
})

test_that("modes are listed and can be chosen", {
  fit <- inferred()
  expect_equal(lpcm_modes(fit)[c("mode", "weight", "G")], data.frame(mode = 1, weight = 1, G = 3))
  expect_identical(lpcm_positions(fit, mode = 1), lpcm_positions(fit))
  expect_error(lpcm_positions(fit, mode = 2), "all in one mode")
  for (what in c("positions", "cloud")) expect_error(plot(fit, what, mode = 2), "all in one mode")
})

test_that("the partition is named by actor, and says who is in doubt", {
  clusters <- lpcm_partition(inferred())
  expect_identical(names(clusters), rownames(lpcm_positions(inferred())))
  report <- lpcm_partition_summary(inferred())
  expect_identical(report$actors$cluster, unname(clusters))
  expect_type(report$actors$in.doubt, "logical")
  expect_lte(max(lpcm_partition(inferred(), fused = TRUE)), max(clusters))
})

test_that("a layout of three dimensions is turned, and has a grid of pairs", {
  fit <- quick(monks ~ euclidean(d = 3, G = 3))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  layout <- as.matrix(lpcm_layout(fit)[1:3])
  expect_equal(plot(fit, rotate = FALSE), layout[, 1:2])
  turned <- plot(fit, "pairs")
  expect_equal(c(dist(turned)), c(dist(layout)))
  expect_equal(plot(fit), turned[, 1:2])
})
