#!/bin/sh
# window.sh PROFILES SCRIPT: run a Python script in QGIS's own window, on a virtual screen.
set -eu
QT_QPA_PLATFORM=xcb exec xvfb-run -a -s "-screen 0 ${SCREEN:-1600x1100}x24" \
  "$(command -v qgis.bin || echo qgis)" --nologo --noversioncheck --profiles-path "$1" \
  --globalsettingsfile "$(dirname "$0")/offline.ini" --code "$2"
