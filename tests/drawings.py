"""Reading the trees of nodes that a dashboard sends to the browser."""


def nodes(node):
    if isinstance(node, dict):
        yield node
        for child in node.get("children", ()):
            yield from nodes(child)


def text(node):
    if isinstance(node, str):
        return node
    return " ".join(" ".join(map(text, node.get("children", ()))).split())


def completed(node, old):
    """Fill in what a drawing marks as unchanged."""
    if isinstance(node, str):
        return node
    if node.get("same"):
        return old
    before = dict(_places(old)) if isinstance(old, dict) else {}
    return node | {"children": [completed(child, before.get(at)) for at, child in _places(node)]}


def _places(node):
    for i, child in enumerate(node.get("children", ())):
        yield (isinstance(child, dict) and child.get("key")) or i, child
