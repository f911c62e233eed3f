"""Reads the report that a table's command prints."""

import re


def reported(done):
    """{field: (worst, rms)}"""
    return {
        name: (float(worst), float(rms))
        for name, worst, rms in re.findall(r"^  (\w+) +(\d\S+) +(\d\S+)  \w+ = ", done.stderr, re.M)
    }


def failures(done):
    """{inversion: the share of states on which it fails}"""
    rows = re.findall(r"^  (\S.*?) +(\d+) +(\d+)(?:  such as .*)?$", done.stderr, re.M)
    return {name: int(failed) / int(tried) for name, failed, tried in rows}
