# conda-forge provides all that pyproject.toml names, and pip adds the project itself.
name: qnteach
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - anywidget>=0.9
  - ipywidgets>=8.1
  - python-isal>=1.6
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.10
  - mistune>=3
  - mpmath>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=11
  - scipy>=1.14
  - simpy>=4.1
  - sympy>=1.13
  - voila>=0.5.8
  - pip
  - pip:
      - --editable .
