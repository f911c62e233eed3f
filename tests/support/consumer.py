"""Builds a user's CMake project in the current folder."""

import subprocess
from pathlib import Path


def shell(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def build_consumer(text, *options):
    Path("consumer").mkdir(exist_ok=True)
    Path("consumer/CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.22)\n" + text)
    shell("cmake", "--fresh", "-S", "consumer", "-B", "out", "-G", "Ninja", *options)
    shell("cmake", "--build", "out")
