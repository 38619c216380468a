#' Latent position cluster models, with the number of clusters inferred
#'
#' The model places a network's actors in a space where close actors tend to be tied, and clusters
#' them there. One fit gives the posterior of the number of clusters, G. The computing is done in
#' Python, which [lpcm_install()] sets up once.
#'
#' @section Where to start:
#' * `vignette("pylpcm")` takes a network from its fit to a figure.
#' * [from-latentnet] is for those who have a script that calls `ergmm()`.
#'
#' @section Functions:
#' * Networks: [lpcm_read()], [lpcm_network()], [lpcm_subset()] and [monks].
#' * Fitting: [lpcm_auto()] chooses a model, and [lpcm()] takes a formula of [terms][lpcm-terms].
#' * Checking: [lpcm_check()], [lpcm_gof()] and [lpcm_compare_fits()].
#' * Results: [posterior_G()], [lpcm_partition()], [lpcm_profile()] and [R's usual
#'   methods][lpcm-methods].
#' * Predicting: [predict.lpcm()] and [lpcm_predict_actors()].
#' * Reporting: [plot.lpcm()], [lpcm_table()], [lpcm_actors()] and [lpcm_write()].
#' * Other packages' answers: [lpcm_compare()].
#' @references Ryan, C., Wyse, J. and Friel, N. (2017). Bayesian model selection for the latent
#'   position cluster model for social networks. *Network Science*, 5, 70--91.
"_PACKAGE"

#' The terms of a formula
#'
#' Each term adds to the linear predictor of the dyad from i to j. Terms have latentnet's and ergm's
#' names, arguments and reference levels. One that makes a tie depend on other pairs, such as
#' `triangle`, is refused.
#'
#' @section Latent positions:
#' A formula has at most one of these. `d` is the dimension and `G` the number of clusters. A range,
#' such as `G = 1:10`, or `"auto"` asks for that number to be inferred.
#'
#' | Term | Adds |
#' |---|---|
#' | `euclidean(d, G)` | minus the distance between the two positions |
#' | `euclidean2(d, G)` | minus its square |
#' | `bilinear(d, G)` | their inner product |
#'
#' With a fixed `G`, they take latentnet's prior settings too, such as `var` and `mean.var`.
#'
#' @section Activity and reciprocity:
#' | Term | Adds |
#' |---|---|
#' | `rsender(var, var.df)`, `rreceiver` | a random effect of i, or of j, in a directed network |
#' | `rsociality(var, var.df)` | a random effect of each end |
#' | `mutual` | its coefficient, if j has a tie to i |
#'
#' @section One actor's attribute:
#' `attr` is a name in quotes, or a formula such as `~ log(age)`. `levels` or `nodes` chooses the
#' levels that get a coefficient: by default all but the first. Every term from here on also takes
#' `mean` and `var`, for its coefficients' normal prior.
#'
#' | Term | Covariate |
#' |---|---|
#' | `nodecov(attr)`, `nodemain`, `socialitycov` | the sum of the two ends' values |
#' | `nodeocov(attr)`, `sendercov` | the sender's value |
#' | `nodeicov(attr)`, `receivercov` | the receiver's value |
#' | `b1cov(attr)`, `b2cov` | the value of the end in that mode |
#' | `nodefactor(attr, levels)` | how many of the two ends have the level |
#' | `nodeofactor`, `nodeifactor`, `b1factor`, `b2factor` | whether that end has it |
#' | `sender(nodes)`, `receiver`, `sociality` | whether that end, or either, is the actor |
#' | `b1sociality(nodes)`, `b2sociality` | the same within a mode |
#'
#' @section Two actors' attributes:
#' | Term | Covariate |
#' |---|---|
#' | `nodematch(attr, diff)`, `match` | whether they are equal; with `diff`, by level |
#' | `nodemix(attr)`, `mm(attrs)` | whether the dyad is in that cell of the mixing matrix |
#' | `attrcov(attr, mat)` | the entry of `mat` for the two levels |
#' | `absdiff(attr, pow)` | their absolute difference, to that power |
#' | `absdiffcat(attr)` | whether that difference has a given value |
#' | `diff(attr, pow, dir, sign.action)` | their signed difference |
#' | `smalldiff(attr, cutoff)` | whether they are within `cutoff` |
#'
#' @section A value for each dyad:
#' `x` is a matrix or a network, or the name of one that is attached to the network.
#'
#' | Term | Covariate |
#' |---|---|
#' | `edgecov(x, attrname)`, `dyadcov` | that value; `dyadcov` is for undirected networks |
#' | `latentcov(x, attrname)` | the same, with self-ties; a name may be an edge attribute too |
#' | `hamming(x)` | -1 where `x` has a tie, and otherwise 1 |
#' | `offset(x, coef)` | `x`, or another term, with a coefficient that you give |
#'
#' @section Constants and self-ties:
#' The intercept is implied, unless the formula has `- 1`.
#'
#' | Term | Covariate |
#' |---|---|
#' | `1`, `Intercept`, `intercept`, `edges` | 1 |
#' | `density`, `meandeg` | what one tie adds to that statistic |
#' | `loops` | 1 for a self-tie |
#' | `loopcov(attrname)`, `loopfactor` | the actor's value or level, for a self-tie |
#'
#' @examplesIf lpcm_available()
#' coef(lpcm(monks ~ euclidean(d = 2) + nodematch("group") + rreceiver + mutual, seed = 1))
#' @name lpcm-terms
#' @aliases euclidean euclidean2 bilinear rsender rreceiver rsociality mutual nodecov nodemain
#'   socialitycov nodeocov sendercov nodeicov receivercov b1cov b2cov nodefactor nodeofactor
#'   nodeifactor b1factor b2factor sender receiver sociality b1sociality b2sociality nodematch
#'   nodemix mm attrcov absdiff absdiffcat smalldiff edgecov dyadcov latentcov hamming Intercept
#'   intercept edges meandeg loops loopcov loopfactor match-term diff-term offset-term density-term
NULL

