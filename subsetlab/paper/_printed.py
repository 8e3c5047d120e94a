"""Every number that the paper prints about its figure, by series and x, with the digits that it gives."""

Printed = dict[tuple[str, float], str]

PAIRWISE: Printed = {
    ("projection", 320): "0.258",
    ("kernel", 320): "0.340",
    ("shrinkage", 320): "0.554",
    ("additive", 320): "0.840",
    ("mean", 320): "1.004",
    ("chose D = 2", 320): "1",
    ("projection", 640): "0.126",
    ("kernel", 640): "0.218",
    ("shrinkage", 640): "0.410",
    ("additive", 640): "0.821",
    ("mean", 640): "1.001",
    ("chose D = 2", 640): "1",
}

DIFFUSE: Printed = {("kernel", 640): "0.220", ("projection", 640): "0.333"}

AMPLITUDE: Printed = {
    ("projection", 0.5): "0.0126",
    ("projection", 8): "1.582",
    **{("least squares", t): "0.00617 to 0.00644" for t in (0.5, 1, 2, 4, 8)},
    **{("stable", t): "1" for t in (0.5, 1, 2, 4, 8)},
    ("noise cost", 1): "0.00625",
}

STABILITY: Printed = {
    ("D = 1", 16): "0.873",
    ("D = 2", 16): "0.147",
    ("D = 3", 16): "0",
    ("D = 1", 32): "1",
    ("D = 2", 32): "1",
    ("D = 3", 32): "0.80",
}

COVERAGE: Printed = {
    ("deficiency", 1): "0.366",
    ("deficiency", 2): "0.133",
    ("deficiency", 4): "0.0163",
    ("deficiency", 8): "2.56e-5",
}
