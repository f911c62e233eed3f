#!/bin/sh
# check_isa_symbols.sh TAG OBJECTS: every function that an instruction set's object shares with the linker
# must carry that set's name, or an older CPU could be handed its code.
shared=$(nm -C --defined-only --extern-only $(echo "$2" | tr ';' ' ')) || exit 1
echo "$shared" | grep -q "tile_$1" || { echo "no kernel in $2"; exit 1; }
! echo "$shared" | grep -E ' [TWi] ' | grep -v "$1"
