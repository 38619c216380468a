# Between the network class and its parts, as lists of plain vectors.

network_from_parts <- function(parts) {
  net <- network::network.initialize(
    length(parts$names),
    directed = parts$directed,
    loops = parts$loops || any(parts$tails == parts$heads),
    bipartite = if (is.null(parts$bipartite)) FALSE else parts$bipartite
  )
  net <- network::set.vertex.attribute(net, "vertex.names", parts$names)
  if (length(parts$tails)) {
    net <- network::add.edges(net, as.list(parts$tails), as.list(parts$heads))
    net <- network::set.edge.attribute(net, "na", parts$unobserved)
  }
  # The network class cannot hold a factor: it gets the labels, and the levels are kept beside.
  plain <- function(values) if (is.factor(values)) as.character(values) else values
  for (name in names(parts$vertices)) {
    net <- network::set.vertex.attribute(net, name, plain(parts$vertices[[name]]))
  }
  if (length(parts$tails)) {
    for (name in names(parts$edges)) {
      net <- network::set.edge.attribute(net, name, plain(parts$edges[[name]]))
    }
  }
  columns <- lapply(parts[c("vertices", "edges")], lapply, function(values) values[0])
  if (any(lengths(columns))) net <- network::set.network.attribute(net, "pylpcm.columns", columns)
  net
}

network_parts <- function(net) {
  if (network::is.hyper(net)) {
    stop("A hypergraph cannot become a Network: each tie must join two actors.", call. = FALSE)
  }
  edges <- Filter(Negate(is.null), net$mel)
  edge_values <- lapply(edges, `[[`, "atl")
  columns <- network::get.network.attribute(net, "pylpcm.columns")
  first_mode <- network::get.network.attribute(net, "bipartite")
  parts <- list(
    names = network::network.vertex.names(net),
    directed = network::is.directed(net),
    bipartite = if (is.numeric(first_mode)) as.integer(first_mode),
    loops = network::has.loops(net),
    tails = vapply(edges, function(edge) as.integer(edge$outl), 1L),
    heads = vapply(edges, function(edge) as.integer(edge$inl), 1L),
    unobserved = vapply(edge_values, function(values) isTRUE(values[["na"]]), TRUE),
    vertices = attribute_columns(net$val, columns$vertices, c("na", "vertex.names")),
    edges = attribute_columns(edge_values, columns$edges, "na")
  )
  structure(parts, class = "pylpcm_network")
}

# `records` has a list of attributes for each vertex or edge. `empty` has the columns as they
# came from Python, without rows, which restores their order and levels.
attribute_columns <- function(records, empty, reserved) {
  found <- setdiff(unlist(lapply(records, names)), reserved)
  wanted <- if (length(records)) union(intersect(names(empty), found), found) else names(empty)
  column <- function(name) {
    if (!length(records)) return(empty[[name]])
    values <- lapply(records, function(record) {
      value <- record[[name]]
      if (is.null(value)) NA else if (is.object(value) && is.atomic(value)) format(value) else value
    })
    if (!all(lengths(values) == 1 & vapply(values, is.atomic, TRUE))) return(values)
    values <- unlist(values, use.names = FALSE)
    known <- levels(empty[[name]])
    if (is.null(known) || !all(values %in% c(known, NA))) return(values)
    factor(values, known, ordered = is.ordered(empty[[name]]))
  }
  lapply(stats::setNames(nm = as.character(wanted)), column)
}
