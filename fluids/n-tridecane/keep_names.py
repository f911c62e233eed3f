"""keep_names.py FITTED BUILTIN: replaces a built-in fluid's file by a fitted one, and keeps its field `names`."""

import re
import sys
from pathlib import Path

fitted, builtin = map(Path, sys.argv[1:])
(names,) = re.findall(r'^  "names": \{$.*?^  \},\n', builtin.read_text(), re.MULTILINE | re.DOTALL)
builtin.write_text(fitted.read_text().replace('  "source":', names + '  "source":', 1))
