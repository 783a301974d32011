"""Every profile, role and defect on the test set, in emulated time.

python -m tests.bench.conform_matrix [PROFILE...]
"""

import sys

from compose.practice.defects import defects_of
from tests.compose.conform.bench import LIMITS, Volunteer, bench, hunt, verdicts
from tests.helpers import PROFILES

SOUND = {
    "quick, bare": {"wiring": None},
    "quick, looped": {},
    "full, looped": {"full": True},
    "full, by prompts": {"full": True, "wiring": None, "person": Volunteer},
}


def main(profiles):
    wrong = 0
    for profile in profiles:
        for role in "field", "office":
            for name, options in SOUND.items():
                report = bench(profile, role, limits=LIMITS, **options).run()
                wrong += bool({"fail", "differs"} & set(verdicts(report).values()))
                untested = [test for test, it in verdicts(report).items() if it == "not tested"]
                print(profile, role, name, report.facts["Time"], report.headline, *untested)
            results = {name: hunt(profile, role, name, full=True) for name in defects_of(role)}
            missed = {name: it.summary for name, it in results.items() if it.verdict != "fail"}
            wrong += len(missed)
            caught = len(results) - len(missed)
            print(
                profile,
                role,
                f"{caught} of {len(results)} defects caught",
                missed or "",
                flush=True,
            )
    return wrong


if __name__ == "__main__":
    sys.exit(1 if main(sys.argv[1:] or PROFILES) else 0)
