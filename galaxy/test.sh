#!/usr/bin/env bash
# Usage: test.sh [TOOL]
# Lints the tools and workflows, then tests them and the web interface on a Galaxy of its own.
# Given a tool, such as plr_study, it runs only that tool's planemo tests.
set -euo pipefail
cd "$(dirname "$0")/.."
planemo=$GALAXY_BIN/planemo

tool=${1:+$(basename "$1" .xml)}
tool=${tool:+galaxy/plr_${tool#plr_}.xml}
if [ -n "$tool" ] && [ ! -f "$tool" ]; then
    echo "There is no tool $1. The tools are:" $(basename -s .xml galaxy/plr_*.xml) >&2
    exit 2
fi

if [ -z "${GALAXY_KEY:-}" ]; then
    if [ -z "$tool" ]; then
        strictly=(--report_level warn --fail_level warn)
        # The skipped checks need the network.
        "$planemo" shed_lint "${strictly[@]}" --tools --ensure_metadata --skip version_bumped,BioToolsValid galaxy
        "$planemo" workflow_lint "${strictly[@]}" galaxy/workflows
    fi
    rm -rf build/galaxy
    port=$("$TOOL_BIN/python" -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    exec galaxy/serve.sh build/galaxy "$port" galaxy/test.sh "$@"
fi

# One user for all runs: left to itself, each planemo would replace the other's key.
user_key=$("$GALAXY_BIN/python" - <<'PYTHON'
import os
from bioblend.galaxy import GalaxyInstance

users = GalaxyInstance(os.environ["GALAXY_URL"], os.environ["GALAXY_KEY"]).users
print(users.get_or_create_user_apikey(users.create_remote_user("tester@example.org")["id"]))
PYTHON
)

planemo_test() {
    local results=build/galaxy/results-$1
    shift
    "$planemo" test --engine external_galaxy --galaxy_url "$GALAXY_URL" --galaxy_admin_key "$GALAXY_KEY" \
        --galaxy_user_key "$user_key" --test_output_json "$results.json" --test_output "$results.html" "$@"
}

if [ -n "$tool" ]; then
    planemo_test "$(basename "$tool" .xml)" "$tool"
    exit
fi

# A test mostly waits for Galaxy, so three runs share the work.
planemo_test first galaxy/plr_{compare,convert,inspect}.xml &
planemo_test second galaxy/plr_{benchmark,consensus,draw,events,orthologs,reconcile,rootings}.xml &
planemo_test third galaxy/plr_simulate.xml || true
galaxy/test.sh plr_study || true
planemo_test workflows galaxy/workflows/*.ga || true
wait
# This judges planemo's results too, and fails unless every test of every tool ran and passed.
"$TOOL_BIN/pytest" tests/galaxy/server
