title: lecturekit
author: the lecturekit developers
copyright: "2026"
only_build_toc_files: true
bibtex_bibfiles: [references.bib]

execute:
  execute_notebooks: cache  # filled afresh for each build, several pages at a time
  timeout: 300
  stderr_output: error  # a cell that warns fails a strict build

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_default_style: plain
    bibtex_reference_style: author_year
    default_role: code
    html_theme_options:
      logo: {text: lecturekit}
      navbar_persistent: []
      use_download_button: false
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_ipywidgets_js: {}  # controllers bring a slider of their own, so nothing comes from a CDN
    nb_merge_streams: true
