# The terms of the site, by anchor. `pattern` is a regular expression for a term's uses in a page.
a12:
  title: A12
  pattern: A12
  meaning: >-
    The chance that a run of one algorithm ends better than a run of another, with ties counted half (Vargha and
    Delaney). 0.5 is no difference, 0.56 a small one, 0.64 a medium one and 0.71 a large one.
arena:
  title: Arena
  pattern: arena|benchmark
  meaning: >-
    Our own benchmark, in which each variant runs with its default parameters on the BBOB functions, and all get the
    same budget.
as-printed:
  title: As printed
  pattern: as printed
  meaning: The reading that takes a paper's text at its word. The verdicts are for this reading.
assumption:
  title: Assumption
  pattern: assumptions?
  meaning: >-
    A choice that we had to make because a paper leaves it out, such as a constant. A claim "depends" if another
    choice makes or breaks it.
axes:
  title: Dependence on the axes
  pattern: depend(?:s|ence) on the axes
  meaning: >-
    Errors grow more than tenfold when the function is rotated. The algorithm relies on improving one coordinate at a
    time, which is no bias.
bayesian:
  title: Bayesian signed-rank test
  pattern: Bayesian signed-rank test
  meaning: Gives the probabilities that one algorithm is better across problems, that the other is, and that they are equivalent.
bbob:
  title: BBOB
  pattern: BBOB
  meaning: >-
    Black-Box Optimization Benchmarking: a standard set of 24 test functions, f1 to f24, from easy to very hard. Their
    optima are moved, and most are rotated.
bias:
  title: Bias
  pattern: (?:un)?biased|bias
  meaning: >-
    An algorithm is biased if it does clearly worse once the optimum is moved: it is drawn to where test functions
    usually have their optimum. It is unbiased if a large loss is ruled out, and a negligible one is not.
bootstrap:
  title: Bootstrap
  pattern: bootstrap
  meaning: Finding how uncertain a number is by computing it again on many random samples of the runs or problems.
budget:
  title: Budget
  pattern: (?:equal )?budgets?
  meaning: How many evaluations a run may make. A comparison is fair only at an equal budget, and not at equal iterations.
cec:
  title: CEC
  pattern: CEC
  meaning: The IEEE Congress on Evolutionary Computation, whose competitions each fix a set of functions, budgets and runs.
claim:
  title: Claim
  pattern: claims?
  meaning: >-
    A paper's statement that one algorithm beats or equals another, tested on our runs. It is supported (confirmed) if
    at least three quarters of its comparisons are for it and none is against; more than half do, if the paper claims
    only most settings. It is not supported if fewer than a quarter are for it, or fewer than against; otherwise it is mixed.
constraint:
  title: Constraint
  pattern: constraints?
  meaning: >-
    A condition that a solution must meet, such as a limit on the stress in a beam. The violation is the sum of the
    amounts by which a point misses its constraints.
correction:
  title: Correction of p-values
  pattern: (?:Holm|Bonferroni)(?:-corrected)?
  meaning: >-
    Among many tests, some look significant by luck. Holm's and Bonferroni's corrections keep the chance of even one
    such false finding at the stated level.
critical-difference:
  title: Critical-difference diagram
  pattern: critical[- ]difference
  meaning: A plot of the algorithms' mean ranks, in which a bar joins those between which no difference is shown.
detectable:
  title: Detectable
  pattern: detectable|detected
  meaning: >-
    The smallest true A12 that a test would find four times in five. Where no difference is shown, a smaller one may
    still exist.
diversity:
  title: Diversity and exploration
  pattern: diversity|exploration
  meaning: >-
    Diversity is the mean distance of a population's coordinates from their medians; it falls as a swarm gathers.
    Exploration is the diversity as a share of the largest in that run.
ecdf:
  title: ECDF
  pattern: ECDF
  meaning: >-
    Empirical cumulative distribution function: the share of all target errors, over all runs and problems, that is
    reached within so many evaluations.
