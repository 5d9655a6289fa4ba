"""The Muon optimiser, which makes the step of each matrix orthogonal.

PyTorch has one only from 2.9, and it works in bfloat16, which most processors have to emulate.
"""

import torch
from torch import Tensor

_MOMENTUM = 0.95
_POLYNOMIAL = (3.4445, -4.775, 2.0315)


def _orthogonal(matrix: Tensor) -> Tensor:
    """Five Newton-Schulz steps bring every singular value near to 1."""
    is_tall = matrix.shape[0] > matrix.shape[1]
    x: Tensor = (matrix.T if is_tall else matrix) / (matrix.norm() + 1e-7)
    a, b, c = _POLYNOMIAL
    for _ in range(5):
        square = x @ x.T
        x = torch.addmm(x, torch.addmm(square, square, square, beta=b, alpha=c), x, beta=a)
    return x.T if is_tall else x


@torch.no_grad()
def muon_step(matrices: list[Tensor], momenta: list[Tensor], rate: float, decay: float) -> None:
    """The steps are scaled to the size of AdamW's, so one rate serves both."""
    for matrix, momentum in zip(matrices, momenta, strict=True):
        assert matrix.grad is not None
        momentum.lerp_(matrix.grad, 1 - _MOMENTUM)
        step = _orthogonal(matrix.grad.lerp(momentum, _MOMENTUM))
        matrix.mul_(1 - rate * decay).add_(step, alpha=-rate * 0.2 * max(matrix.shape) ** 0.5)