#' Coming from latentnet
#'
#' Attach pylpcm, and change `ergmm` to `lpcm`. The model and its priors stay the same. Then write
#' `G = 1:10`, and one fit tells you the number of clusters.
#'
#' @section What works as before:
#' These are given the most probable G and d.
#' * `fit$sample`, with its `attr(, "Q")`, and `$mkl`, `$mle`, `$pmode`, `$mcmc.mle`, `$start`,
#'   `$model`, `$prior` and `$control`. Each is computed when you first ask for it, so `names(fit)`
#'   does not list them.
#' * `summary(fit)$pmean`, `$mkl`, `$mle` and `$bic`, and `simulate(fit, nsim = 2)$networks`.
#' * The arguments of [plot()][plot.lpcm], [summary()][summary.lpcm] and [predict()][predict.lpcm].
#' * [gof()], [mcmc.diagnostics()], [bic.ergmm()], [control.ergmm()] and [ergmm.prior()], whether or
#'   not latentnet is attached.
#'
#' @section What differs:
#' * The second argument of [lpcm()] is `data`, so name `response`.
#' * Sampling always runs, even with `tofit = "mle"`. Without a `control`, it goes on until the
#'   answer is precise.
#' * The default picture keeps the posterior's distances. For latentnet's, give `what = "mkl"`.
#' * `predict()` has senders as rows and fills both triangles. latentnet's transposes covariates by
#'   default, so its MKL estimate and BIC differ from ours under a term such as `nodeicov`.
#' * `simulate()` and `gof()` give an undirected network as many ties as the model does. latentnet's
#'   give it about two thirds more.
#' * The MLE's standard errors allow for the positions being estimated.
#'
#' @section What is refused:
#' These give an error that says so.
#' * What latentnet records of its own sampler: `mcmc.pmode`, `burnin.samples`, `burnin.controls`,
#'   and in the sample `Z.rate`, `beta.rate` and the log priors, such as `lpZ`.
#' * A `Z.var` or the like in `fit$prior` where G was inferred, since that prior has none.
#' * `plot(use.rgl = TRUE)`. Use [as.ergmm()] for that.
#' * Terms that make a tie depend on other pairs.
#' @examplesIf lpcm_available()
#' three <- lpcm(monks ~ euclidean(d = 2, G = 3), seed = 1)
#' head(three$mkl$Z)
#' bic.ergmm(three)$overall
#' Z.ref <- plot(three, what = "mkl", pie = TRUE)
#'
#' any <- lpcm(monks ~ euclidean(d = 2, G = 1:10) + rreceiver, seed = 1)
#' head(posterior_G(any))
#' plot(any, Z.ref = Z.ref, Z.K.ref = summary(three)$pmean$Z.K, rand.eff = "receiver")
#' @name from-latentnet
NULL
