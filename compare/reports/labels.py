"""Labels on a map that keep clear of each other and of the points, at any size of the picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.transforms import IdentityTransform

from ...core.arrays import Floats

DISTANCES = (4, 9, 16, 25, 36, 50, 68, 90, 120, 160)
"""How far from its node a label may stand, in points. From the third on, a line joins them."""
_ANGLES = np.radians([45, -45, 135, -135, 0, 180, 90, -90, 20, -20, 160, -160, 70, -70, 110, -110])
_DIRECTIONS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (len(DISTANCES), 1))
_REACH = np.repeat(DISTANCES, len(_ANGLES))


class LabelPlacer(Artist):
    """Is drawn just before the labels, and moves each to the nearest free place. The first win."""

    def __init__(self, labels: Sequence[Any], points: Floats) -> None:
        super().__init__()
        self._labels, self._points = labels, points
        self.set(zorder=min(label.get_zorder() for label in labels) - 0.1, in_layout=False)

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        dot = renderer.points_to_pixels(1)
        nodes = axes.transData.transform(self._points)
        taken = np.hstack([nodes - 3 * dot, nodes + 3 * dot])
        weights = np.ones(len(taken))
        for label in self._labels:
            node = axes.transData.transform(label.xy)
            half = label.get_window_extent(renderer).size / 2 + dot / 2
            anchors = node + _DIRECTIONS * _REACH[:, None] * dot
            centres = anchors + half * np.clip(2 * _DIRECTIONS, -1, 1)
            boxes = np.hstack([centres - half, centres + half])
            outside = 4 * half.prod() - _overlaps(boxes, axes.bbox.extents[None])[:, 0]
            cost = (_overlaps(boxes, taken) @ weights + 20 * outside) / dot**2 + _REACH / 4
            best = int(cost.argmin())
            label.xyann = tuple((centres[best] - node) / dot)
            taken, weights = np.vstack([taken, boxes[best]]), np.append(weights, 1000)
            if _REACH[best] >= DISTANCES[2]:
                style: Any = {"color": "#999999", "lw": 0.4, "transform": IdentityTransform()}
                Line2D(*np.column_stack([node, anchors[best]]), figure=axes.figure, **style).draw(
                    renderer
                )


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """Return the area that each of `boxes` shares with each of `others`."""
    low = np.maximum(boxes[:, None, :2], others[None, :, :2])
    high = np.minimum(boxes[:, None, 2:], others[None, :, 2:])
    return np.maximum(high - low, 0).prod(axis=2)
