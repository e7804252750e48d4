"""Comparing bracket expressions."""


def canonical(node):
    """Without the order of terms and factors."""
    if hasattr(node, "terms"):
        return frozenset(map(canonical, node.terms))
    if hasattr(node, "powers"):
        return node.coefficient, frozenset((canonical(base), n) for base, n in node.powers)
    return (node.function, canonical(node.argument)) if hasattr(node, "function") else node
