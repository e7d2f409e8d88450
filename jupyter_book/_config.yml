title: Predator and prey
author: ""
copyright: ""
only_build_toc_files: true
exclude_patterns: [_build, _extra]

execute:
  execute_notebooks: "off" # `predprey book` has run the lessons, and written plain pages

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  use_multitoc_numbering: false
  announcement: ""

sphinx:
  recursive_update: true
  config:
    # Jupyter Book's own list has Thebe too, whose script fails on a page with no kernel.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
    # Every page would load a script in _static, so those that only some need are in _extra.
    html_extra_path: [_extra]
    html_context: { default_mode: auto }
    html_copy_source: false
    html_use_index: false
    html_show_copyright: false
    html_favicon: _static/icon.svg
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      footer_content_items: []
      navbar_persistent: [] # the sidebar has a search box already
    myst_heading_anchors: 3
    suppress_warnings: [myst.header] # an instructor's lesson may skip a level of heading
    default_role: literal
    add_module_names: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_param: false  # or arguments that share a description each repeat it
    toc_object_entries_show_parents: hide
