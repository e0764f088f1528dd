# `mkdocs build --strict` writes the manual to target/site. `mkdocs serve` shows it as you edit.
site_name: paretolab
site_dir: target/site
use_directory_urls: false
# The theme brings its own fonts and scripts. Its highlighter would come from a CDN.
theme: {name: readthedocs, highlightjs: false, sticky_navigation: false}
extra_css: [site.css]
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [crates/python/package]
          options:
            allow_inspection: false
            extensions: [docs/site_hooks.py]
            show_source: false
            show_root_heading: true
            show_if_no_docstring: true
            merge_init_into_class: true
            filters: ["!^_"]
nav:
  - Start: index.md
  - Planning:
      - browser.md
      - planners.md
      - sheets.md
  - Research:
      - researchers.md
      - studies.md
      - programs.md
      - tuning.md
      - results-of-other-tools.md
      - export.md
  - Python:
      - python.md
      - from-a-data-frame.md
      - python-reference.md
  - Reference:
      - formats.md
      - algorithms.md
      - indicators.md
      - statistics.md
  - Evidence:
      - performance.md
      - results.md
  - Development:
      - architecture.md
      - Contributing: CONTRIBUTING.md
