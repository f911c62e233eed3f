"""run_readme.py README: runs its examples with the helmflash that is installed beside this Python, in this folder."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

text = Path(sys.argv[1]).read_text()
programs = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
commands = re.findall(r"^(?:scripts/run|helmflash) +(\w[^#\n]*)", text, re.MULTILINE)
assert programs and commands
for program in programs:
    exec(program, {})
Path("build").mkdir(exist_ok=True)
# The last needs the database of units and HDF5, which a wheel must bring along.
for command in [*commands, "table T=300:400:3 p=1MPa --props 'lambda[Btu/hr-ft-F]' -o build/units.h5"]:
    subprocess.run([Path(sys.executable).with_name("helmflash"), *shlex.split(command)], check=True)
