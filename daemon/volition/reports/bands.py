"""The wavelet bands as an energy table and a page of plots, after figures 12 to 15 of Gowri et al. 2015."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from volition.reports import page
from volition_models.arrays import Floats
from volition_models.evaluation.bands import Decomposition
from volition_models.features.wavelet_bands import LEVELS, WAVELET
from volition_models.recording import Recording

_MOST_POINTS = 2400
_MOST_LABELS = 6
_MAINS_HZ = (50, 60)


def energy_table(result: Decomposition) -> tuple[list[str], list[list[object]]]:
    """The header, and a row for each band."""
    labels = list(result.bands[0].rms_by_label_uv)
    header = ["band", "levels", "low_hz", "high_hz", "peak_hz", "rms_uv", *(f"rms_uv:{label}" for label in labels)]
    rows: list[list[object]] = [
        [
            band.name,
            " ".join(band.levels),
            *(round(hz, 2) for hz in (band.low_hz, band.high_hz, band.peak_hz)),
            *(round(uv, 3) for uv in (band.rms_uv, *band.rms_by_label_uv.values())),
        ]
        for band in result.bands
    ]
    return header, rows


def remarks(recording: Recording, result: Decomposition) -> list[str]:
    """What a reader of the figures should know."""
    lines = []
    if result.working_rate_hz != recording.rate_hz:
        lines.append(
            f"The octaves of {recording.rate_hz:g} Hz do not fit the bands, so the levels are those of the signal "
            f"resampled to {result.working_rate_hz:g} Hz."
        )
    if any(abs(result.bands[-1].peak_hz - mains_hz) <= 1 for mains_hz in _MAINS_HZ):
        lines.append(f"Gamma peaks at {result.bands[-1].peak_hz:.0f} Hz: that is probably mains hum.")
    if any(span.start_s < result.time_s[-1] and span.end_s > result.time_s[0] for span in recording.no_contact):
        lines.append("This includes time when the electrode was off. Leave that out with --start and --seconds.")
    return lines


def write_report(path: Path, recording: Recording, result: Decomposition) -> None:
    """Write the page, in place of any file of that name."""
    method = (
        f"Channel {recording.channels[0]} at {recording.rate_hz:g} Hz, from {result.time_s[0]:.1f} to "
        f"{result.time_s[-1]:.1f} s, in {LEVELS} levels of {WAVELET}. Nothing is filtered out first: blinks and "
        "drift count as delta, muscle and hum as gamma."
    )
    parts = [
        *map(page.paragraph, [method, *remarks(recording, result)]),
        page.table(*energy_table(result)),
        page.heading("In time"),
        page.picture(_in_time(result, recording.rate_hz), "Each band in microvolts, on its own scale."),
        page.heading("Spectra"),
        page.picture(_spectra(result), "Welch's spectrum of each band, with its peak. Shading is the levels' range."),
        page.heading("Energy"),
        page.picture(_energies(result), "Root mean square of each band."),
    ]
    page.write_page(path, f"Bands of {recording.name}", parts)


def _in_time(result: Decomposition, rate_hz: float) -> Figure:
    figure, plots = page.new_figure(9, 6.5, len(result.bands))
    for axes, band, signal_uv, colour in zip(plots, result.bands, result.signals_uv, page.COLOURS, strict=False):
        axes.plot(*_outline(result.time_s, signal_uv, rate_hz), color=colour, linewidth=0.6)
        axes.set_ylabel(f"{band.name} (µV)")
        axes.margins(x=0)
    plots[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    return figure


def _outline(time_s: Floats, values: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """The lowest and highest of each bunch of samples, so that a long signal keeps its peaks. Gaps break the line."""
    gaps = np.flatnonzero(np.diff(time_s) > 1.5 / rate_hz) + 1
    firsts = np.union1d(np.arange(0, len(values), -(-len(values) // _MOST_POINTS)), gaps)
    extremes = np.column_stack([np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)]).ravel()
    breaks = 2 * np.searchsorted(firsts, gaps)
    return np.insert(np.repeat(time_s[firsts], 2), breaks, np.nan), np.insert(extremes, breaks, np.nan)


def _spectra(result: Decomposition) -> Figure:
    figure, plots = page.new_figure(9, 6.5, len(result.bands))
    top_hz = result.bands[-1].high_hz
    for axes, band, spectrum, colour in zip(plots, result.bands, result.spectra, page.COLOURS, strict=False):
        axes.axvspan(band.low_hz, band.high_hz, color=colour, alpha=0.12, linewidth=0)
        axes.plot(result.frequency_hz, spectrum, color=colour)
        axes.plot(band.peak_hz, spectrum.max(), "ko", markersize=4, clip_on=False)
        axes.annotate(f"{band.peak_hz:.2f} Hz", (band.peak_hz, spectrum.max()), (7, 0), textcoords="offset points")
        axes.set_ylabel(f"{band.name}\n(µV²/Hz)")
        axes.set_ylim(0, 1.25 * spectrum.max() or 1)
    plots[-1].set_xscale("symlog", linthresh=2, base=2, linscale=0.5)  # octaves, like the levels
    ticks_hz = [hz for hz in (0, 2, 4, 8, 16, 32, 64, 128) if hz <= top_hz]
    plots[-1].set_xticks(ticks_hz, map(str, ticks_hz))
    plots[-1].set(xlim=(0, top_hz), xlabel="Frequency (Hz)")
    figure.align_ylabels()
    return figure


def _energies(result: Decomposition) -> Figure:
    figure, (axes,) = page.new_figure(9, 3.2)
    series = [("whole", [band.rms_uv for band in result.bands])]
    if 1 < len(labels := result.bands[0].rms_by_label_uv) <= _MOST_LABELS:
        series += [(label, [band.rms_by_label_uv[label] for band in result.bands]) for label in labels]
    width, places = 0.8 / len(series), np.arange(len(result.bands))
    groups = [axes.bar(places + n * width, values, width) for n, (_, values) in enumerate(series)]
    for bars in groups if len(groups) <= 4 else []:
        axes.bar_label(bars, fmt="%.3g", fontsize=9)
    axes.set_xticks(places + 0.4 - width / 2, [band.name for band in result.bands])
    axes.set_ylabel("RMS (µV)")
    if len(series) > 1:
        figure.legend(
            [bars[0] for bars in groups], [page.plain(label) for label, _ in series], loc="outside right upper"
        )
    return figure
