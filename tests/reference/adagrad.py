import math
from collections import Counter, defaultdict


def adagrad(gradients, rate, l1):
    """The weights after each step, with L1 applied to every weight at every step."""
    weights, squares, history = defaultdict(float), defaultdict(float), []
    for terms in gradients:
        gradient = Counter()
        for key, value in terms:
            gradient[key] += value
        for key, value in gradient.items():
            squares[key] += value**2
            weights[key] += value * rate / math.sqrt(1 + squares[key])
        for key, weight in weights.items():
            shrink = l1 * rate / math.sqrt(1 + squares[key])
            weights[key] = math.copysign(max(abs(weight) - shrink, 0), weight)
        history.append(dict(weights))
    return history
