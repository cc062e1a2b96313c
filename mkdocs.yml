site_name: gmpb-adapters
site_description: The large-scale Generalized Moving Peaks Benchmark for pymoo and nevergrad
use_directory_urls: false  # so that the site also opens from disk
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: readthedocs
  highlightjs: false  # It is fetched from the network. codehilite colours the code instead.
  navigation_depth: 3
extra_css: [style.css]

nav:
  - Home: index.md
  - tutorial.md
  - Run stock optimizers:
      - Choose an optimizer: choose.md
      - pymoo: pymoo.md
      - nevergrad: nevergrad.md
      - React to a change: reactions.md
  - Bring your own:
      - Your own optimizer: own-optimizer.md
      - Improve your optimizer: improve.md
      - Store runs from your own loop: own-loop.md
      - Track your own problem: tracking.md
      - A new adapter: new-adapter.md
  - Experiment and publish:
      - Studies: studies.md
      - Reports: reports.md
      - Publish your results: publish.md
      - The CEC competition: competition.md
  - Look up:
      - The benchmark: benchmark.md
      - Baselines: baselines.md
      - Scores: scores.md
      - API reference: api.md
      - What tells runs apart: identity.md
      - Result files: results.md
      - Limits and speed: limits.md
      - Glossary: glossary.md
  - Change the library:
      - Development: development.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - codehilite: {guess_lang: false, noclasses: true}
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., core, integrations]
          options:
            preload_modules: [gmpb_core, gmpb_pymoo, gmpb_nevergrad]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            docstring_section_style: list
            # Arguments may share an entry, as in "lower, upper: ...". A test checks that they exist.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
