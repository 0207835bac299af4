title: GPSO and small-world LPSO
summary: Particles are placed anew often in the first third of a run; LPSO also rewires a small-world neighbourhood.
paper:
  citation: >-
    Iqbal, Freitas and Johnson (2005), Varying the topology and the probability of re-initialization in dissipative
    particle swarm optimisation, Evolution Artificielle
  claimed: restarting particles often, early in a run, gives far better solutions, above all in a changing network
  published: ../published.csv
  proposes: [GPSO, LPSO]
  zero_below: 5e-7 # the tables have six decimals
assumed:
  - The paper does not say what happens at the bounds, so the swarm is free to leave them.
  - Bests update after each particle, as in Algorithm 1. Inertia falls from 0.9 to 0.4.
  - LPSO starts from a ring, its edges have no direction, K is the number of edges, and a particle is its own neighbour.

parameters: { update: particle }
algorithms:
  SPSO: { variant: ldwpso }
  DPSO: { variant: dpso, parameters: { inertia: 0.9, final_inertia: 0.4 } }
  DPSO1: { variant: dpso, parameters: { inertia: 0.4 } }
  GPSO: { variant: gpso }
  LPSO: { variant: lpso }

problems:
  rosenbrock: { bounds: [-500, 500] }
  rastrigin: { bounds: [-500, 500] }

experiments:
  rosenbrock: # more runs, for its heavy tail
    problems: [rosenbrock]
    sizes: &sizes [{ particles: [50, 100], dimensions: [10, 20, 30], iterations: [1000, 2000, 3000] }]
    runs: 120
  rastrigin:
    problems: [rastrigin]
    sizes: *sizes
    runs: 64
  rewiring:
    algorithms: [LPSO]
    problems: [rosenbrock]
    sizes: [{ particles: 50, dimensions: 30, iterations: 2000 }]
    sweep: { rewiring: [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1] }
    runs: 56
    compare: false
  dimensions:
    problems: [rosenbrock]
    sizes: [{ particles: 100, dimensions: [10, 20, 30, 40, 60, 80, 100], iterations: 3000 }]
    runs: 32
    compare: false
    quick: { sizes: [{ particles: 100, dimensions: [10, 20, 30, 60], iterations: 3000 }] }

readings:
  diagonal:
    reason: >-
      A re-initialised particle gets one random number in all its coordinates (in DPSO too, per particle). That puts
      it on the diagonal of the box, which passes through the optima of both functions. The paper does not say this:
      it is an inference from the printed numbers, and nobody has seen the authors' code.
    chosen_on: { particles: 50 }
    algorithms:
      DPSO: { diagonal: true }
      DPSO1: { diagonal: true }
      GPSO: { diagonal: true }
      LPSO: { diagonal: true }
  diagonal_no_cognitive:
    reading: diagonal
    reason: >-
      As “diagonal”, and LPSO has no cognitive term: a particle follows its neighbourhood's best alone. Algorithm 1
      prints that term, so this too is an inference from the numbers. It was found with the tables in view, to fit
      LPSO's means on Rosenbrock.
    chosen_on: { problem: rosenbrock }
    algorithms:
      LPSO: { cognitive: 0 }

searches:
  lpso:
    question: Which one further change brings LPSO on 30-D Rosenbrock down to the table?
    reading: diagonal
    where: { algorithm: LPSO, problem: rosenbrock, particles: 50, dimensions: 30, iterations: [2000, 3000] }
    runs: 32
    candidates:
      unchanged: {}
      no cognitive term: { parameters: { cognitive: 0 } }
      directed edges: { parameters: { directed: true } }
      random starting graph: { parameters: { random_start: true } }
      random starting graph, directed: { parameters: { random_start: true, directed: true } }
      not its own neighbour: { parameters: { follow_self: false } }
      ranked by own best: { parameters: { rank_by_own_best: true } }
      K is one edge: { parameters: { rewired_share: 0.02 } }
      K is a tenth of the edges: { parameters: { rewired_share: 0.1 } }
      K is five times the edges: { parameters: { rewired_share: 5 } }
      bests updated once per iteration: { parameters: { update: iteration } }
    quick: 2
  assumptions:
    purpose: assumptions
    question: Do the claims fare otherwise, as printed, with other choices for what the paper leaves open?
    where: { particles: 50, dimensions: [10, 30], iterations: 1000, experiment: [rosenbrock, rastrigin] }
    runs: 64
    candidates:
      particles stop at the bounds: { boundary: clamp }
      directed edges: { algorithms: { LPSO: { directed: true } } }
      random starting graph: { algorithms: { LPSO: { random_start: true } } }
      K is a tenth of the edges: { algorithms: { LPSO: { rewired_share: 0.1 } } }
    quick: 0

claims:
  - text: GPSO and LPSO beat standard and dissipative PSO on Rosenbrock in every setting.
    algorithms: [GPSO, LPSO]
    against: [SPSO, DPSO, DPSO1]
    where: { experiment: rosenbrock }
  - text: GPSO and LPSO beat standard and dissipative PSO on Rastrigin.
    algorithms: [GPSO, LPSO]
    against: [SPSO, DPSO, DPSO1]
    where: { experiment: rastrigin }
  - text: LPSO beats GPSO on Rosenbrock up to 30 dimensions.
    algorithms: [LPSO]
    against: [GPSO]
    where: { experiment: rosenbrock }
  - text: LPSO beats GPSO on Rosenbrock above 40 dimensions.
    algorithms: [LPSO]
    against: [GPSO]
    where: { experiment: dimensions, dimensions: [60, 80, 100] }
  - text: Rewiring with probability 0.15 beats a fixed graph.
    algorithms: ["LPSO, rewiring 0.15"]
    against: ["LPSO, rewiring 0"]
    where: { experiment: rewiring }
  - text: On Rosenbrock, LPSO comes near the optimum earlier than GPSO (taken as an error of 0.01).
    algorithms: [LPSO]
    against: [GPSO]
    where: { experiment: rosenbrock, iterations: 3000 }
    reach: [0.01, 1, 0.001]
  - text: On Rastrigin, LPSO finds the minimum in fewer iterations than GPSO (taken as an error that prints as 0).
    algorithms: [LPSO]
    against: [GPSO]
    where: { experiment: rastrigin, iterations: 3000 }
    reach: [5e-7, 0.01]

figures:
  "2":
    title: LPSO by rewiring probability
    x: sweep
    where: { experiment: rewiring }
    assumed: The paper gives no setting. We use 30-D Rosenbrock, 50 particles and 2000 iterations.
  "3":
    title: Rosenbrock by dimension
    x: dimensions
    where: { experiment: dimensions }
    assumed: The paper gives no range of dimensions. We go from 10 to 100.
  4a:
    title: Convergence on 30-D Rosenbrock
    x: iteration
    where: { experiment: rosenbrock, particles: 100, dimensions: 30, iterations: 3000 }
  4b:
    title: Convergence on 30-D Rastrigin
    x: iteration
    where: { experiment: rastrigin, particles: 100, dimensions: 30, iterations: 3000 }
