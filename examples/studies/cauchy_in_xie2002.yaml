title: Cauchy mutation in the settings of Xie, Zhang and Yang
extends: xie2002
algorithms:
  cauchy: { variant: cauchy_pso }
