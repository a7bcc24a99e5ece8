#!/usr/bin/env bash
# Snakemake runs a copy of this script inside the new environment, so rules/common.smk tells it
# where the checkout is.
set -euo pipefail
if [ ! -f "$SMTFLOW_CHECKOUT/pyproject.toml" ]; then
    echo "error: --sdm conda builds smtflow from its source. Run it from a checkout." >&2
    exit 1
fi
python -m pip install --constraint "$SMTFLOW_CHECKOUT/requirements.lock" "$SMTFLOW_CHECKOUT"
