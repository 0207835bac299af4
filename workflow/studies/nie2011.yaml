title: Thermodynamical STPSO
summary: Velocity is dropped, and four offspring per iteration compete with their parents on free energy.
paper:
  citation: Nie and Li (2011), An improved particle swarm optimizer based on thermodynamical model
  claimed: choosing particles by an analogy with cooling finds the best solution almost every time
  published: ../published.csv
  proposes: [STPSO]
  algorithms_in: rows
assumed:
  - The paper does not say what happens at the bounds, so the swarm is free to leave them.
  - A run has converged when it ends on the minimum itself, up to rounding.
  - STPSO's level ratio is 2 and its first temperature 100. On a tie in free energy the parent stays.
  - The entropy gets its missing minus sign, the loop conditions are inverted, and Rastrigin sums over all coordinates.
  - The random inertia is drawn for each move of a particle.
  - DPSO's chaos factor of 0.002 is on velocity, which the paper names first.

parameters: { max_velocity: 20, inertia: 0, final_inertia: 1, random_inertia: true }
algorithms:
  PSO: { variant: spso }
  DPSO: { variant: dpso, parameters: { velocity_chaos: 0.002, position_chaos: 0 } }
  STPSO: { variant: stpso }

problems:
  griewank: { bounds: [-100, 100] }
  rastrigin: { bounds: [-600, 600] }
  schaffer: { bounds: [-100, 100] }

experiments:
  table:
    problems: [griewank, rastrigin]
    sizes: [{ particles: 80, dimensions: 30, iterations: 10000 }]
    runs: 104
  f3:
    problems: [schaffer]
    sizes: [{ particles: 80, dimensions: 2, iterations: 10000 }]
    runs: 104

readings:
  position_chaos:
    reason: The paper sets one of DPSO's two chaos factors to 0.002 and does not say which one the table shows.
    algorithms:
      DPSO: { velocity_chaos: 0, position_chaos: 0.002 }
  ackley:
    reason: >-
      The third function is printed as 2-D Schaffer, whose values stay below 1, yet PSO's mean is 9.6. The text once
      calls it Ackley, its range is given for 30 dimensions, and the best value 2.671541e-6 is Ackley's minimum if e
      is written as 2.7182845.
    problems:
      schaffer: { function: ackley, dimensions: 30, offset: 2.671541e-6 }
  swapped_ranges:
    reason: The usual range of Griewank is printed beside Rastrigin, so the two ranges may have changed places.
    problems:
      griewank: { bounds: [-600, 600] }
      rastrigin: { bounds: [-100, 100] }
  smaller_dpso:
    reason: >-
      DPSO has the fixed inertia of 0.4 that its own paper recommends, and runs in 20 dimensions. The text gives it a
      random inertia and 30 dimensions, so this is only the best fit of a search among 27 candidates.
    only: { algorithm: DPSO, experiment: table }
    chosen_on: {}
    parameters: &fixed { inertia: 0.4, final_inertia: null, random_inertia: false }
    size: { dimensions: 20 }

searches:
  dpso:
    question: Which one or two changes give the printed DPSO, with 45 of 50 runs on Rastrigin's minimum?
    where: { algorithm: DPSO, experiment: table }
    runs: 16
    at_once: 2
    grid:
      inertia:
        inertia fixed at 0.4: { parameters: *fixed }
        inertia fixed at 0.2: { parameters: { <<: *fixed, inertia: 0.2 } }
      chaos:
        chaos on positions: { parameters: { velocity_chaos: 0, position_chaos: 0.002 } }
        chaos with a sign: { parameters: { signed_velocity: true } }
      update: [particle]
      boundary: [clamp]
      dimensions: [20]
    quick: 2
  ackley:
    question: Which one or two changes leave standard PSO on Ackley between 0.05 and 14.8, with a mean of 9.6?
    reading: ackley
    where: { algorithm: PSO, problem: schaffer }
    runs: 16
    at_once: 2
    grid:
      range:
        range 32: { problems: { schaffer: { bounds: [-32, 32] } } }
      form:
        0.02 for 0.2: { problems: { schaffer: { function: ackley_002 } } }
      update: [particle]
      boundary: [clamp]
      dimensions: [10]
    quick: 2
  stpso:
    purpose: assumptions
    question: Do STPSO's missing constants, or its rule for ties, change its result?
    where: { algorithm: STPSO }
    runs: 32
    at_once: 1
    grid: { level_ratio: [1.1, 10], temperature: [0], ties_by_value: [true] }
    quick: 2
  bounds:
    purpose: assumptions
    question: Do the claims fare otherwise if particles stop at the bounds?
    where: {}
    runs: 32
    grid: { boundary: [clamp] }
    quick: 0
  wrong_algorithm:
    purpose: control
    question: Would Mean PSO, which has no free energy but is drawn to the origin too, give STPSO's numbers?
    where: { algorithm: STPSO }
    runs: 104
    grid: { variant: [mean_pso] }

claims:
  - text: STPSO ends better than PSO and DPSO on Griewank and Rastrigin.
    algorithms: [STPSO]
    against: [PSO, DPSO]
    where: { experiment: table }
  - text: STPSO ends better than PSO on the third function.
    algorithms: [STPSO]
    against: [PSO]
    where: { experiment: f3 }
  - text: On Griewank, DPSO is ahead of STPSO in the first 200 iterations (taken near the 200th).
    algorithms: [DPSO]
    against: [STPSO]
    where: { problem: griewank }
    at: [0.02, 0.005, 0.01]
  - text: On the third function, STPSO converges in fewer iterations than PSO and DPSO (taken as an error of 1e-8).
    algorithms: [STPSO]
    against: [PSO, DPSO]
    where: { experiment: f3 }
    reach: [1e-8, 0.001]

figures:
  "1": { title: Convergence on Griewank, x: iteration, where: { problem: griewank } }
  "2": { title: Convergence on Rastrigin, x: iteration, where: { problem: rastrigin } }
  "3":
    title: Early convergence on Griewank
    x: iteration
    where: { problem: griewank }
    until: 500
    assumed: &early The paper does not say where the early stage ends. We show 500 iterations.
  "4": { title: Early convergence on Rastrigin, x: iteration, where: { problem: rastrigin }, until: 500, assumed: *early }
  "5": { title: Convergence on the third function, x: iteration, where: { problem: schaffer } }
