from .analysis.coefficient import Coefficient as Coefficient
from .api.campaign import run_campaign as run_campaign
from .api.morison import fit_morison as fit_morison
from .api.morison_fit import MorisonFit as MorisonFit
from .api.reflection import SeparatedWaves as SeparatedWaves
from .api.reflection import separate_reflection as separate_reflection
from .design.assessment import design_loads as design_loads
from .diffraction.piles import array_force_coefficients as array_force_coefficients
from .diffraction.piles import single_pile_load as single_pile_load
from .diffraction.sphere import hemisphere_inertia_coefficients as hemisphere_inertia_coefficients
from .diffraction.sphere import sphere_inertia_coefficients as sphere_inertia_coefficients
from .errors import FlumeforceError as FlumeforceError
from .errors import ValidityWarning as ValidityWarning
from .kinematics.dispersion import wave_number as wave_number
from .kinematics.theories import regular_wave as regular_wave
from .loads.bodies.cylinder import Cylinder as Cylinder
from .loads.bodies.hemisphere import Hemisphere as Hemisphere
from .loads.bodies.pipe import Pipe as Pipe
from .loads.bodies.sphere import Sphere as Sphere
from .loads.pile import pile_loads as pile_loads
from .readers.formats import read_record as read_record
from .signals.splitting import split_waves as split_waves

__version__: str
