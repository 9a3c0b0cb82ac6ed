#!/bin/sh
# Install QGIS and the Python packages that the plugin and its tests need, if any is missing.
# Further packages may be named as arguments.
set -eu
missing=
for package in qgis python3-qgis qgis-providers python3-geopandas python3-scipy \
  python3-matplotlib python3-pytest python3-pytest-xdist xvfb xauth fonts-dejavu-core git \
  pyqt5-dev-tools qttools5-dev-tools "$@"; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "There is no apt here, so these are taken to be installed:$missing" >&2
  exit 0
fi
echo "Installing:$missing"
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
