"""Run the unittest cases of one file and report each in TAP: tap.py FILE [PATTERN]."""

import importlib
import sys
import unittest
from pathlib import Path


def main():
    path = Path(sys.argv[1])
    sys.path.insert(0, str(path.parent))
    loader = unittest.TestLoader()
    if len(sys.argv) > 2:
        loader.testNamePatterns = [f"*{sys.argv[2]}*"]
    suites = loader.loadTestsFromModule(importlib.import_module(path.stem))
    cases = [case for suite in suites for case in suite]
    print(f"1..{len(cases)}")
    for number, case in enumerate(cases, 1):
        result = unittest.TestResult()
        case.run(result)
        verdict = "ok" if result.wasSuccessful() else "not ok"
        skip = "".join(f" # SKIP {reason}" for _, reason in result.skipped)
        print(f"{verdict} {number} - {case.id().split('.', 1)[1]}{skip}", flush=True)
        for failed, trace in result.errors + result.failures:
            print("".join(f"# {line}\n" for line in [failed, *trace.splitlines()]), flush=True)


if __name__ == "__main__":
    main()
