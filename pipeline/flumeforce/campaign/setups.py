"""From a run's settings to what each step of the analysis is told."""

from typing import TYPE_CHECKING

from flumeforce.analysis.conditioning import ChannelSetup
from flumeforce.analysis.kinds.table import KINDS
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.settings.channel import Channel
from flumeforce.signals.amplifier import AmplifierFilter
from flumeforce.signals.rig import Resonance

if TYPE_CHECKING:
    from flumeforce.campaign.settings import Settings


def channel_setup(
    channel: Channel, rig: Resonance | None, calibration_sd: float = 0.0
) -> ChannelSetup:
    tared = bool(channel.tare)
    amplifier = AmplifierFilter(**channel.amplifier.model_dump()) if channel.amplifier else None
    return ChannelSetup(
        channel.measures,
        channel.zero,
        tared,
        channel.lowpass,
        rig,
        calibration_sd,
        amplifier,
        channel.despike,
    )


def wave_setup(settings: "Settings") -> WaveSetup:
    water, analysis, channels = settings.water, settings.analysis, settings.channels
    return WaveSetup(
        kind=KINDS[settings.kind],
        depth=water.depth,
        gravity=water.gravity,
        current=water.mean_current,
        current_is_discharge=bool(water.discharge),
        width=water.width,
        viscosity=water.nu,
        return_current=settings.flume.return_current,
        reflection=settings.flume.reflection,
        beach=settings.flume.beach,
        body=settings.loaded_body,
        measures={name: channel.measures for name, channel in channels.items()},
        x={name: channel.x for name, channel in channels.items()},
        z={name: channel.z for name, channel in channels.items()},
        files={name: channel.file for name, channel in channels.items()},
        gain_sd={name: channel.gain_sd for name, channel in channels.items()},
        x_sd={name: channel.x_sd for name, channel in channels.items()},
        delay_sd={name: channel.delay_sd for name, channel in channels.items()},
        measured_kinematics=analysis.kinematics == "measured",
        # A wavelength that is given or measured leaves the gauges nothing to separate with.
        chooses_line=(analysis.incident, analysis.gauge, analysis.wavelength) == (None,) * 3,
        gauge=settings.main_gauge,
        inline_load=settings.inline_load,
        incident=analysis.incident or (),
        pair=analysis.pair,
        window=analysis.window,
        discard=analysis.discard,
        crossing=analysis.crossing,
    )


def flow_setup(settings: "Settings") -> FlowSetup:
    analysis = settings.analysis
    return FlowSetup(
        **vars(wave_setup(settings)),
        theory=analysis.theory,
        wavelength=analysis.wavelength,
        reflection_source=analysis.reflection_source,
        total_acceleration=analysis.acceleration == "total",
        stretching=analysis.stretching,
        band=analysis.band,
    )


def fit_setup(settings: "Settings") -> FitSetup:
    water, fit, channels = settings.water, settings.fit, settings.channels
    flow, support = flow_setup(settings), settings.support
    return FitSetup(
        **vars(flow),
        rod=support.rod(flow.body, flow.depth) if support and flow.body else None,
        sleeves=settings.sleeves,
        density=water.rho,
        pivots={name: channel.pivot for name, channel in channels.items()},
        inline_limits=fit.inline_limits,
        vertical_limits=fit.vertical_limits,
        proximity=fit.proximity,
        depth_sd=water.depth_sd,
        current_sd=water.current_sd,
        diameter_sd=settings.body.diameter_sd if settings.body else 0.0,
        mass=settings.body.mass if settings.body else None,
        mass_sd=settings.body.mass_sd if settings.body else 0.0,
    )
