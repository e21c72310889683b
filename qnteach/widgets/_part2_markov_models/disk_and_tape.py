"""How often a program uses its disk and its tape (the CS446 lecture's first Markov example)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..._display import show
from ..._markov import lecture
from ..._markov.lecture import d, t
from ...plots._kit.key import is_stacked
from ...plots._kit.style import BLUE, PURPLE, RED, Look
from .._kit import Reading, Widget, slider

_MOST = 10
_COUNTS = np.arange(_MOST + 1)
_LOOKS: list[Look] = [
    {"facecolor": RED, "label": "disk"},
    {"facecolor": PURPLE, "hatch": "//", "edgecolor": "white", "label": "tape"},
]


def disk_and_tape() -> Widget:
    """The numbers of disk and tape accesses in a run, alone and together."""

    def frame(figure: Figure) -> list[Axes]:
        alone, joint = figure.subplots(1, 2, width_ratios=[3, 2])
        span = (-0.6, _MOST + 0.6)
        alone.set(xlim=span, ylim=(0, 1), xticks=_COUNTS, title="Each count alone")
        alone.set(xlabel="accesses in a run", ylabel="probability")
        alone.legend(handles=[Patch(**look) for look in _LOOKS])
        reach = (-1.5 if is_stacked(joint) else -1, span[1])  # the disc at (0, 0) is the largest
        joint.set(xlim=reach, ylim=reach, xticks=_COUNTS[::2], yticks=_COUNTS[::2])
        joint.set(xlabel="disk accesses", ylabel="tape accesses")
        joint.set_title("Together (area is probability)")
        return [alone, joint]

    return Widget(
        "Disk and tape",
        {
            "disk": slider("Probability of disk next", 0.0, 0.85, 0.2, step=0.01),
            "tape": slider("Probability of tape next", 0.0, 0.75, 0.1, step=0.01),
        },
        frame,
        _draw,
        question="If only the tape becomes more likely, does the number of disk accesses change?",
    )


def _draw(axes: list[Axes], disk: float, tape: float) -> Reading:
    if disk + tape > 1 - 1e-9:
        raise ValueError(
            f"the two probabilities sum to {show(disk + tape)}; "
            "they must leave the program some chance of stopping"
        )
    chain = lecture.disk_and_tape(disk, tape)
    alone = [chain.distribution(_MOST, dummy) for dummy in (d, t)]
    for heights, look, left in zip(alone, _LOOKS, (-0.4, 0), strict=True):
        edges = np.column_stack([_COUNTS + left, _COUNTS + left + 0.4]).ravel()
        with_gaps = np.column_stack([heights, 0 * heights]).ravel()[:-1]
        axes[0].stairs(with_gaps, edges, fill=True, **look)
    joint = chain.distribution({d: _MOST, t: _MOST})
    x, y = np.meshgrid(_COUNTS, _COUNTS, indexing="ij")
    axes[1].scatter(x, y, 900 * joint, color=BLUE, linewidths=0, clip_on=False)
    means = [float(chain.mean(dummy)) for dummy in (d, t)]
    variance, beyond = float(chain.variance(d)), 1 - alone[0].sum()
    return Reading(
        f"A run makes {show(means[0], 3)} disk accesses on average, with variance "
        f"{show(variance, 3)}, and {show(means[1], 3)} tape accesses. "
        f"{alone[0][0]:.1%} of runs never touch the disk"
        + (f", and {beyond:.1%} use it more than {_MOST} times." if beyond >= 0.0005 else "."),
        disk_mean=means[0],
        tape_mean=means[1],
        disk_variance=variance,
        disk_distribution=alone[0],
        joint=joint,
    )
