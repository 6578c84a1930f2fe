"""What a user waits for: whole commands with an empty cache, then with a full one."""

import os
import subprocess
import sys
import tempfile

from timing import fastest

COMMANDS = ["--help", "describe orc", "evaluate orc-biogas", "run orc-biogas", "run orc-geothermal"]


def wait(command, cache):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, "-m", "thermofront.runs", *command.split()],
            cwd=folder,
            env=os.environ | {"THERMOFRONT_CACHE_DIR": cache},
            capture_output=True,
            check=True,
        )


def main():
    print("| Command | Cold [s] | Warm [s] | Ratio |\n|---|---|---|---|")
    for command in COMMANDS:
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (fastest(lambda c=command, d=cache: wait(c, d), n) for n in (1, 3))
        print(f"| `{command}` | {cold:.1f} | {warm:.2f} | {cold / warm:.1f} |", flush=True)


if __name__ == "__main__":
    main()
