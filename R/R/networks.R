#' Make or read a network
#'
#' [lpcm()] takes most objects as they are. Use `lpcm_network()` to say what it would otherwise
#' work out, or to add the actors' attributes. `lpcm_read()` reads a file: ties, nominations or a
#' matrix (text, xlsx, Stata or SPSS), Pajek, GML, GraphML, GEXF, UCINET DL, Matrix Market or R
#' data, also from an archive. Both say what they made.
#'
#' @param x A `network` or igraph object, an adjacency matrix (dense or sparse), an array of
#'   layers, or a data frame with a row for each tie, dyad or respondent. `NA` in a matrix is an
#'   unobserved dyad, and values other than 0 and 1 become the edge attribute `weight`.
#' @param directed By default, what `x` declares. Otherwise a matrix is undirected if it is
#'   symmetric or triangular, and an edge list is directed only if some pairs appear both ways and
#'   others do not.
#' @param bipartite `TRUE` if rows and columns, or a tie's two ends, are two kinds of actor; or the
#'   number of actors of the first kind.
#' @param vertices A data frame of attributes, with the actors in a column `name` or its row names.
#'   It sets their order and adds isolates. For `lpcm_read()` it may be a file.
#' @param loops `TRUE` if an actor's tie to itself is to be modelled.
#' @param path The file.
#' @param ... Further options. Where a source is ambiguous, the message names the one to give.
#'   * `ends`: the columns of a tie's two ends, or of a respondent and each nomination.
#'   * `format`: `"edgelist"`, `"matrix"`, `"nominations"` or `"adjlist"`, or a file's format.
#'   * `missing`: codes for naming nobody, or for an unobserved value.
#'   * `name.sep`: the characters that part several names in a cell.
#'   * `weight`: the column in which 0 or `FALSE` is no tie and `NA` is unobserved.
#'   * `where`: keep the ties with these values, as in `list(wave = 2)`.
#'   * `repeats`: keep the `"first"` of a pair's rows, `"sum"` their weights or `"count"` them.
#'   * `respondents` or `nonrespondents`: names, or an attribute that is true for them. The ties
#'     sent by those who did not answer are unobserved. `respondents = "listed"` means all who have
#'     a row.
#'   * For a file: `select`, `header`, `sep`, `decimal`, `encoding`, `comments`, `skip` and `blank`.
#' @seealso [lpcm_subset()] for parts of a network.
#' @return A `network` object. That class holds a factor as text, so its levels are kept beside it
#'   for [lpcm()].
#' @examplesIf lpcm_available()
#' ties <- data.frame(from = c("Ann", "Bo"), to = c("Bo", "Cy"))
#' actors <- data.frame(name = c("Ann", "Bo", "Cy", "Di"), age = c(31, 45, 28, 52))
#' net <- lpcm_network(ties, vertices = actors)
#' @export
lpcm_network <- function(x, directed = NULL, bipartite = NULL, vertices = NULL, loops = NULL, ...) {
  options <- list(directed = directed, bipartite = bipartite, vertices = vertices, loops = loops)
  source <- list(x = as_subject(x, !is.null(bipartite), list(...)[["format"]]), rows = rows_of(x))
  announced(ask_python("network", c(source, with_integers(c(options, list(...))))))
}

#' @rdname lpcm_network
#' @export
lpcm_read <- function(path, directed = NULL, bipartite = NULL, vertices = NULL, loops = NULL, ...) {
  options <- list(directed = directed, bipartite = bipartite, vertices = vertices, loops = loops)
  announced(ask_python("read", c(list(path = path), with_integers(c(options, list(...))))))
}

announced <- function(made) {
  message(made$text)
  with_rows(made)
}

# The rows that were merged into ties stay with the network, so that its layers can be parted.
with_rows <- function(made) {
  if (is.null(made$rows)) return(made$network)
  network::set.network.attribute(made$network, "pylpcm.rows", made$rows)
}

rows_of <- function(x) if (inherits(x, "network")) network::get.network.attribute(x, "pylpcm.rows")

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

# Prepare the user's network for Python. A sparse matrix or an array goes with its labels.
as_subject <- function(x, has_modes = FALSE, format = NULL) {
  if (inherits(x, "edgelist")) return(network_of_edgelist(x))
  if (inherits(x, "sparseMatrix")) {
    return(list(cells = x, rows = rownames(x), columns = colnames(x)))
  }
  if (length(dim(x)) == 3) return(labelled_layers(x))
  if (is.null(format) && is_list_of_ties(x, has_modes)) x <- data.frame(from = x[, 1], to = x[, 2])
  if (is.data.frame(x)) {
    x[] <- lapply(lapply(x, without_labels), whole_as_integer)
    x <- with_long_numbers_as_text(x)
  }
  if (is.null(dim(x)) && !inherits(x, c("network", "igraph"))) {
    refuse(
      "A ", class(x)[1], " is not a network. Give a network or igraph object, a matrix or a data ",
      "frame of ties. To read a file, use lpcm_read()."
    )
  }
  x
}

labelled_layers <- function(x) {
  labels <- if (is.null(dimnames(x))) vector("list", 3) else dimnames(x)
  c(list(cells = array(x, dim(x))), stats::setNames(labels, c("rows", "columns", "layers")))
}

# Keep the codes of a column that haven read from Stata or SPSS.
without_labels <- function(x) if (inherits(x, "haven_labelled")) as.vector(unclass(x)) else x

is_list_of_ties <- function(x, has_modes) {
  if (!is.matrix(x) || ncol(x) != 2) return(FALSE)
  is.character(x) || (!has_modes && nrow(x) > 2 && isTRUE(all(x == round(x)) && any(x > 1)))
}

with_long_numbers_as_text <- function(ties) {
  ends <- if (all(c("from", "to") %in% names(ties))) c("from", "to") else seq_along(ties) <= 2
  are_numbers <- all(vapply(ties[ends], is.numeric, TRUE))
  if (are_numbers && isTRUE(max(0, unlist(ties[ends]), na.rm = TRUE) >= 2^31)) {
    ties[ends] <- lapply(ties[ends], function(x) {
      ifelse(is.na(x), NA, format(x, scientific = FALSE, trim = TRUE))
    })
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
