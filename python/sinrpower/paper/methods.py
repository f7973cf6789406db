from ..solvers.options import Method

METHODS: dict[str, Method] = {}
