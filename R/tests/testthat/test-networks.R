ties <- as.matrix(karate)
beta_of <- function(x, ...) lpcm_draws(quick(x ~ euclidean(d = 2), ...))$beta

test_that("the bundled networks give the draws that Python's give", {
  needs_python()
  for (name in c("monks", "karate", "dolphins")) {
    fit <- quick(get(name) ~ euclidean(d = 2, G = 1:6))
    found <- reticulate::py_run_string(sprintf(paste(
      "import pylpcm, warnings", "warnings.simplefilter('ignore')",
      "control = pylpcm.control_ergmm(200, 200, 2, 2)",
      "net = pylpcm.datasets.%s()",
      "fit = pylpcm.ergmm('~ euclidean(d=2, G=1:6)', net, control=control, seed=1)",
      "p, names = fit.posterior_G()['probability'].tolist(), fit.network.names.tolist()",
      "lpY = fit.sample.lpY.ravel('F').tolist()",
      sep = "\n"
    ), name))
    expect_identical(posterior_G(fit)$probability, found$p)
    expect_identical(c(lpcm_draws(fit)$lpY), found$lpY)
    expect_identical(rownames(lpcm_positions(fit)), found$names)
  }
})

test_that("every form of one network gives the same fit", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("Matrix")
  expected <- beta_of(karate)
  ends <- which(upper.tri(ties) & ties == 1, arr.ind = TRUE)
  sparse <- Matrix::Matrix(ties, sparse = TRUE)
  forms <- list(
    ties, unname(ties), ties == 1, ties[, 34:1], sparse, sparse != 0, Matrix::triu(sparse),
    Matrix::sparseMatrix(ends[, 1], ends[, 2], dims = c(34, 34), symmetric = TRUE),
    Matrix::Matrix(ties, sparse = FALSE), as.data.frame(ties),
    data.frame(from = ends[, 1], to = as.numeric(ends[, 2])),
    data.frame(from = factor(ends[, 1]), to = factor(ends[, 2])),
    igraph::graph_from_adjacency_matrix(ties, "undirected"),
    network::network(ties, directed = FALSE), network::as.edgelist(karate), unname(ends)
  )
  for (form in forms) {
    fit <- quick(form ~ euclidean(d = 2))
    expect_identical(lpcm_draws(fit)$beta, expected)
    expect_identical(rownames(lpcm_positions(fit)), as.character(1:34))
  }
})

test_that("names, factors and NA arrive whole", {
  needs_python()
  names <- c("Zo\u00eb", "NA", "007", "\u674e", "a b", iconv("Andr\u00e9", "UTF-8", "latin1"))
  y <- matrix(c(0, 1, 1, 0, NA, 0, 1), 7, 6)[1:6, ]
  y[2, 1] <- diag(y) <- 0
  dimnames(y) <- list(names, names)
  rank <- factor(c("low", "high", "low", "mid", "high", "mid"), c("mid", "low", "high"))
  expect_message(net <- lpcm_network(y, vertices = data.frame(name = names, rank)), "unobserved")
  expect_equal(as.matrix(net), y)
  fit <- quick(net ~ euclidean(d = 1) + nodefactor("rank"))
  expect_named(coef(fit), c("(Intercept)", "nodefactor.rank.low", "nodefactor.rank.high"))
  expect_identical(rownames(predict(fit)), enc2utf8(names))
})

test_that("two modes are kept", {
  skip_if_not_installed("igraph")
  y <- matrix(c(1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 1), 3, dimnames = list(letters[1:3], LETTERS[1:4]))
  expected <- beta_of(network::network(y, bipartite = 3, directed = FALSE))
  graph <- igraph::make_bipartite_graph(rep(c(FALSE, TRUE), 3:4), t(which(y == 1, TRUE)) + c(0, 3))
  expect_identical(beta_of(graph), expected)
  expect_identical(beta_of(suppressMessages(lpcm_network(y, bipartite = TRUE))), expected)
})

test_that("what is not a network is refused", {
  needs_python()
  expect_error(lpcm("ties.csv" ~ euclidean(d = 2)), "lpcm_read", class = "lpcm_input_error")
  expect_error(lpcm(ties[, -1] ~ euclidean(d = 2)), "bipartite = TRUE", class = "lpcm_input_error")
})
