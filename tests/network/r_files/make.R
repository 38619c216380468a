# Writes the files beside it.
y <- matrix(0, 4, 4, dimnames = list(letters[1:4], letters[1:4]))
y[cbind(c(1, 2, 2, 3), c(2, 1, 3, 2))] <- c(1, 1, 2.5, 2.5)
net <- network::network(y, directed = FALSE, ignore.eval = FALSE, names.eval = "weight")
matrix <- y[, 4:1]
ties <- data.frame(from = factor(c("a", "b")), to = c("b", "c"), weight = c(1, 2.5))
modes <- network::network(cbind(diag(2), 1), bipartite = 2, directed = FALSE)
helper <- function(x) x + 1
numbers <- 1:10
save(net, matrix, ties, modes, helper, numbers, file = "all.RData", compress = "xz")
saveRDS(data.frame(name = letters[1:4], age = 1:4), "actors.rds")

saveRDS(methods::as(Matrix::Matrix(y, sparse = TRUE), "generalMatrix"), "sparse.rds")
saveRDS(cbind(c("a", "b"), c("b", "c")), "pairs.rds")

classes <- list(
  dsC = Matrix::Matrix(y, sparse = TRUE), dsy = Matrix::Matrix(y, sparse = FALSE),
  dsT = methods::as(Matrix::Matrix(y, sparse = TRUE), "TsparseMatrix"),
  dgR = methods::as(readRDS("sparse.rds"), "RsparseMatrix"),
  dtC = Matrix::triu(readRDS("sparse.rds")), dge = methods::as(readRDS("sparse.rds"), "denseMatrix")
)
saveRDS(classes, "classes.rds")
study <- list(
  X = data.frame(name = letters[1:4], age = 1:4, sex = "f"),
  Y = array(c(y, y > 1), c(4, 4, 2), list(who = letters[1:4], who = letters[1:4], c("met", "kin")))
)
save(study, file = "study.RData")

directed <- network::network(rbind(c(0, 0, NA), c(1, 0, 1), 0))
directed <- network::delete.edges(directed, network::get.edgeIDs(directed, 2, 3))
directed <- network::set.vertex.attribute(directed, "vertex.names", c("Zo\u00eb", "NA", "007"))
saveRDS(network::set.vertex.attribute(directed, "age", c(30L, NA, 41L)), "directed.rds")
