"""ipywidgets' sliders, made to send a move's picture ahead of its echo."""

from typing import Any

import ipywidgets


class _EchoesLast(ipywidgets.Widget):
    """The kernel echoes each move, for other windows to follow. Sent first, it delays the picture.

    So it waits until the move is done, or until this slider has something newer to say.
    """

    _echo: tuple[Any, ...] | None = None

    def set_state(self, sync_data: dict[str, Any]) -> None:
        try:
            super().set_state(sync_data)
        finally:
            self._send_echo()

    def _send(self, msg: dict[str, Any], buffers: Any = None) -> None:
        self._send_echo()
        if msg.get("method") == "echo_update":
            self._echo = msg, buffers
        else:
            super()._send(msg, buffers)

    def _send_echo(self) -> None:
        echo, self._echo = self._echo, None
        if echo:
            super()._send(*echo)


class IntSlider(_EchoesLast, ipywidgets.IntSlider):
    """A slider over whole numbers."""


class FloatSlider(_EchoesLast, ipywidgets.FloatSlider):
    """A slider over decimals."""


class SelectionSlider(_EchoesLast, ipywidgets.SelectionSlider):
    """A slider over given values."""
