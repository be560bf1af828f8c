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

# One user for all runs: left to itself, each planemo would replace the other's key.
user_key=$("$GALAXY_BIN/python" - <<'PYTHON'
import os, secrets
from bioblend.galaxy import GalaxyInstance

users = GalaxyInstance(os.environ["GALAXY_URL"], os.environ["GALAXY_KEY"]).users
name = "tester" + secrets.token_hex(4)
print(users.create_user_apikey(users.create_local_user(name, f"{name}@example.org", secrets.token_hex(8))["id"]))
PYTHON
)

planemo_test() {
    local results=build/galaxy/results-$1
    shift
    "$planemo" test --engine external_galaxy --galaxy_url "$GALAXY_URL" --galaxy_admin_key "$GALAXY_KEY" \
        --galaxy_user_key "$user_key" --test_output_json "$results.json" --test_output "$results.html" "$@" || true
}

# Every upload and job spends many seconds starting Python, so two runs share the work.
planemo_test compare galaxy/plr_{compare,convert,inspect}.xml &
planemo_test others galaxy/plr_{benchmark,reconcile,rootings,simulate}.xml
planemo_test workflow galaxy/workflows/*.ga
wait
# This judges planemo's results too, and fails unless every test of every tool ran and passed.
"$TOOL_BIN/pytest" tests/galaxy/server
