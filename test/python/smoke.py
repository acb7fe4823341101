"""Shows that an installed package works. It needs NumPy alone."""
import numpy as np

import opencv_incidence as incidence

x = np.arange(99.0)
(a, b, _), = incidence.fitLines(np.c_[x, 2 * x], maxModels=1).models
assert abs(-a / b - 2) < 1e-9, (a, b)

rows, columns = np.mgrid[:120, :160]
disc = np.where(np.hypot(columns - 80, rows - 60) < 40, 200, 50).astype(np.uint8)
circle = incidence.fitImage(disc, incidence.SHAPE_CIRCLE_2D).models[0]
assert np.allclose(circle, [80, 60, 40], atol=0.5), circle

print(f"opencv_incidence {incidence.__version__} works with NumPy {np.__version__}")
