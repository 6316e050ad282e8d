"""Print the benchmarks' results as Markdown tables."""


def print_heading(title: str, columns: list[str]) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*values: str) -> None:
    print(f"| {' | '.join(values)} |", flush=True)


def format_seconds(seconds: float) -> str:
    if seconds >= 1:
        return f"{_three_digits(seconds)} s"
    if seconds >= 1e-3:
        return f"{_three_digits(seconds / 1e-3)} ms"
    return f"{seconds * 1e6:.3g} µs"


def format_ratio(ratio: float) -> str:
    return f"{_three_digits(ratio)} times"


def format_bytes(count: int) -> str:
    return f"{count / 1e9:.2f} GB" if count else "not measured"


def _three_digits(number: float) -> str:
    """Round to three significant digits, and write 1,230 rather than 1.23e+03."""
    rounded = float(f"{number:.3g}")
    return f"{rounded:,g}"