equal-tuning:
  title: Equal tuning
  pattern: equal tuning|both (?:are )?tuned|beyond tuning
  meaning: >-
    The variant and standard PSO get the same budget to search for good parameters, and are then compared on functions
    and seeds that the search never saw. A gain that vanishes then may have come from the parameters, and not the idea.
error:
  title: Error
  pattern: errors?(?! ratio)
  meaning: >-
    The best value that a run found, less the function's minimum. Errors of 1e-8 or less count as equal. A design
    problem's minimum is its best known cost. Where the minimum is unknown, the lowest value that the study found stands in for it.
error-ratio:
  title: Error ratio
  pattern: error ratios?
  meaning: How many times as large the typical error is with the optimum moved. 1 is no change.
evaluation:
  title: Evaluation
  pattern: evaluations?
  meaning: One call of the function that is being minimised. It is the unit in which an algorithm's effort is counted.
expected-running-time:
  title: Expected running time
  pattern: expected running time
  meaning: The evaluations that reaching a target takes on average, if each failed run is followed by a new one.
family:
  title: Family of tests
  pattern: family|all \d+ pairs
  meaning: >-
    The tests that are corrected together. A study's page and its ranking ask about all pairs. A variant's page, its
    scorecard and the verdict on its paper ask only about that variant against each rival (it is the control). That
    family is smaller, so it can show a difference that all pairs do not, and never the reverse.
feasible:
  title: Feasible
  pattern: (?:in)?feasible
  meaning: >-
    A point is feasible if it meets every constraint, and a run if it found such a point. In every test, an infeasible
    run ranks below all feasible ones, by its violation.
feasibility-rules:
  title: Deb's feasibility rules
  pattern: feasibility rules
  meaning: >-
    A feasible point beats an infeasible one. Of two feasible points the cheaper wins, and of two others the one with
    less violation.
friedman:
  title: Friedman's test
  pattern: Friedman
  meaning: Asks whether the algorithms' mean ranks differ at all. It does not say which algorithms differ.
gain:
  title: Gain
  pattern: gain
  meaning: >-
    A variant's lead over standard PSO. It survives a moved optimum if the variant then still wins on more functions of
    the bias study than it loses, and equal tuning if it is still significantly better once both are tuned.
held-out:
  title: Held out
  pattern: held out
  meaning: The numbers that a reading changes, but was not chosen to fit. Only they can confirm the reading.
impossible:
  title: Impossible number
  pattern: impossible|contradict themselves
  meaning: >-
    One in a row that no runs could give, even allowing for rounding: for example, a deviation that is too large for
    its mean.
instance:
  title: Instance
  pattern: instances?
  meaning: One random shift and rotation of a test function. All algorithms meet the same instances.
interval:
  title: Interval
  pattern: 95% interval
  meaning: The range of true values that the runs leave open. 95% of intervals that are made in this way hold the true value.
mean-rank:
  title: Mean rank
  pattern: mean ranks?
  meaning: On each problem the algorithms are ranked by their median result, and 1 is best. This is the average over the problems.
moved-optimum:
  title: Moved optimum
  pattern: moved optim(?:um|a)|optimum (?:is )?(?:moved|shifted)
  meaning: >-
    The optimum is a function's best point. Classic test functions have it at or near the centre, which flatters an
    algorithm that is drawn there. So we also run them with the optimum somewhere else.
near-miss:
  title: Near miss
  pattern: near miss(?:es)?|far off
  meaning: A published number that is not reproduced, but within a factor of 2 of ours. Beyond that, it is far off.
no-difference:
  title: No difference shown
  pattern: no difference (?:is )?shown
  meaning: The test could not tell the algorithms apart. That is no proof that they are equal.
p-value:
  title: p-value
  pattern: p-values?|significant(?:ly)?
  meaning: The chance of so large a difference if the algorithms were equal. A difference is significant if that is below 0.05.
