#' Make or read a network
#'
#' [lpcm()] takes most objects as they are. Use `lpcm_network()` to say what it would otherwise
#' work out, or to add the actors' attributes. `lpcm_read()` reads a file: an edge list or a matrix
#' (text or xlsx), Pajek, GML, GraphML, UCINET DL, Matrix Market or R data. Both say what they made.
#'
#' @param x A `network` or igraph object, an adjacency matrix (dense or sparse), or a data frame
#'   with a row for each tie and its ends in `from` and `to` or the first two columns. `NA` in a
#'   matrix is an unobserved dyad, and values other than 0 and 1 become the edge attribute `weight`.
#' @param directed By default, what `x` declares. Otherwise a matrix is undirected if it is
#'   symmetric or triangular, and an edge list is directed only if some pairs appear both ways and
#'   others do not.
#' @param bipartite `TRUE` if rows and columns, or a tie's two ends, are two kinds of actor; or the
#'   number of actors of the first kind.
#' @param vertices A data frame of attributes, with the actors in a column `name` or its row names.
#'   It sets their order and adds isolates. For `lpcm_read()` it may be a file.
#' @param loops `TRUE` if an actor's tie to itself is to be modelled.
#' @param path The file.
#' @param ... For an ambiguous file, the option that its error names, such as `sep` or `select`.
#' @return A `network` object. That class holds a factor as text, so its levels are kept beside it
#'   for [lpcm()].
#' @examplesIf lpcm_available()
#' ties <- data.frame(from = c("Ann", "Bo"), to = c("Bo", "Cy"))
#' actors <- data.frame(name = c("Ann", "Bo", "Cy", "Di"), age = c(31, 45, 28, 52))
#' net <- lpcm_network(ties, vertices = actors)
#' @export
lpcm_network <- function(x, directed = NULL, bipartite = NULL, vertices = NULL, loops = NULL) {
  options <- list(directed = directed, bipartite = bipartite, vertices = vertices, loops = loops)
  x <- as_subject(x, has_modes = !is.null(bipartite))
  announced(ask_python("network", c(list(x = x), with_integers(options))))
}

#' @rdname lpcm_network
#' @export
lpcm_read <- function(path, directed = NULL, bipartite = NULL, vertices = NULL, loops = NULL, ...) {
  options <- list(directed = directed, bipartite = bipartite, vertices = vertices, loops = loops)
  announced(ask_python("read", c(list(path = path), with_integers(c(options, list(...))))))
}

announced <- function(made) {
  message(made$text)
  made$network
}

# Store whole numbers as integers, since R's 2 would reach Python as 2.0.
whole_as_integer <- function(x) {
  is_whole <- is.double(x) && !is.object(x) && all(x == round(x) & abs(x) < 2^31, na.rm = TRUE)
  if (is_whole) storage.mode(x) <- "integer"
  x
}

with_integers <- function(options) {
  if (is.data.frame(options$vertices)) {
    options$vertices[] <- lapply(options$vertices, whole_as_integer)
  }
  lapply(options, whole_as_integer)
}

# Prepare the user's network for Python. A sparse matrix is sent with its labels beside it.
as_subject <- function(x, has_modes = FALSE) {
  if (inherits(x, "edgelist")) return(network_of_edgelist(x))
  if (inherits(x, "sparseMatrix")) {
    return(list(cells = x, rows = rownames(x), columns = colnames(x)))
  }
  if (is_list_of_ties(x, has_modes)) x <- data.frame(from = x[, 1], to = x[, 2])
  if (is.data.frame(x)) x[] <- lapply(x, whole_as_integer)
  if (is.data.frame(x)) x <- with_long_numbers_as_text(x)
  if (is.null(dim(x)) && !inherits(x, c("network", "igraph"))) {
    refuse(
      "A ", class(x)[1], " is not a network. Give a network or igraph object, a matrix or a data ",
      "frame of ties. To read a file, use lpcm_read()."
    )
  }
  x
}

is_list_of_ties <- function(x, has_modes) {
  if (!is.matrix(x) || ncol(x) != 2) return(FALSE)
  is.character(x) || (!has_modes && nrow(x) > 2 && isTRUE(all(x == round(x)) && any(x > 1)))
}

with_long_numbers_as_text <- function(ties) {
  ends <- if (all(c("from", "to") %in% names(ties))) c("from", "to") else seq_along(ties) <= 2
  if (all(vapply(ties[ends], is.numeric, TRUE)) && isTRUE(max(0, unlist(ties[ends])) >= 2^31)) {
    ties[ends] <- lapply(ties[ends], format, scientific = FALSE, trim = TRUE)
  }
  ties
}

# Make a network from the result of as.edgelist().
network_of_edgelist <- function(x) {
  about <- attributes(x)
  network_of_parts(list(
    names = if (is.null(about$vnames)) seq_len(about$n) else about$vnames,
    directed = about$directed, loops = about$loops, bipartite = about$bipartite,
    tails = x[, 1], heads = x[, 2], unobserved = logical(nrow(x)),
    edges = if (ncol(x) > 2) list(weight = x[, 3])
  ))
}

cells_of <- function(x) {
  cells <- Matrix::mat2triplet(x + 0 * Matrix::sparseMatrix(1, 1, x = 1, dims = dim(x)))
  structure(c(cells, list(dim = dim(x))), class = "lpcm_sparse")
}
