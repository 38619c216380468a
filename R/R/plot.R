#' Plot a fit
#'
#' The default picture keeps the posterior's distances between the actors, and lists in a box below
#' those whose place is unknown. Every panel of an unreliable fit is marked as such.
#'
#' On a machine without Python, a saved fit still has its default picture and that of `"G"`.
#'
#' @param x A fit from [lpcm()].
#' @param what `"positions"`, `"pmean"`, `"mkl"`, `"mle"`, `"pmode"`, `"start"`, a list of
#'   parameters or a draw's number (with its own numbering of clusters): the actors and their ties,
#'   with a circle for each cluster. `"cloud"` and `"density"`: where the draws put the actors.
#'   `"G"`: its posterior. `"dG"`: that of d and G. `"coclustering"`: that matrix.
#'   `"summary"`: traces and the positions. `"pairs"`: the positions in each pair of dimensions.
#' @param G,d The number of clusters and the dimension; by default the most probable.
#' @param pie Draw each actor as a pie of its membership probabilities.
#' @param labels `TRUE`, `FALSE` or the names to show. By default all, up to 70 actors.
#' @param rand.eff,rand.eff.cap `"sender"`, `"receiver"`, `"sociality"` or `"total"`: the effect
#'   that sets an actor's area; and the largest multiple of the usual radius.
#' @param edge.col The ties' colour: one, one for each edge of the network in its own order, a
#'   matrix with one for each dyad, or an edge attribute.
#' @param cluster.col,vertex.col The clusters' colours, or each actor's own.
#' @param vertex.cex Multiplies the actors' size.
#' @param mode The row of [lpcm_modes()] whose draws give the positions, cloud or density.
#' @param rotate Whether to turn a layout of over two dimensions to the view that parts the clusters
#'   best. By default it is turned, unless there is a `Z.ref`.
#' @param color,size,shape An attribute's name, or a value for each actor, to show with a legend. Or
#'   `"degree"`, `"mode"`, `"cluster"`, `"partition"`, `"certainty"` (the largest membership), a
#'   random effect or their `"total"`.
#' @param set.apart `FALSE` leaves in the picture the actors whose place is unknown.
#' @param Z.ref,Z.K.ref Positions to align to, such as another plot returned, and labels to number
#'   the clusters by. With names, they are matched on the actors that they share with the fit.
#' @param zoom.on The names or numbers of the actors to frame.
#' @param plot.means,plot.vars Whether to draw the clusters' centres, and their circles.
#' @param suppress.axes,suppress.center Whether to leave out the axes, and a cross at the origin.
#' @param print.formula Whether to add the formula to the title.
#' @param density.par A list in which `totaldens` or `subdens` can be `FALSE`, to leave out the
#'   shading of the whole density or the clusters' contours.
#' @param ... Such as `main` and `xlim`, for the function that sets up the plot; and
#'   `displaylabels`, `usearrows` and `edge.lwd`, as for a network. latentnet's `vertex.sides`,
#'   `object.scale`, `pad`, `jitter1D` and `curve1D` are accepted and have no effect. Its `use.rgl`
#'   needs [as.ergmm()].
#' @return For a plot of positions, the actors' coordinates, invisibly.
#' @examplesIf lpcm_available()
#' fit <- lpcm(monks ~ euclidean(d = 2, G = 3) + rreceiver, seed = 1)
#' plot(fit, pie = TRUE, rand.eff = "receiver")
#' plot(fit, color = "group", size = "degree")
#' plot(fit, "density")
#' @export
plot.lpcm <- function(x, what = "positions", G = NULL, pie = FALSE, labels = NULL, rand.eff = NULL,
                      edge.col = NULL, cluster.col = NULL, vertex.cex = 1, mode = NULL, ...,
                      rotate = NULL, d = NULL, color = NULL, size = NULL, shape = NULL,
                      set.apart = NULL, Z.ref = NULL, Z.K.ref = NULL, vertex.col = NULL,
                      zoom.on = NULL, rand.eff.cap = NULL, plot.means = FALSE, plot.vars = TRUE,
                      suppress.axes = FALSE, suppress.center = TRUE, print.formula = FALSE,
                      density.par = list()) {
  is <- function(...) isTRUE(what %in% c(...))
  view <- list(G = G, d = d, mode = mode, rotate = rotate, Z.ref = Z.ref, Z.K.ref = Z.K.ref)
  marks <- list(color = color, size = size, shape = shape, set.apart = set.apart)
  check_plot_options(what, pie, list(...), c(view[-(1:2)], marks), d)
  given <- list(...)[!...names() %in% c(network_options, idle_options)]
  local_mark(status_of(x))
  if (is("G", "dG", "coclustering")) return(invisible(draw_table(x, what, G, d, given)))
  if (is("cloud", "density")) {
    spread <- do.call(ask_about, c(list(x, "spread", what = what), view))
    palette <- colours(max(spread$G, 1), cluster.col)
    return(invisible(draw_spread(spread, palette, given, density.par)))
  }
  marks <- c(marks, list(rand.eff = rand.eff, edge.col = single_text(edge.col)))
  scene <- scene_of(x, what, c(view, marks), !is.null(edge.col))
  if (isTRUE(print.formula)) scene$title <- paste0(scene$title, "\n", formula_text(x))
  style <- c(mget(style_options), list(...)[...names() %in% network_options])
  style <- settled_style(style, x, scene, is("summary"))
  if (is("pairs")) return(invisible(draw_pairs(scene, style, given)))
  if (is("summary")) draw_traces(x, environment())
  invisible(draw_scene(scene, style, given))
}

