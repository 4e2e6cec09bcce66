site_name: levelot
site_dir: build/manual
use_directory_urls: false
strict: true

theme:
  name: readthedocs
  # Its highlighter would come from the network.
  highlightjs: false

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: true
            show_source: false
            show_bases: false
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            line_length: 100
            filters: ["!^_"]
            docstring_options:
              warnings: false

nav:
  - index.md
  - Tutorials:
      - weekly.md
      - research.md
  - How to:
      - limits.md
      - moving.md
      - costs.md
      - modes.md
      - orders.md
      - risk.md
      - reports.md
      - write-back.md
      - exact.md
      - python.md
      - experiments.md
      - thesis.md
  - Reference:
      - commands.md
      - output.md
      - api.md
      - glossary.md
      - formats.md
      - planning-files.md
      - spreadsheets.md
      - model.md
      - methods.md
      - benchmarks.md
      - architecture.md
