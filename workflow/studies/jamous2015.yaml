title: Centre-of-mass PSOCM
summary: The swarm's centre of mass is added to one attractor and subtracted from the other.
paper:
  citation: >-
    Jamous, Tharwat, El Seidy and Bayoumi (2015), A new particle swarm with center of mass optimization,
    International Journal of Engineering Research and Technology 4(5)
  claimed: steering by the swarm's centre of mass gives better solutions, and sooner
  published: ../published.csv
  proposes: [PSOCM]
assumed:
  - The paper does not say what happens at the bounds, so the swarm is free to leave them.
  - The captions sit beside the wrong tables, and table IV is Ackley. The numbers are matched by their content.
  - Inertia falls from 0.9 to 0.4 as the text says; equation 3 as printed would fall from 1.4 to 0.9.
  - PSOCM's epsilon is 1e-10.

algorithms:
  LDWPSO: { variant: ldwpso }
  CenterPSO: { variant: center_pso }
  PSOCM: { variant: psocm }
  PSOCM1: { variant: psocm, parameters: { inertia: 0.4, final_inertia: null } }

problems:
  rosenbrock: { bounds: [-100, 100], start: [15, 30] }
  rastrigin: { bounds: [-10, 10], start: [2.56, 5.12] }
  griewank: { bounds: [-600, 600], start: [300, 600] }
  ackley: { function: ackley_002, bounds: [-30, 30], start: [15, 30] }

experiments:
  rosenbrock: # more runs, for its heavy tail
    algorithms: &tabled [LDWPSO, CenterPSO, PSOCM]
    problems: [rosenbrock]
    sizes: &sizes
      - { particles: [20, 40, 80, 160], dimensions: 10, iterations: 1000 }
      - { particles: [20, 40, 80, 160], dimensions: 20, iterations: 1500 }
      - { particles: [20, 40, 80, 160], dimensions: 30, iterations: 2000 }
    runs: 200
  tables:
    algorithms: *tabled
    problems: [rastrigin, griewank, ackley]
    sizes: *sizes
    runs: 104
  convergence:
    sizes: [{ particles: 40, dimensions: 20, iterations: 1500 }]
    runs: 104
    compare: false

readings:
  usual_ackley:
    reason: Ackley is printed with 0.02 where the usual form has 0.2, which could be a misprint.
    problems:
      ackley: { function: ackley }
  fixed_inertia_by_particle:
    reason: >-
      The baselines' inertia is fixed at 0.4, and their bests are updated after each particle. The paper says that
      inertia falls from 0.9, though its equation 3 is misprinted. This is an inference from the numbers, found with
      the tables in view. Every cell on Rastrigin or with 20 particles counts as having chosen it.
    chosen_on: [{ problem: rastrigin }, { particles: 20 }]
    algorithms:
      LDWPSO: &baseline { inertia: 0.4, final_inertia: null, update: particle }
      CenterPSO: *baseline

searches:
  baselines:
    question: >-
      LDWPSO on Rastrigin is the experiment that Xie, Zhang and Yang (2002) quote as SF_0, with 5.56 where this paper
      has 9.14. Which one or two changes give this paper's numbers?
    where: { algorithm: LDWPSO, problem: rastrigin, particles: 20 }
    runs: 104
    at_once: 2
    grid:
      inertia:
        inertia fixed at 0.4: { parameters: { inertia: 0.4, final_inertia: null } }
        inertia rising from 0.4 to 0.9: { parameters: { inertia: 0.4, final_inertia: 0.9 } }
        inertia from 1.4 to 0.9 as in equation 3: { parameters: { inertia: 1.4, final_inertia: 0.9 } }
      update: [particle]
      boundary: [clamp]
      max_velocity: [20]
    quick: 2
  assumptions:
    purpose: assumptions
    question: Do the claims fare otherwise with other choices for what the paper leaves open?
    where: { algorithm: *tabled, particles: 40, dimensions: 20 }
    runs: 104
    candidates:
      particles stop at the bounds: { boundary: clamp }
      epsilon 0.001: { algorithms: { PSOCM: { epsilon: 0.001 } } }
    quick: 0
  wrong_algorithm:
    purpose: control
    question: Would Mean PSO, which has no centre of mass but is drawn to the origin too, give PSOCM's numbers?
    where: { algorithm: PSOCM }
    runs: 104
    grid: { variant: [mean_pso] }

claims:
  - { text: PSOCM beats LDWPSO and Center PSO on all four functions., algorithms: [PSOCM], against: [LDWPSO, CenterPSO] }
  - text: PSOCM converges faster than LDWPSO and Center PSO (taken after a quarter of the iterations).
    algorithms: [PSOCM]
    against: [LDWPSO, CenterPSO]
    where: { experiment: convergence }
    at: [0.25, 0.1, 0.5, 0.75]

figures:
  "1":
    title: Convergence on Rosenbrock
    x: iteration
    where: { experiment: convergence, problem: rosenbrock }
    assumed: &setting >-
      The paper gives no setting. We use 40 particles, 20 dimensions and 1500 iterations, and add PSOCM1 with a fixed
      inertia of 0.4.
  "2": { title: Convergence on Rastrigin, x: iteration, where: { experiment: convergence, problem: rastrigin }, assumed: *setting }
  "3": { title: Convergence on Griewank, x: iteration, where: { experiment: convergence, problem: griewank }, assumed: *setting }
  "4": { title: Convergence on Ackley, x: iteration, where: { experiment: convergence, problem: ackley }, assumed: *setting }
