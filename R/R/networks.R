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
  announced(ask_python("network", c(list(x = as_subject(x)), with_text_names(options))))
}

#' @rdname lpcm_network
#' @export
lpcm_read <- function(path, directed = NULL, bipartite = NULL, vertices = NULL, loops = NULL, ...) {
  options <- list(directed = directed, bipartite = bipartite, vertices = vertices, loops = loops)
  announced(ask_python("read", c(list(path = path), with_text_names(c(options, list(...))))))
}

announced <- function(made) {
  message(made$text)
  made$network
}

# R writes 2 for what Python would call 2.0.
whole_as_integer <- function(x) {
  is_whole <- is.double(x) && !is.object(x) && all(x == round(x) & abs(x) < 2^31, na.rm = TRUE)
  if (is_whole) storage.mode(x) <- "integer"
  x
}

with_text_names <- function(options) {
  if (is.data.frame(options$vertices)) options$vertices[] <- lapply(options$vertices, whole_as_integer)
  lapply(options, whole_as_integer)
}

# What stands for the network itself, where a sparse matrix keeps its labels.
as_subject <- function(x) {
  if (inherits(x, "sparseMatrix")) return(list(cells = x, rows = rownames(x), columns = colnames(x)))
  if (is.matrix(x) && is.character(x) && ncol(x) == 2) x <- data.frame(from = x[, 1], to = x[, 2])
  if (is.data.frame(x)) x[] <- lapply(x, whole_as_integer)
  if (is.null(dim(x)) && !inherits(x, c("network", "igraph"))) {
    refuse(
      "A ", class(x)[1], " is not a network. Give a network or igraph object, a matrix or a data ",
      "frame of ties. To read a file, use lpcm_read()."
    )
  }
  x
}

cells_of <- function(x) {
  cells <- Matrix::mat2triplet(x + 0 * Matrix::sparseMatrix(1, 1, x = 1, dims = dim(x)))
  structure(c(cells, list(dim = dim(x))), class = "lpcm_sparse")
}

parts_of_network <- function(net) {
  if (network::is.hyper(net)) refuse("A hypergraph cannot be fitted: a tie must join two actors.")
  edges <- net$mel[lengths(net$mel) > 0]
  values <- lapply(edges, `[[`, "atl")
  known <- network::get.network.attribute(net, "pylpcm.columns")
  first_mode <- network::get.network.attribute(net, "bipartite")
  structure(class = "lpcm_parts", list(
    names = whole_as_integer(network::network.vertex.names(net)),
    directed = network::is.directed(net),
    bipartite = if (is.numeric(first_mode)) first_mode,
    loops = network::has.loops(net),
    tails = as.integer(lapply(edges, `[[`, "outl")),
    heads = as.integer(lapply(edges, `[[`, "inl")),
    unobserved = as.logical(lapply(values, function(edge) isTRUE(edge[["na"]]))),
    vertices = as_columns(net$val, known$vertices),
    edges = as_columns(values, known$edges)
  ))
}

# From a list of attributes for each vertex or edge. `known` holds the factors' levels.
as_columns <- function(records, known) {
  headings <- setdiff(unlist(lapply(records, names)), c("na", "vertex.names"))
  columns <- lapply(stats::setNames(nm = headings), function(heading) {
    cells <- lapply(records, `[[`, heading)
    cells[lengths(cells) == 0] <- NA
    is_flat <- all(lengths(cells) == 1) && !any(vapply(cells, is.list, TRUE))
    values <- if (is_flat) unname(do.call(c, cells)) else plain_column(cells)
    levels <- levels(known[[heading]])
    if (length(levels) && all(values %in% c(levels, NA))) factor(values, levels) else values
  })
  structure(columns, class = "lpcm_columns")
}

parts_of_igraph <- function(graph) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  columns <- function(values) structure(lapply(values, plain_column), class = "lpcm_columns")
  vertices <- igraph::vertex_attr(graph)
  names <- if (is.null(vertices[["name"]])) seq_len(igraph::vcount(graph)) else vertices[["name"]]
  structure(class = "lpcm_parts", list(
    igraph = TRUE, names = whole_as_integer(names), directed = igraph::is_directed(graph),
    bipartite = NULL, loops = FALSE, tails = ends[, 1], heads = ends[, 2],
    unobserved = logical(nrow(ends)),
    vertices = columns(vertices[names(vertices) != "name"]),
    edges = columns(igraph::edge_attr(graph))
  ))
}

network_of_parts <- function(parts) {
  net <- network::network.initialize(
    length(parts$names), parts$directed,
    loops = parts$loops, bipartite = if (is.null(parts$bipartite)) FALSE else parts$bipartite
  )
  net <- network::add.edges(net, as.list(parts$tails), as.list(parts$heads))
  columns <- list(
    vertices = c(list(vertex.names = parts$names), parts$vertices),
    edges = if (length(parts$tails)) c(list(na = parts$unobserved), parts$edges)
  )
  setters <- list(vertices = network::set.vertex.attribute, edges = network::set.edge.attribute)
  for (kind in names(columns)) {
    for (name in names(columns[[kind]])) {
      net <- setters[[kind]](net, name, as.vector(columns[[kind]][[name]]))
    }
  }
  factors <- lapply(columns, function(each) lapply(Filter(is.factor, each), `[`, 0))
  if (any(lengths(factors))) net <- network::set.network.attribute(net, "pylpcm.columns", factors)
  net
}
