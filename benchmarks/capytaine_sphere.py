"""Prints seconds, C_Ix and C_Iz for: diameter, submergence, depth, wave number."""

import sys
import time

import capytaine as cpt
import numpy as np
from capytaine.bem.airy_waves import froude_krylov_force

diameter, submergence, depth, k = map(float, sys.argv[1:])
solver = cpt.BEMSolver()
for resolution in ((6, 12), (40, 80)):  # the first only warms the solver up
    mesh = cpt.mesh_sphere(
        radius=diameter / 2, center=(0, 0, -submergence), resolution=resolution, axial_symmetry=True
    )
    body = cpt.FloatingBody(
        mesh=mesh, dofs=cpt.rigid_body_dofs(rotation_center=(0, 0, -submergence))
    )
    problem = cpt.DiffractionProblem(body=body, wavenumber=k, water_depth=depth)
    start = time.perf_counter()
    scattered, incident = solver.solve(problem).forces, froude_krylov_force(problem)
print(
    time.perf_counter() - start,
    *(np.abs(1 + scattered[d] / incident[d]) for d in ("Surge", "Heave")),
)
