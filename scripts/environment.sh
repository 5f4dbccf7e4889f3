# Sourced by the other scripts. `use_environment FOLDER TARGET` makes a virtual environment,
# installs the project into it whenever setup.cfg has changed, and puts it first on the PATH.
# Set PYTHON to choose the interpreter.

use_environment() {
    local python="${PYTHON:-python3}" folder bin
    if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "lrp-deap needs Python 3.11 or later. Set PYTHON to such an interpreter." >&2
        exit 2
    fi
    folder="$1-$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')"
    [ -f "$folder/installed.cfg" ] || "$python" -m venv "$folder"
    bin="$PWD/$folder/bin"
    [ -d "$bin" ] || bin="$PWD/$folder/Scripts"
    export PATH="$bin:$PATH"
    if ! cmp -s setup.cfg "$folder/installed.cfg"; then
        echo "Installing into $folder ..." >&2
        python -m pip install --quiet --editable "$2"
        cp setup.cfg "$folder/installed.cfg"
    fi
}
