# Checks the config, plans its steps, and names what all rules share.
#
# A step's output is named after its hash, and that name leads a rule to the step. So
# `planned.source` is the step's input called `source`: a file, or the folder that holds it.
#
# docs/architecture.md says more.

import sys
from functools import partial
from pathlib import Path

from smtflow.systems.config.loading import workflow_config
from smtflow.base.errors import InputError, explain_os_error
from smtflow.workflow.running import jobs
from smtflow.workflow import location
from smtflow.workflow.plan.checks import logs_with_notes
from smtflow.systems.components.engines import check_engines
from smtflow.systems.components.libraries import check_libraries
from smtflow.systems.components.pretrained import check_extra
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.running.run import Run
from smtflow.workflow.running.software import prepare_software

# The demo's config is no base for others: merging it in would add its systems to theirs.
if not workflow.config_settings.configfiles:

    configfile: str(location.workflow_folder() / "config" / "config.yaml")


try:
    loaded = workflow_config(
        config,
        list(map(Path, workflow.config_settings.configfiles or workflow.configfiles)),
        workflow.config_settings.config,
        workflow.config_settings.config_args,
    )
    with loaded.naming_lines():
        PLAN = Plan(
            loaded.values, location.workflow_folder() / "config" / "catalogue.yaml", loaded.origin
        )
    check_engines(PLAN.config)
    methods = [each.item_to_choice() for each in workflow.deployment_settings.deployment_method]
    check_extra(PLAN.config, methods)
    if not methods:  # An environment or an image has its own libraries.
        check_libraries(PLAN.config)
    RUN = Run(PLAN)
    SOFTWARE = prepare_software(methods, PLAN.config.container, PLAN.steps)
except (InputError, OSError) as error:
    sys.exit(f"error: {explain_os_error(error) if isinstance(error, OSError) else error}")

planned = jobs.Planned(PLAN.steps)
published = partial(jobs.Planned, PLAN.steps)
work = partial(jobs.work, PLAN.steps)
# These two are for users' own rules.
LOG = planned.log()
BENCHMARK = planned.benchmark()
CHECKED = PLAN.checked
ENVIRONMENT = SOFTWARE.environment

jobs.set_job_environment()
shell.prefix(SOFTWARE.shell_prefix)


container: SOFTWARE.image


module base:
    snakefile:
        "step.smk"
    config:
        {"planned": planned, "environment": ENVIRONMENT, "image": SOFTWARE.image}


wildcard_constraints:
    direction=r"\w+-[\w-]+",
    system=r"[^/]+",
    test_set=r"[^/]+",


onstart:
    RUN.start()


onsuccess:
    RUN.succeed()


onerror:
    RUN.fail()
