# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints "N passed, N failed" for a meson test log, counting the cases inside each program."""
import json
import re
import sys
from pathlib import Path


def count(result: str, output: str) -> tuple[int, int]:
    """The cases of one program that passed and failed."""
    total, failed = 1, 0
    if check := re.search(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)", output):
        total, failed = int(check[1]), int(check[2]) + int(check[3])
    elif unittest := re.search(r"^Ran (\d+) tests? in", output, re.MULTILINE):
        total = int(unittest[1])
        failed = sum(map(int, re.findall(r"\b(?:failures|errors)=(\d+)", output)))
    if result != "OK":
        failed = max(failed, 1)
    return max(total - failed, 0), failed


def main() -> None:
    programs = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
    counts = [count(program["result"], program.get("stdout", "") + program.get("stderr", ""))
              for program in programs if program["result"] != "SKIP"]
    skipped = len(programs) - len(counts)
    print(f"{sum(passed for passed, _ in counts)} passed, {sum(failed for _, failed in counts)} "
          f"failed" + (f", {skipped} skipped" if skipped else ""))


if __name__ == "__main__":
    main()
