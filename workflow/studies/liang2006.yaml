title: Comprehensive learning CLPSO
summary: Each coordinate of a particle follows the own best of a particle chosen for that coordinate.
on_request: true
paper:
  citation: >-
    Liang, Qin, Suganthan and Baskar (2006), Comprehensive learning particle swarm optimizer for global optimization of
    multimodal functions, IEEE Transactions on Evolutionary Computation 10(3)
  claimed: learning each coordinate from another particle gives better solutions on functions with many local minima
  published: liang2006.csv
  proposes: [CLPSO]
assumed:
  - The numbers are model-transcribed, and cover five of the paper's functions and two of its eight rivals.
  - The claim is worded from the paper's title and those numbers.
  - The two rivals have CLPSO's Vmax, a fifth of the range. They are free to leave the bounds, and are evaluated there.
  - The rivals update their bests after each particle, as CLPSO does. PSO-w has c1 = c2 = 2 and inertia from 0.9 to 0.4.

parameters: { update: particle }
algorithms:
  PSO-w: { variant: ldwpso }
  PSO-cf: { variant: constriction_pso }
  CLPSO: { variant: clpso }

problems:
  sphere: { bounds: [-100, 100], start: [-100, 50], parameters: { max_velocity: 40 } }
  rosenbrock: { bounds: [-2.048, 2.048], parameters: { max_velocity: 0.8192 } }
  ackley: { bounds: [-32.768, 32.768], start: [-32.768, 16], parameters: { max_velocity: 13.1072 } }
  griewank: { bounds: [-600, 600], start: [-600, 200], parameters: { max_velocity: 240 } }
  rastrigin: { bounds: [-5.12, 5.12], start: [-5.12, 2], parameters: { max_velocity: 2.048 } }

experiments:
  tables:
    sizes:
      - { particles: 10, dimensions: 10, evaluations: 30000 }
      - { particles: 40, dimensions: 30, evaluations: 200000 }
    runs: 64

readings:
  authors_code:
    reason: >-
      The authors' published code differs from their text: inertia falls to 0.2, the refreshing gap is 5 and counts
      failures that are not in a row, the learning probability goes from 0 to 0.5 along a flatter curve, and the swarm
      starts in the whole box.
    only: { algorithm: CLPSO }
    algorithms:
      CLPSO: { final_inertia: 0.2, refreshing_gap: 5, in_a_row: false, least_learning: 0, learning_growth: 5 }
    problems:
      sphere: { start: [-100, 100] }
      ackley: { start: [-32.768, 32.768] }
      griewank: { start: [-600, 600] }
      rastrigin: { start: [-5.12, 5.12] }

searches:
  rivals:
    purpose: assumptions
    question: Does the claim hold with other choices for the two rivals?
    where: { algorithm: [PSO-w, PSO-cf], problem: &multimodal [ackley, griewank, rastrigin] }
    runs: 64
    candidates:
      particles stop at the bounds: { boundary: clamp }
      Vmax is half the range: { parameters: { max_velocity: null } }

claims:
  - text: CLPSO beats PSO-w and PSO-cf on most of the multimodal problems.
    most: true
    algorithms: [CLPSO]
    against: [PSO-w, PSO-cf]
    where: { problem: *multimodal }
