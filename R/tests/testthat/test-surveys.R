made <- function(code) suppressMessages(code)
arcs <- function(net) {
  ends <- network::as.edgelist(net)
  names <- network::network.vertex.names(net)
  sort(paste(names[ends[, 1]], names[ends[, 2]]))
}

test_that("a data frame and its file give the same network", {
  needs_python()
  tables <- list(
    data.frame(id = 1:4, f1 = c(2, 1, 4, NA), f2 = c(3, NA, NA, NA)),
    data.frame(ego = c(1, 1, 2, 3, 4), alter = c(2, 3, 1, 4, NA)),
    data.frame(ego = c("1", "2", "3", "4"), alter = c("2; 3", "1", "4", "")),
    transform(expand.grid(ego = 1:4, alter = 1:4), likes = 1:16 %in% c(2, 5, 9, 15))
  )
  path <- tempfile(fileext = ".csv")
  for (table in tables) {
    utils::write.csv(table, path, row.names = FALSE)
    for (net in made(list(lpcm_network(table), lpcm_read(path)))) {
      expect_identical(arcs(net), c("1 2", "1 3", "2 1", "3 4"))
    }
  }
  net <- made(lpcm_network(tables[[1]], ends = c("id", "f1", "f2"), nonrespondents = 4))
  expect_equal(network::network.naedgecount(net), 3)
  expect_error(lpcm_network(tables[[1]], name.sp = ";"), "name.sep", class = "lpcm_error")
})

test_that("layers are named, selected, summed and split", {
  needs_python()
  ties <- data.frame(from = c("a", "a", "b"), to = c("b", "b", "c"), wave = c(1, 2, 2))
  expect_warning(net <- made(lpcm_network(ties)), "where = list\\('wave' = 1\\).*lpcm_split")
  expect_identical(lapply(made(lpcm_split(net, "wave")), arcs), list(
    `1` = "a b", `2` = c("a b", "b c")
  ))
  expect_identical(arcs(made(lpcm_network(net, where = list(wave = 1)))), "a b")
  counted <- made(lpcm_network(ties, repeats = "count"))
  expect_equal(network::get.edge.attribute(counted, "weight"), 2:1)
  network::delete.edges(net, network::get.edgeIDs(net, 1, 2))
  expect_identical(lapply(made(lpcm_split(net, "wave")), arcs), list(`2` = "b c"))
  stack <- array(c(0, 1, 1, 0, 0, 0, 0, 0), c(2, 2, 2), list(c("a", "b"), c("a", "b"), c("x", "y")))
  expect_identical(arcs(made(lpcm_network(stack, where = list(layer = "x")))), "a b")
})

test_that("parts of a network, and missing attributes", {
  needs_python()
  size <- function(code) network::network.size(made(code))
  group <- network::get.vertex.attribute(monks, "group")
  expect_equal(size(lpcm_subset(monks, group == "Turks")), sum(group == "Turks"))
  expect_equal(size(lpcm_subset(monks, list(group = "Turks"))), sum(group == "Turks"))
  expect_equal(size(lpcm_subset(karate, 1:5)), 5)
  apart <- made(lpcm_network(data.frame(from = c(1, 2, 4), to = c(2, 3, 5)), vertices = 1:6))
  expect_equal(c(size(lpcm_without_isolates(apart)), size(lpcm_largest_component(apart))), c(5, 3))
  net <- network::set.vertex.attribute(network::network.copy(monks), "group", NA, 1:3)
  expect_error(quick(net ~ nodefactor("group")), "lpcm_without_missing", class = "lpcm_error")
  expect_equal(size(lpcm_without_missing(net, "group")), 15)
  fit <- quick(net ~ nodefactor(~ addNA(group)))
  expect_true("nodefactor.addNA(group).NA" %in% names(coef(fit)))
})
