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
"$python" "$tools/server/configure.py" "$state"
GALAXY_KEY=$(cat "$state/admin_key")
export GALAXY_KEY

started=()
# Job control gives a program and its children a process group, so that all of them can be stopped.
start() {
    local log=$1
    shift
    set -m
    (cd "$state" && GALAXY_CONFIG_FILE=$state/galaxy.yml PYTHONPATH=$tools/server/datatypes exec "$@") \
        < /dev/null > "$state/$log" 2>&1 &
    started+=("-$!")
    set +m
}

stop() {
    trap '' INT TERM
    for group in "${started[@]}"; do
        kill -TERM -- "$group" 2> /dev/null || true
    done
    for group in "${started[@]}"; do
        for _ in $(seq 40); do
            kill -0 -- "$group" 2> /dev/null || break
            sleep 0.5
        done
        kill -KILL -- "$group" 2> /dev/null || true
    done
    echo "Galaxy has stopped."
}
trap stop EXIT
trap 'exit 130' INT TERM

# Waits until a command succeeds, for as long as the program started last is alive.
await() {
    local log=$1
    shift
    until "$@" 2> /dev/null; do
        if ! kill -0 -- "${started[${#started[@]} - 1]}" 2> /dev/null || [ "$SECONDS" -gt 900 ]; then
            tail -n 30 "$state/$log" >&2
            echo "Galaxy did not start." >&2
            exit 1
        fi
        sleep 1
    done
}

echo "Starting Galaxy, which takes about a minute. Its log is $state/galaxy.log"
start galaxy.log "$GALAXY_BIN/galaxy-web" -c galaxy.yml -b "127.0.0.1:$port"
await galaxy.log "$python" -c "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('$GALAXY_URL/api/version', timeout=20)"
# Without this worker, every upload and every job spends many seconds importing Galaxy.
start worker.log "$GALAXY_BIN/celery" --app galaxy.celery worker --pool threads --concurrency 2 \
    --queues celery,galaxy.internal,galaxy.external --without-mingle --without-gossip --loglevel INFO
await worker.log grep -q ' ready\.$' "$state/worker.log"
"$python" "$tools/server/furnish.py" "$state"

if [ $# -gt 0 ]; then
    "$@"
else
    echo "Galaxy is at $GALAXY_URL. Press Ctrl-C to stop it."
    wait "${started[0]#-}"
fi
