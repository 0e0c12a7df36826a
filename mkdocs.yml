site_name: duecourse
strict: true
use_directory_urls: false  # so that the site also opens from a folder

nav:
  - Start: index.md
  - glossary.md
  - Planning:
      - Tutorial: tutorial.md
      - order-books.md
      - reading.md
      - changeovers.md
      - calendar.md
      - machines.md
      - outputs.md
      - replanning.md
      - page.md
      - command-line.md
  - The library:
      - library.md
      - costs.md
      - api.md
      - architecture.md
      - extending.md
      - contributing.md
  - The methods:
      - algorithms.md
      - beam.md
      - batches.md
      - several-machines.md
      - bounds.md
      - performance.md
      - experiments.md
      - reproduction.md
      - references.md

exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /repository/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
  navigation_depth: 2
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

hooks:
  - docs/repository_links.py

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
