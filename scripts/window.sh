#!/bin/sh
# window.sh PROFILES SCRIPT: run a Python script in QGIS's own window, on a virtual screen.
set -eu
# Debian's wrapper stands beside the program itself. Another QGIS may come later in the PATH.
qgis=$(command -v qgis)
[ ! -x "$qgis.bin" ] || qgis=$qgis.bin
QT_QPA_PLATFORM=xcb exec xvfb-run -a -s "-screen 0 ${SCREEN:-1600x1100}x24 -dpi 96" \
  "$qgis" --nologo --noversioncheck --profiles-path "$1" \
  --globalsettingsfile "$(dirname "$0")/offline.ini" --code "$2"
