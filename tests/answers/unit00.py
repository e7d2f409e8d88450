from . import IDEA, SLIP, Answers, edit

LOOP = """
def bunnies_after(B0, growth, years):
    B = B0
    for _ in range(years):
        B = B + growth * B
    return B
"""

COUNT = """
def years_to_reach(B0, growth, target):
    B, years = B0, 0
    while B < target:
        B, years = B + growth * B, years + 1
    return years
"""
LOGS = "def years_to_reach(B0, g, target): return math.ceil(math.log(target / B0, 1 + g))"

ANSWERS = {
    "bunnies_after": Answers(
        right=[
            LOOP,
            "def bunnies_after(B0, growth, years): return B0 * (1 + growth) ** years",
            "def bunnies_after(B0, g, n): return B0 * np.exp(n * np.log1p(g))",
        ],
        wrong=[
            ("no_compounding", IDEA, edit(LOOP, "growth * B", "growth * B0")),
            ("parents_forgotten", IDEA, edit(LOOP, "B + growth", "growth")),
            ("off_by_one", SLIP, edit(LOOP, "range(years)", "range(1, years)")),
            ("return_in_loop", IDEA, edit(LOOP, "return B", "    return B")),
            ("no_return", SLIP, edit(LOOP, "return B", "print(B)")),
        ],
    ),
    "years_to_reach": Answers(
        right=[
            COUNT,
            LOGS,
            "def years_to_reach(B0, g, target): return np.argmax(B0 * (1 + g) ** np.arange(200) >= target)",
        ],
        wrong=[
            ("no_compounding", IDEA, edit(COUNT, "growth * B", "growth * B0")),
            ("a_year_out", SLIP, edit(COUNT, "B0, 0", "B0, 1")),
            ("a_year_out", SLIP, edit(LOGS, "math.ceil", "int")),
            ("not_whole", SLIP, edit(LOGS, "math.ceil", "")),
        ],
    ),
}
