# coxph on one row per person-day. Prints the seconds of the fit alone, the rows, and the curve's coefficients.
library(survival)

people <- read.csv(commandArgs(trailingOnly = TRUE)[1], stringsAsFactors = TRUE)
days <- as.data.frame(lapply(people, rep, times = people$exit_day + 1))
days$day <- sequence(people$exit_day + 1) - 1
days$ill <- days$event == 1 & days$day == days$exit_day
days$u <- pmax(days$day - days$dose_day, 0, na.rm = TRUE)

seconds <- system.time(
  fit <- coxph(
    Surv(day - 1, day, ill) ~ u + pmax(u - 28, 0) + pmax(u - 42, 0) + sex + age_group + months_since_infection,
    data = days, ties = "efron"
  )
)[["elapsed"]]
cat(format(c(seconds, nrow(days), coef(fit)[1:3]), digits = 15), "\n")
