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
      - Choose a stock optimizer: choose.md
      - Leaderboard: leaderboard.md
      - pymoo: pymoo.md
      - nevergrad: nevergrad.md
      - Reacting to a change: reactions.md
      - Track your own problem: tracking.md
  - Develop your own:
      - Your own optimizer: own-optimizer.md
      - Names, seeds and digests: identity.md
      - Tune an optimizer: tuning.md
      - Find out why it loses: diagnosis.md
      - A new adapter: new-adapter.md
  - Run experiments:
      - Studies: studies.md
      - Data files and variables: inputs.md
      - Sweep a setting: sweeps.md
      - Run on a cluster: cluster.md
      - Published instances: published-instances.md
  - Publish:
      - Reports: reports.md
      - Write it up: paper.md
      - Exports: exports.md
      - Share and verify: verify.md
  - Look up the benchmark:
      - The benchmark: benchmark.md
      - Landscapes: landscapes.md
      - Baselines: baselines.md
      - cooperative-es: cooperative-es.md
      - Reference results: reference-results.md
  - Look up the library:
      - API reference: api.md
      - The core: core.md
      - pymoo in detail: pymoo-details.md
      - nevergrad in detail: nevergrad-details.md
      - Result files: results.md
      - Limits: limits.md
      - Performance: performance.md
  - Change the library:
      - Development: development.md
      - The kernel: kernel.md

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
