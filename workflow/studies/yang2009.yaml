title: Chaotic DCPSO
summary: Inertia follows the variance of the swarm's values, and a logistic map mutates every position.
paper:
  citation: Yang, Huang and Xiao (2009), A novel dynamic particle swarm optimization algorithm based on chaotic mutation
  claimed: a self-adjusting inertia and a chaotic shake give far better solutions, and sooner
  published: ../published.csv
  proposes: [DCPSO]
  algorithms_in: rows
assumed:
  - The paper does not say what happens at the bounds, so the swarm is free to leave them. Vmax is 4.
  - CPSO, the common PSO, has inertia 1, as PSO had before the weight was introduced.
  - This paper's LPSO is PSO with linearly falling inertia, not the small-world variant.
  - DCPSO's thresholds are 0.9 and 1.1, and sigma_0 is 1. The symbol u has one value, 4, in both of its equations.

algorithms:
  CPSO: { variant: spso, parameters: { inertia: 1 } }
  LPSO: { variant: ldwpso }
  DCPSO: { variant: dcpso }

problems:
  sphere: { bounds: [-4, 4] }
  rosenbrock: { bounds: [-4, 4] }
  rastrigin: { bounds: [-4, 4] }
  griewank: { bounds: [-4, 4] }

experiments:
  table:
    sizes: [{ particles: 50, dimensions: 10, iterations: 100 }]
    runs: 1000

readings:
  slower_inertia:
    reason: >-
      LPSO as printed is far better than the table. Here its inertia falls only to 0.8, as it would in 100 iterations
      of a schedule made for 500. This is an inference from the printed numbers.
    chosen_on: { problem: sphere }
    algorithms:
      LPSO: { final_inertia: 0.8 }
  four_dimensions:
    reason: >-
      DCPSO runs in 4 dimensions, and its particles stop at the bounds. The text says 10 dimensions for all three
      algorithms, so this is only the best fit of a search among 54 candidates.
    only: { algorithm: DCPSO }
    chosen_on: {}
    boundary: clamp
    size: { dimensions: 4 }

searches:
  lpso:
    question: To what value would LPSO's inertia have to fall to give the printed numbers on Sphere?
    where: { algorithm: LPSO, problem: sphere }
    runs: 200
    grid: { final_inertia: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9] }
  dcpso:
    question: Which one or two changes give DCPSO's printed numbers?
    where: { algorithm: DCPSO }
    runs: 56
    at_once: 2
    grid:
      thresholds: # the text has inertia rise below rho_min and fall above rho_max, so 1 must lie between them
        thresholds 0.5 and 2: &far { parameters: { ratio_low: 0.5, ratio_high: 2 } }
        both thresholds 1: &near { parameters: { ratio_low: 1, ratio_high: 1 } }
      mutation_size: [0.1, 4]
      decay: [0.1]
      signed_mutation: [true]
      update: [particle]
      boundary: [clamp]
      dimensions: [4]
      iterations: [500]
    quick: 11
  constants:
    purpose: assumptions
    question: Do the claims hold with other values for the constants of DCPSO that the paper omits?
    where: { algorithm: DCPSO }
    runs: 1000
    candidates:
      thresholds 0.5 and 2: *far
      both thresholds 1: *near
      sigma_0 of 0.1: { parameters: { mutation_size: 0.1 } }
      sigma_0 of 4: { parameters: { mutation_size: 4 } }
  cpso:
    purpose: assumptions
    question: Do they hold if the common PSO has a usual inertia weight?
    where: { algorithm: CPSO }
    runs: 200
    candidates:
      CPSO with inertia 0.7: { parameters: { inertia: 0.7 } }
      CPSO with inertia 0.4: { parameters: { inertia: 0.4 } }
  bounds:
    purpose: assumptions
    question: Do they hold if particles stop at the bounds, or with a lower Vmax?
    where: {}
    runs: 200
    candidates:
      particles stop at the bounds: { boundary: clamp }
      Vmax of 0.8: { parameters: { max_velocity: 0.8 } }

claims:
  - { text: DCPSO ends better than CPSO on all four functions., algorithms: [DCPSO], against: [CPSO] }
  - { text: DCPSO ends better than LPSO on all four functions., algorithms: [DCPSO], against: [LPSO] }
  - text: DCPSO converges faster than CPSO and LPSO (taken after half of the iterations).
    algorithms: [DCPSO]
    against: [CPSO, LPSO]
    at: [0.5, 0.25, 0.75]
  - { text: DCPSO's results vary less than CPSO's and LPSO's., algorithms: [DCPSO], against: [CPSO, LPSO], statistic: sd }

figures:
  "1": { title: Convergence on Sphere, x: iteration, where: { problem: sphere } }
  "2": { title: Convergence on Rosenbrock, x: iteration, where: { problem: rosenbrock } }
  "3": { title: Convergence on Rastrigin, x: iteration, where: { problem: rastrigin } }
  "4": { title: Convergence on Griewank, x: iteration, where: { problem: griewank } }
