site_name: cpmodels
site_description: Exact and heuristic scheduling in Python
use_directory_urls: false # Links then work without a server too.

theme:
  name: material
  font: false # The theme would fetch its fonts from the network.
  features: [navigation.sections, navigation.tabs, navigation.footer, search.highlight]

extra:
  generator: false

extra_css: [style.css]

# With --strict, each of these warnings fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search:
      separator: '[\s\-,.:=()\[\]"`/]+' # So that "reschedule" finds cm.reschedule(...).
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Guides:
      - guides/first_steps.md
      - guides/workshop_week.md
      - guides/shop_rules.md
      - guides/project.md
      - guides/benchmark_your_heuristic.md
      - guides/minizinc.md
  - Variants:
      - job_shop: variants/job_shop.md
      - flexible_job_shop: variants/flexible_job_shop.md
      - project: variants/project.md
      - variable_capacity: variants/variable_capacity.md
      - operator_absence: variants/operator_absence.md
      - general: variants/general.md
      - rich_shop: variants/rich_shop.md
      - preemptive_project: variants/preemptive_project.md
      - operator_shop: variants/operator_shop.md
      - batch_lab: variants/batch_lab.md
      - robot_cell: variants/robot_cell.md
      - level: variants/level.md
      - coupled_tasks: variants/coupled_tasks.md
  - Reference:
      - reference/problems.md
      - reference/criteria.md
      - reference/tradeoffs.md
      - reference/dates.md
      - reference/spreadsheets.md
      - reference/files.md
      - reference/solving.md
      - reference/searches.md
      - reference/engines.md
      - reference/replanning.md
      - reference/lab_planner.md
      - reference/comparing.md
      - reference/cli.md
      - reference/performance.md
  - API:
      - Describing a problem: reference/api/describing.md
      - Reading, writing and generating: reference/api/files.md
      - Solving, checking and drawing: reference/api/solving.md
      - Replanning and explaining: reference/api/replanning.md
      - Trading criteria off: reference/api/tradeoffs.md
      - Comparing methods: reference/api/comparing.md
      - Special problems: reference/api/special.md
