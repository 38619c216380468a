# Between R's network and igraph classes and their parts, which cross to Python.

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

# Turn each vertex's or edge's list of attributes into columns. `known` holds the factors' levels.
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
