# The environment of every rule under `--sdm conda`. It supplies Python and a compiler;
# smtflow.post-deploy.sh then installs smtflow itself, with the versions of the lock file.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - cxx-compiler
