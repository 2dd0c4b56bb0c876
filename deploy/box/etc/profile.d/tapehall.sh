# shellcheck shell=sh
if [ -t 1 ]; then
  tapehall status
  echo
  echo 'Try "tapehall devices", "tapehall edit" or "tapehall --help".'
  if [ -n "${BASH_VERSION:-}" ]; then eval "$(tapehall completion bash)"; fi
fi