placement:
  title: Placement
  pattern: placements?
  meaning: >-
    Where the optimum lies: in its original place, moved along the diagonal, shifted by another amount in each
    coordinate, or shifted with the function rotated about it.
problems-like-these:
  title: On these problems, and on problems like these
  pattern: on problems like (?:these|them)|on these problems
  meaning: >-
    Two questions. "On these problems" asks whether a difference would come back with fresh runs. "On problems like
    these" asks whether it would come back on fresh functions of the same kind, which is harder to show.
pso:
  title: PSO
  pattern: 'particle swarm(?: optimisation)?'
  meaning: >-
    Particle swarm optimisation searches for a function's lowest value with a swarm of moving points. Each is pulled
    towards the best place that it has seen, and towards the best that the swarm has seen.
rank-sum:
  title: Rank-sum test
  pattern: rank-sum tests?
  meaning: Wilcoxon's test (also Mann and Whitney's) of whether one algorithm's runs tend to end better than another's on one problem.
reading:
  title: Reading
  pattern: readings?|depart from the text
  meaning: >-
    One way to understand a paper where it is unclear or may be misprinted. A reading that reproduces more numbers
    shows what would give them, and not what the authors ran.
reproduced:
  title: Reproduced
  pattern: reproduce[ds]?
  meaning: >-
    A published number is reproduced if it lies in the range that a study of the paper's size would print 99% of the
    time, were our implementation the authors'.
run:
  title: Run
  pattern: (?<=a )run|(?<=its )run|(?<=our )runs|(?<=\d )runs
  meaning: One attempt of one algorithm on one problem, with random numbers of its own.
search:
  title: Search, and candidate
  pattern: candidates?
  meaning: >-
    A search tries many candidates: readings of a paper on a few of its numbers or, in tuning, sets of parameter values.
    It has few runs, so a candidate can do well by luck.
search-history:
  title: Search history
  pattern: search history
  meaning: Where the population stood during one run, drawn in the first two coordinates.
seed:
  title: Seed
  pattern: seeds?
  meaning: The number from which all random numbers follow. The same seed gives the same runs.
signed-rank:
  title: Signed-rank test
  pattern: Wilcoxon signed-rank test
  meaning: Wilcoxon's test of whether one algorithm tends to be ahead of another across problems.
standard-pso:
  title: Standard PSO
  pattern: standard PSO
  meaning: >-
    The plain algorithm that a variant sets out to improve. In verdicts and scorecards it is LDWPSO, whose inertia
    falls linearly from 0.9 to 0.4.
strong-opponents:
  title: Strong opponents
  pattern: strong opponents
  meaning: >-
    SPSO 2011, jSO and BIPOP-CMA-ES: a modern particle swarm, a differential evolution and an evolution strategy, each
    with its authors' defaults.
sweep:
  title: Sweep
  pattern: swept|(?<!clean )sweeps?
  meaning: Runs at each of several values of a parameter, or at each pair of values of two.
variant:
  title: Variant
  pattern: variants?
  meaning: An optimiser that is defined in one file; usually PSO with a change.
verdicts:
  title: Verdicts on a paper
  pattern: verdicts?
  meaning: >-
    Yes, partly, no or unclear, by one rule for all papers. Results reproduce if at least three quarters of the proposed
    method's numbers are strongly reproduced, three quarters of the claims on it are supported and none is not
    supported. They partly do if a quarter of either holds. With too few runs, the verdict is unclear.
weakly:
  title: Strongly and weakly reproduced
  pattern: weakly|strongly|precisely|roughly
  meaning: >-
    A number is only weakly (roughly) reproduced if numbers ten times apart would have passed too, or if
    the range starts at no error. Otherwise it is strongly (precisely) reproduced.
wrong-algorithm:
  title: Wrong algorithm
  pattern: wrong algorithms?
  meaning: >-
    Another algorithm, put in the place of the paper's as a control. A number that it reproduces too cannot confirm
    that we ran the paper's method.
