#!/usr/bin/env bash
# Usage: serve.sh STATE_FOLDER PORT [COMMAND...]
# Runs Galaxy on loopback with the tools loaded, until Ctrl-C or until COMMAND ends. COMMAND gets
# GALAXY_URL and GALAXY_KEY. TOOL_BIN and GALAXY_BIN are the bin folders of the two environments.
set -euo pipefail

tools=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
state=$(cd "$1" && pwd)
port=$2
shift 2
python=$GALAXY_BIN/python

if "$python" -c "import socket, sys; sys.exit(socket.socket().connect_ex(('127.0.0.1', $port)))"; then
    echo "Port $port is in use. Choose another: make galaxy GALAXY_PORT=8081" >&2
    exit 1
fi

export GALAXY_URL=http://127.0.0.1:$port
GALAXY_KEY=$("$python" -c 'import secrets; print(secrets.token_hex(16))')
export GALAXY_KEY

# The default data tables try to reach an outside host.
echo '<tables/>' > "$state/tables.xml"
{
    echo '<toolbox><tool file="data_source/upload.xml"/><section id="plr" name="Compare reconciliations">'
    for tool in "$tools"/plr_*.xml; do echo "<tool file=\"$tool\"/>"; done
    echo '</section></toolbox>'
} > "$state/tool_conf.xml"
printf '%s\n' plr_compare plr_benchmark > "$state/sanitize_allowlist.txt"
(umask 077 && cat > "$state/galaxy.yml") <<YAML
galaxy:
  data_dir: "$state/data"
  tool_config_file: "$state/tool_conf.xml"
  tool_data_table_config_path: "$state/tables.xml"
  sanitize_allowlist_file: "$state/sanitize_allowlist.txt"
  bootstrap_admin_api_key: "$GALAXY_KEY"
  conda_auto_init: false
  involucro_auto_init: false
  enable_mulled_containers: false
  dependency_resolvers: []
  job_config:
    runners:
      local: {load: "galaxy.jobs.runners.local:LocalJobRunner", workers: 2}
    execution:
      default: local
      environments:
        local:
          runner: local
          env: [{name: PATH, value: "$TOOL_BIN:\$PATH"}]
YAML

# Job control gives Galaxy and its jobs a process group, so that all of them can be stopped.
set -m
(cd "$state" && exec "$GALAXY_BIN/galaxy-web" -c galaxy.yml -b "127.0.0.1:$port") < /dev/null > "$state/galaxy.log" 2>&1 &
server=$!
set +m

stop() {
    trap '' INT TERM
    kill -TERM -- "-$server" 2> /dev/null || return 0
    for _ in $(seq 40); do
        kill -0 -- "-$server" 2> /dev/null || break
        sleep 0.5
    done
    kill -KILL -- "-$server" 2> /dev/null || true
    echo "Galaxy has stopped."
}
trap stop EXIT
trap 'exit 130' INT TERM

echo "Starting Galaxy, which takes about a minute. Its log is $state/galaxy.log"
ready="import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('$GALAXY_URL/api/version', timeout=20)"
until "$python" -c "$ready" 2> /dev/null; do
    if ! kill -0 "$server" 2> /dev/null || [ "$SECONDS" -gt 600 ]; then
        tail -n 30 "$state/galaxy.log" >&2
        echo "Galaxy did not start." >&2
        exit 1
    fi
    sleep 2
done

if [ $# -gt 0 ]; then
    "$@"
else
    echo "Galaxy is at $GALAXY_URL. Press Ctrl-C to stop it."
    wait "$server"
fi