style_options <- c(
  "pie", "labels", "edge.col", "cluster.col", "vertex.cex", "vertex.col", "zoom.on", "rand.eff.cap",
  "plot.means", "plot.vars", "suppress.axes", "suppress.center", "color"
)
network_options <- c("displaylabels", "usearrows", "edge.lwd")
idle_options <- c(
  "vertex.sides", "object.scale", "pad", "jitter1D", "curve1D", "use.rgl", "zlab", "zlim",
  "vertex.3d.cex", "edge.plot3d"
)

# A fit holds its default picture, so that it needs no Python for that.
scene_of <- function(fit, what, options, all_ties) {
  if (identical(what, "summary")) what <- "positions"
  if (identical(what, "burnin.start")) what <- "start"
  if (identical(what, "sampling.start")) what <- 1
  options <- Filter(Negate(is.null), options)
  is_default <- identical(what, "positions") && all(names(options) == "edge.col")
  kept <- if (is_default) fit$kept$scene
  if (!is.null(kept) && (!all_ties || !lpcm_available())) return(kept)
  options <- c(options, list(what = without_class(what), all_ties = all_ties))
  do.call(ask_about, c(list(fit, "scene"), options))
}

settled_style <- function(style, fit, scene, is_small) {
  if (!is.null(style$displaylabels)) style$labels <- style$displaylabels
  if (is_small && is.null(style$labels)) style$labels <- FALSE
  if (style$pie && !is.null(style$color)) refuse("Pies are coloured by cluster. Leave out color.")
  if (style$pie && is.null(scene$memberships)) {
    warning(warningCondition("This model has no clusters to draw as pies.", class = "lpcm_warning"))
  }
  style$edge.col <- tie_colours(scene, style$edge.col, edges_of(fit))
  style
}

draw_traces <- function(fit, caller) {
  chains <- as.mcmc.list(fit)
  names <- setdiff(coda::varnames(chains), "occupied")
  traced <- utils::head(union(intersect(c("G", "lpY"), names), names), 3)
  local_panels(length(traced) + 1, caller)
  coda::traceplot(chains[, traced, drop = FALSE], col = colours(coda::nchain(chains)))
}

draw_table <- function(fit, what, G, d, given) {
  switch(what,
    G = draw_posterior(posterior_G(fit, d), given),
    dG = draw_joint(ask_about(fit, "joint"), posterior_d(fit), posterior_G(fit), given),
    coclustering = draw_together(ask_about(fit, "together", G = G, d = d), given)
  )
}

# Only a single text can name an edge attribute.
single_text <- function(x) if (is.character(x) && length(x) == 1) x

check_plot_options <- function(what, pie, others, of_positions, d) {
  unused <- if (isTRUE(what %in% c("G", "dG", "coclustering"))) of_positions
  if (isTRUE(what %in% c("cloud", "density"))) unused <- of_positions[c("color", "size", "shape")]
  unused <- names(Filter(Negate(is.null), c(unused, if (identical(what, "dG")) list(d = d))))
  if (length(unused)) refuse("This plot does not use ", unused[1], ".")
  if (!isTRUE(pie) && !isFALSE(pie)) refuse("pie must be TRUE or FALSE.")
  if (isTRUE(others$use.rgl)) {
    refuse("Only latentnet plots with rgl. Use plot(as.ergmm(fit), ...), or what = \"pairs\".")
  }
}

# The ends of the network's edges, in the order in which its edge attributes come.
edges_of <- function(fit) {
  if (!is.null(fit$kept$edges)) return(fit$kept$edges)
  edge_ends(ask_about(fit, "model")$network)
}

edge_ends <- function(net) {
  edges <- net$mel[lengths(net$mel) > 0]
  cbind(as.integer(lapply(edges, `[[`, "outl")), as.integer(lapply(edges, `[[`, "inl")))
}

tie_colours <- function(scene, given, edges) {
  if (!is.null(scene$tie_colours)) return(grDevices::rgb(scene$tie_colours))
  if (length(given) <= 1) return(given)
  n <- nrow(scene$positions)
  second <- if (is.null(scene$second_mode)) n else sum(scene$second_mode)
  if (identical(dim(given), c(n, n))) return(given[scene$ties])
  if (identical(dim(given), c(n - second, second))) {
    return(given[cbind(scene$ties[, 1], scene$ties[, 2] - n + second)])
  }
  if (is.null(dim(given)) && length(given) == nrow(edges)) {
    if (!scene$directed) edges <- cbind(pmin(edges[, 1], edges[, 2]), pmax(edges[, 1], edges[, 2]))
    return(given[match(scene$ties %*% c(n, 1), edges %*% c(n, 1))])
  }
  refuse(
    "edge.col must be one colour, one for each of the ", nrow(edges), " edges, a matrix with one ",
    "for each dyad, or an edge attribute."
  )
}
