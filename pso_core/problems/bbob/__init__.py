"""The 24 noiseless BBOB functions of Hansen, Finck, Ros and Auger (2009), with the instances that COCO and ioh draw.

`draws` makes an instance's random parts, `definitions` says how each function uses them, and `evaluate` computes any
of the 24 in one compiled kernel, from `transforms` and `shapes`.
"""
