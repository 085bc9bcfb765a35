"""The steady flow and temperature of a heat sink on one mesh.

The flow's unknowns are density times velocity and density times pressure. In those, a uniform
density drops out of the equations, so it can follow the mean bulk temperature freely.
"""

import numpy as np

from cases.arrays import Floats
from cases.case import Case
from cases.stream import Stream, developed_drop, header_drop, is_pumped, stream_at
from fvsolver.anderson import Anderson, norm
from fvsolver.energy import Energy
from fvsolver.flow import PRESSURE, Flow
from fvsolver.grid import X, Y, Z, resample
from fvsolver.iteration import Monitor
from fvsolver.simple import Simple
from fvsolver.sink.mesh import Mesh
from fvsolver.sink.pump import mass_flux, meet_pump, rescaling, rough_drop
from fvsolver.sink.sharing import share_flow
from fvsolver.transport import HIGH

MASS_TOLERANCE = 2e-9
ENERGY_TOLERANCE = 2e-6


class Conjugate:
    def __init__(self, case: Case, mesh: Mesh, start: "Conjugate | None" = None) -> None:
        """`start` is a solution on a coarser mesh, or of a nearby design."""
        self.case, self.mesh = case, mesh
        channel = mesh.half_channel
        self.flow = Flow(channel, np.ones(np.subtract(channel.shape, 2), bool), [(Z, HIGH)])
        self.simple = Simple(self.flow)
        self.energy = Energy(mesh.grid)
        self.energy.source[1:-1, 1, 1:-1] = self._steady_power().T
        self.shares = np.ones(mesh.half_pitches)  # each one's flow, over the mean
        self.drop_factor = 1.0  # the channels' common drop, over that of the mean channel
        self._pump = self._throttle if is_pumped(case) else None
        rise = self._start_from(start) if start else self._start_cold()
        self.energy.rise = rise * self.energy.cells.unknown

    def _start_cold(self) -> Floats:
        """Plug flow, warming evenly. Returns the rise."""
        stream = meet_pump(self.case)
        self.flow.start(mass_flux(self.case, stream))
        return stream.outlet_rise * self.mesh.grid.centres[X] / self.case.geometry.length

    def _start_from(self, start: "Conjugate") -> Floats:
        stream = meet_pump(self.case, start.channel_drop / rough_drop(start.case, start.stream))
        faster, harder = rescaling(self.case, stream, start.case, start.stream)
        self.flow.start(mass_flux(self.case, stream), faster * start.flow.state)
        self.flow.state[PRESSURE] *= harder / faster
        return resample(start.energy.rise, self.mesh.grid.shape)

    @property
    def stream(self) -> Stream:
        entering = self.flow.inflow() / float(self.flow.grid.areas[X].sum())
        return stream_at(self.case, entering / self.case.coolant.inlet.density)

    @property
    def channel_drop(self) -> float:
        return self.drop_factor * self.flow.pressure_drop() / self.stream.properties.density

    def solve(self, tolerance: float, *, final: bool = True) -> None:
        """A `final` solve also closes the balances of mass and heat, whatever the tolerance."""
        if self.case.coolant.properties == "local" and self.case.heat.power > 0:
            self._couple_properties(tolerance)
        else:
            self._solve_uniform_flow(tolerance)
        if final:
            self.simple.conserve_mass(MASS_TOLERANCE)
            tolerance = min(tolerance, ENERGY_TOLERANCE)
        self._solve_energy(self.energy.rise, tolerance)

    def _solve_uniform_flow(self, tolerance: float) -> None:
        """With one viscosity, which a pump can still change by way of the mean temperature."""
        monitor = Monitor("the mean viscosity", tolerance)
        while True:
            viscosity = self.stream.properties.viscosity
            self.flow.set_viscosity(viscosity)
            self.simple.solve(tolerance, self._pump)
            if monitor.converged(abs(self.stream.properties.viscosity / viscosity - 1)):
                return

    def _couple_properties(self, tolerance: float) -> None:
        """Alternate flow and energy, each solved only as closely as the other is known."""
        monitor = Monitor("the coupling of viscosity and temperature", 3 * tolerance)
        anderson, rise, error = Anderson(depth=4), self.energy.rise, 0.03
        while True:
            closeness = max(tolerance, min(error, 0.03) / 10)
            self._set_local_viscosity(rise)
            self.simple.solve(closeness, self._pump)
            self._solve_energy(rise, closeness)
            change = self.energy.rise - rise
            error = norm(change) / norm(self.energy.rise)
            if monitor.converged(max(error, closeness)):
                return
            rise = anderson.mix(self.energy.rise, change)

    def _set_local_viscosity(self, rise: Floats) -> None:
        """The mean channel takes the geometric mean of all channels' viscosities."""
        case, flow, stream = self.case, self.flow, self.stream
        logarithm = np.log(self._local("viscosity", self.mesh.gather(rise)))
        mean = logarithm.mean(axis=0)
        flow.set_viscosity(np.pad(np.exp(mean), ((1, 1), (1, 1), (0, 0)), mode="edge"))
        flow.force = flow.transposed_stress()
        if self.mesh.half_pitches > 1:
            headers = header_drop(case, stream)
            total = rough_drop(case, stream) + headers
            friction = developed_drop(case, stream) / total
            self.shares, common = share_flow(flow, logarithm - mean, friction)
            self.drop_factor = (common * total - headers) / (total - headers)

    def _solve_energy(self, rise: Floats, tolerance: float) -> None:
        """`rise` sets the local conductivity."""
        coolant, properties = self.case.coolant, self.stream.properties
        conductivity = np.full(self.mesh.grid.shape, self.case.solid.conductivity, float)
        in_coolant = self.mesh.columns, self.mesh.rows
        flux = self.mesh.spread_vector(self.flow.fluxes(), self.shares * properties.specific_heat)
        if coolant.properties == "local":
            conductivity[in_coolant] = self._local("conductivity", rise[in_coolant])
            self.energy.set_medium(
                conductivity,
                flux,
                lambda rise: rise * coolant.mean_specific_heat(rise) / properties.specific_heat,
            )
        else:
            conductivity[in_coolant] = properties.conductivity
            self.energy.set_medium(conductivity, flux)
        self.energy.solve(tolerance)

    def _local(self, name: str, rise: Floats) -> Floats:
        """A property where the coolant is so warm, with each ghost along x like its neighbour."""
        table = self.case.coolant.table
        temperature = self.case.coolant.inlet_temperature + rise
        temperature[..., [0, -1]] = temperature[..., [1, -2]]
        return np.interp(temperature, table.temperature, getattr(table, name))

    def _steady_power(self) -> Floats:
        heat, geometry, grid = self.case.heat, self.case.geometry, self.mesh.grid
        if heat.uniform:
            return heat.power / geometry.base_area * grid.areas[Y][1:-1, 0, 1:-1].T
        return heat.power_on(grid.faces[X], grid.faces[Z], geometry.length, geometry.width)

    def _throttle(self) -> tuple[float, float]:
        now = self.stream
        wanted = meet_pump(self.case, self.channel_drop / rough_drop(self.case, now))
        return rescaling(self.case, wanted, self.case, now)
