# Fits the cohort models to person-level splits with survival::coxph, timing the fits alone.
# Usage: Rscript cohort_coxph.R splits.csv models.csv results.csv
library(survival)

paths <- commandArgs(trailingOnly = TRUE)
splits <- read.csv(paths[1], colClasses = c(start = "integer", stop = "integer", has_event = "integer"))
models <- read.csv(paths[2], colClasses = "character")

results <- lapply(seq_len(nrow(models)), function(index) {
  model <- models[index, ]
  terms <- c(model$exposure, strsplit(model$covariates, " ")[[1]])
  rows <- splits[splits$age_group == model$age_group, c("start", "stop", "has_event", terms)]
  for (term in terms) rows <- rows[rows[[term]] %in% rows[[term]][rows$has_event == 1], ]
  for (term in terms) rows[[term]] <- factor(rows[[term]])
  rows[[model$exposure]] <- relevel(rows[[model$exposure]], "primary")
  formula <- reformulate(terms, quote(Surv(start, stop, has_event)))
  seconds <- system.time(fit <- coxph(formula, rows, ties = "efron"))[["elapsed"]]
  levels <- levels(rows[[model$exposure]])[-1]
  own <- seq_along(levels)
  data.frame(model = index - 1, level = levels, log_hr = coef(fit)[own], se = sqrt(diag(vcov(fit)))[own], seconds)
})
write.csv(do.call(rbind, results), paths[3], row.names = FALSE)
