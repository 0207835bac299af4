title: Dissipative PSO
summary: Rare random resets of a coordinate are meant to keep the swarm improving after standard PSO has stalled.
paper:
  citation: Xie, Zhang and Yang (2002), A dissipative particle swarm optimization, Congress on Evolutionary Computation
  claimed: throwing a particle to a random place now and then makes the swarm find better solutions
  published: ../published.csv
  proposes: [DF_3]
  assumed_runs: 50
assumed:
  - The paper does not say what happens at the bounds, so the swarm is free to leave them.
  - SF_0 quotes Shi and Eberhart (1999), who start in (2.56, 5.12) and (300, 600). Its number of runs is taken as 50.
  - Bests update once per iteration. A reset position keeps its velocity.
  - The paper reads its “balance point” of inertia off its figures. We take 0.5 and less to lie below it.

algorithms:
  SF_0: { variant: ldwpso, start: { rastrigin: [2.56, 5.12], griewank: [300, 600] } }
  SF_1: { variant: ldwpso }
  DF_2: { variant: dpso, parameters: { inertia: 0.9, final_inertia: 0.4, position_chaos: 0.001 } }
  DF_3: { variant: dpso, parameters: { inertia: 0.4, position_chaos: 0.001 } }
  SPSO: { variant: spso, parameters: { inertia: 0.4 } }
  c_v=0.001: { variant: dpso, parameters: { velocity_chaos: 0.001, position_chaos: 0 } }
  c_v=0.002: { variant: dpso, parameters: { velocity_chaos: 0.002, position_chaos: 0 } }
  c_l=0.001: { variant: dpso, parameters: { position_chaos: 0.001 } }
  c_l=0.002: { variant: dpso, parameters: { position_chaos: 0.002 } }

problems:
  rastrigin: { bounds: [-10, 10] }
  griewank: { bounds: [-600, 600] }

experiments:
  quoted:
    algorithms: [SF_0]
    sizes: &sizes
      - { particles: [20, 40, 80, 160], dimensions: 10, iterations: 1000 }
      - { particles: [20, 40, 80, 160], dimensions: 20, iterations: 1500 }
      - { particles: [20, 40, 80, 160], dimensions: 30, iterations: 2000 }
    runs: 200
  tables:
    algorithms: [SF_1, DF_2, DF_3]
    sizes: *sizes
    runs: 500
  inertia:
    algorithms: [SPSO, c_v=0.001, c_v=0.002, c_l=0.001, c_l=0.002]
    sizes:
      - { particles: 20, dimensions: 10, iterations: 1000 }
      - { particles: 20, dimensions: 20, iterations: 1500 }
    sweep: { inertia: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1] }
    runs: 500
    compare: false
  convergence:
    algorithms: [SPSO, SF_1, DF_2, DF_3]
    sizes: [{ particles: 20, dimensions: 20, iterations: 1500 }]
    runs: 500
    compare: false

readings:
  signed_velocity:
    reason: >-
      Equation 2a resets a velocity to a positive number only, and a sign may have been meant. Only figures 1 to 4 use
      velocity chaos, so no table changes.
    algorithms:
      c_v=0.001: { signed_velocity: true }
      c_v=0.002: { signed_velocity: true }

searches:
  bounds:
    purpose: assumptions
    question: Do the claims hold if particles stop at the bounds?
    where: { particles: 20, sweep: [null, 0.4] }
    runs: 200
    grid: { boundary: [clamp] }
    quick: 0

claims:
  - { text: DF_3 beats SF_0 on Rastrigin., algorithms: [DF_3], against: [SF_0], where: { problem: rastrigin } }
  - { text: DF_2 beats SF_0 on Rastrigin., algorithms: [DF_2], against: [SF_0], where: { problem: rastrigin } }
  - text: DF_3 beats SF_0 in most settings on Griewank.
    most: true
    algorithms: [DF_3]
    against: [SF_0]
    where: { problem: griewank }
  - text: DF_2 and SF_0 are alike on Griewank.
    algorithms: [DF_2]
    relation: matches
    against: [SF_0]
    where: { problem: griewank }
  - text: An asymmetric start makes little difference (SF_0 against SF_1).
    algorithms: [SF_1]
    relation: matches
    against: [SF_0]
  - text: With inertia 0.4, dissipative PSO beats standard PSO.
    algorithms: [DF_3]
    against: [SPSO]
    where: { experiment: convergence }
  - text: Below the balance point of inertia, both kinds of chaos beat standard PSO.
    algorithms: [c_v=0.001, c_v=0.002, c_l=0.001, c_l=0.002]
    against: [SPSO]
    where: &low { experiment: inertia, sweep: [0, 0.1, 0.2, 0.3, 0.4, 0.5] }
  - text: There, chaos on positions seems more effective than the same chaos on velocities.
    algorithms: [c_l=0.001, c_l=0.002]
    against: [c_v=0.001, c_v=0.002]
    paired: true
    where: *low

figures:
  "1":
    title: 10-D Rastrigin by inertia and chaos
    x: sweep
    where: { experiment: inertia, problem: rastrigin, dimensions: 10 }
    assumed: &steps The paper varies inertia from 0 to 1; the steps of 0.1 are ours.
  "2":
    title: 20-D Rastrigin by inertia and chaos
    x: sweep
    where: { experiment: inertia, problem: rastrigin, dimensions: 20 }
    assumed: *steps
  "3":
    title: 10-D Griewank by inertia and chaos
    x: sweep
    where: { experiment: inertia, problem: griewank, dimensions: 10 }
    assumed: *steps
  "4":
    title: 20-D Griewank by inertia and chaos
    x: sweep
    where: { experiment: inertia, problem: griewank, dimensions: 20 }
    assumed: *steps
  "5": { title: Convergence on 20-D Rastrigin, x: iteration, where: { experiment: convergence, problem: rastrigin } }
  "6": { title: Convergence on 20-D Griewank, x: iteration, where: { experiment: convergence, problem: griewank } }
