---
# Made by "npm run release".
release_archive: '{{ playbook_dir }}/../out/tapehall-release.tar.gz'
# Seconds that a new release has to get ready.
release_patience: 90
