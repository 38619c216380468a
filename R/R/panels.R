# What every plot shares: colours, panels, and the mark of an unreliable fit.

# The clusters' colours are Okabe and Ito's, as in Python, if there are enough of those.
colours <- function(count, given = NULL) {
  usual <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
  if (is.null(given)) given <- if (count <= 7) usual else grDevices::hcl.colors(count, "Dynamic")
  rep_len(given, count)
}

# Call a plotting function, with the user's arguments in place of ours.
draw <- function(painter, given, ...) do.call(painter, utils::modifyList(list(...), given))

# Divides the device until the caller returns, unless the user has divided it.
local_panels <- function(count, caller = parent.frame()) {
  if (count == 1 || any(graphics::par("mfrow") > 1)) return(invisible())
  old <- graphics::par(mfrow = rev(grDevices::n2mfrow(count)), mar = c(4, 4, 2.5, 2.5))
  do.call(on.exit, list(as.call(list(graphics::par, old)), add = TRUE), envir = caller)
}

# A fit that an earlier version stored has no status of its own.
status_of <- function(fit) if (is.null(fit$status)) ask_about(fit, "status") else fit$status

# Marks every panel that is begun until the caller returns, if the fit is unreliable.
local_mark <- function(status, caller = parent.frame()) {
  if (!identical(status, "unreliable")) return(invisible())
  restore <- as.call(list(setHook, "plot.new", getHook("plot.new"), "replace"))
  setHook("plot.new", mark_unreliable)
  do.call(on.exit, list(restore, add = TRUE), envir = caller)
}

mark_unreliable <- function() {
  size <- 0.8 * graphics::par("cex")
  graphics::mtext("UNRELIABLE FIT", line = 0.05, adj = 0, cex = size, font = 2, col = "#C04A00")
}

axis_label <- function(number) paste("Latent dimension", number)
