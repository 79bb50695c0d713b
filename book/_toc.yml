format: jb-book
root: index
parts:
  - caption: Start
    chapters:
      - file: guide/getting_started
  - caption: Images and samplers
    chapters:
      - file: lattices/ising
      - file: lattices/markov_chains
      - file: lattices/colors
      - file: lattices/likelihood
  - caption: Point patterns
    chapters:
      - file: points/randomness
      - file: points/clusters
      - file: points/trends
      - file: points/marks
  - caption: Geostatistics
    chapters:
      - file: geostatistics/gaussian_fields
      - file: geostatistics/kriging
  - caption: Interaction and environment
    chapters:
      - file: interaction/markov_points
      - file: interaction/estimation
      - file: interaction/cox
      - file: interaction/intensity
  - caption: Restoration
    chapters:
      - file: restoration/restoring
      - file: restoration/components
  - caption: From pictures to objects
    chapters:
      - file: objects/finding
      - file: objects/annealing
      - file: objects/tempering
  - caption: Richer priors
    chapters:
      - file: priors/texture
      - file: priors/resolution
  - caption: Look it up
    chapters:
      - file: reference/notation
      - file: reference/glossary
      - file: genindex
      - file: reference/bibliography
  - caption: Manual
    chapters:
      - file: reference/index
        sections:
          - file: reference/core
          - file: reference/points_api
          - file: reference/gibbs_api
          - file: reference/cox_api
          - file: reference/geostat_api
          - file: reference/mrf_api
          - file: reference/imaging_api
          - file: reference/objects_api
          - file: reference/mosaics_api
          - file: reference/mcmc_api
          - file: reference/widgets_api
      - file: guide/teaching
      - file: guide/own_data
      - file: guide/from_r
      - file: guide/long_runs
      - file: guide/format
      - file: guide/ranges
      - file: guide/papers
      - file: reference/data
      - file: guide/performance
      - file: guide/contributing
