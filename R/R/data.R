#' The networks of Ryan, Wyse and Friel's paper
#'
#' Three `network` objects, the same as the Python package's.
#'
#' @format
#' * `monks`: 88 directed ties of liking among 18 monks. The edge attribute `nominations` counts the
#'   waves, of three, in which a tie was named, and the vertex attribute `group` is the faction.
#' * `karate`: 78 ties among 34 members of a club. `contexts` is a tie's strength, and `club` the
#'   side that a member joined when the club split.
#' * `dolphins`: 159 ties of frequent association among 62 bottlenose dolphins.
#' @source Sampson (1968); Zachary (1977); Lusseau, Schneider, Boisseau, Haase, Slooten and Dawson
#'   (2003).
#' @examples
#' network::network.size(monks)
"monks"

#' @rdname monks
#' @format NULL
"karate"

#' @rdname monks
#' @format NULL
"dolphins"
