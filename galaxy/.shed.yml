name: plr_tool
owner: plr_tool
description: Compare and convert gene tree reconciliations
long_description: |
  Reads the outputs of NOTUNG, RANGER-DTL, ecceTERA, GeneRax, ALE and other reconciliation programs
  as they are, says how far apart they are by the Path-Label Reconciliation (PLR) dissimilarity, and
  shows where they disagree.
# The project has no public address yet. Fill these in before uploading to a Tool Shed.
homepage_url: ""
remote_repository_url: ""
categories:
  - Phylogenetics
type: unrestricted
exclude:
  - galaxy.mk
  - requirements.txt
  - serve.sh
  - server/**
  - test.sh
  - workflows/**
auto_tool_repositories:
  name_template: "{{ tool_id }}"
  description_template: "{{ tool_name }}, from the plr-tool suite"
suite:
  name: suite_plr_tool
  description: Compare and convert gene tree reconciliations
