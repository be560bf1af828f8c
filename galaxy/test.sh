#!/usr/bin/env bash
# Lints the tools, then tests them, the workflow and the web interface on a Galaxy of its own.
set -euo pipefail
cd "$(dirname "$0")/.."
planemo=$GALAXY_BIN/planemo

if [ -z "${GALAXY_KEY:-}" ]; then
    # The skipped checks need the network.
    "$planemo" lint --skip BioToolsValid --report_level warn --fail_level warn galaxy
    "$planemo" shed_lint --tools --ensure_metadata --report_level warn --fail_level warn \
        --skip version_bumped,BioToolsValid galaxy
    rm -rf build/galaxy
    port=$("$TOOL_BIN/python" -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    exec galaxy/serve.sh build/galaxy "$port" galaxy/test.sh
fi

"$planemo" test --engine external_galaxy --galaxy_url "$GALAXY_URL" --galaxy_admin_key "$GALAXY_KEY" \
    --test_output_json build/galaxy/results.json --test_output build/galaxy/results.html \
    galaxy/plr_*.xml galaxy/workflows/*.ga || true
# This judges planemo's results too, and fails unless every test of every tool ran and passed.
"$TOOL_BIN/pytest" tests/galaxy_server
