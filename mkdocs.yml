# `mkdocs build` writes the manual to build/site, and fails on a broken link or anchor.
site_name: spinas-mp
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages also open from a folder

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 3

hooks:
  - tools/site_hooks.py

validation:
  links:
    not_found: warn
    anchors: warn
    absolute_links: warn
    unrecognized_links: warn

markdown_extensions:
  - toc:
      permalink: true
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: ["tools/site_hooks.py:PlainDocstrings"]
            docstring_style: null
            heading_level: 3
            show_root_toc_entry: false
            show_source: false
            show_bases: false
            show_attribute_values: false
            inherited_members: true
            merge_init_into_class: true
            filters: ["!^_"]
