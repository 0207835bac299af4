title: Thermodynamical STPSO
summary: Velocity is dropped, and four offspring per iteration compete with their parents on free energy.
paper:
  citation: Nie and Li (2011), An improved particle swarm optimizer based on thermodynamical model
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
    problems: &ackley
      schaffer: { function: ackley, dimensions: 30, offset: 2.671541e-6 }
  swapped_ranges:
    reason: The usual range of Griewank is printed beside Rastrigin, so the two ranges may have changed places.
    problems:
      griewank: { bounds: [-600, 600] }
      rastrigin: { bounds: [-100, 100] }
  ackley_fixed_inertia:
    reason: >-
      Ackley as above, and DPSO with the fixed inertia of 0.4 that its own paper recommends. Of the candidates tried
      for DPSO on Rastrigin, this came nearest to the printed mean.
    chosen_on: { problem: rastrigin }
    problems: *ackley
    algorithms:
      DPSO: &fixed { inertia: 0.4, final_inertia: null, random_inertia: false }

searches:
  dpso:
    question: Which DPSO ends at 0.0995 on Rastrigin, with 45 of 50 runs on the minimum?
    where: { algorithm: DPSO, problem: rastrigin }
    runs: 32
    candidates:
      unchanged: {}
      signed velocity chaos: { parameters: { signed_velocity: true } }
      position chaos: { parameters: { velocity_chaos: 0, position_chaos: 0.002 } }
      inertia 0.4: { parameters: *fixed }
      inertia 0.4, position chaos: { parameters: { <<: *fixed, velocity_chaos: 0, position_chaos: 0.002 } }
      bests updated after each particle: { parameters: { update: particle } }
  ackley:
    question: Which form of Ackley leaves standard PSO between 0.05 and 14.8, with a mean of 9.6?
    reading: ackley
    where: { algorithm: PSO, problem: schaffer }
    runs: 32
    candidates:
      unchanged: {}
      range 32: { problems: { schaffer: { bounds: [-32, 32] } } }
      0.02 for 0.2: { problems: { schaffer: { function: ackley_002 } } }
      2 dimensions: { problems: { schaffer: { dimensions: 2 } } }
      positions clamped: { boundary: clamp }
  stpso:
    question: Do STPSO's missing constants, or its rule for ties, change its result?
    where: { algorithm: STPSO, problem: rastrigin }
    runs: 16
    grid: { level_ratio: [1.1, 10], temperature: [0, 100], ties_by_value: [false, true] }

claims:
  - text: STPSO ends better than PSO and DPSO on Griewank and Rastrigin.
    algorithms: [STPSO]
    against: [PSO, DPSO]
    where: { experiment: table }
  - text: STPSO ends better than PSO on the third function.
    algorithms: [STPSO]
    against: [PSO]
    where: { experiment: f3 }
  - text: On Griewank, DPSO is ahead of STPSO in the first 200 iterations (taken at the 200th).
    algorithms: [DPSO]
    against: [STPSO]
    where: { problem: griewank }
    at: 0.02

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
