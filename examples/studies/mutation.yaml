title: Does the mutation help?
boundary: reflect

algorithms:
  plain: { variant: ldwpso }
  rare: { variant: cauchy_pso, parameters: { rate: 0.001 } }
  frequent: { variant: cauchy_pso, parameters: { rate: 0.01 } }

problems:
  rastrigin:
  griewank:
  zakharov:

experiments:
  shifted:
    placements: [shifted]
    sizes: [{ dimensions: [10, 20], evaluations: 8000 }]
    runs: 30
